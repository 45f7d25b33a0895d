/* The manuals' frames, byte for byte, through the codec and through the simulator. */
#include "rig.h"

#include "sicp/codec.h"

#include <stdio.h>

struct vector {
    const struct sicp_model *model;
    bool writes;
    const struct sicp_property *property;
    const char *value;
    uint8_t request[SICP_FRAME_SIZE];
    uint8_t reply[SICP_FRAME_SIZE];
};

/* The test's own reading of the file's notation, so that the code under test has no part in it. */
static void unescape(const char *text, uint8_t bytes[SICP_FRAME_SIZE])
{
    bytes[0] = 0x0F;
    bytes[12] = 0x0D;
    for (size_t i = 1; i < 12; i++) {
        bool escaped = *text == '\\';
        bytes[i] = (uint8_t)(escaped ? strtol((char[]){text[2], text[3], 0}, NULL, 16) : *text);
        text += escaped ? 4 : 1;
    }
    assert_string_equal(text, "");
}

static void for_each_vector(void (*check)(const struct vector *vector))
{
    FILE *file = fopen(TEST_DATA "/frames.tsv", "r");
    char line[256];
    int rows = 0;
    assert_non_null(fgets(line, sizeof line, file));
    for (; fgets(line, sizeof line, file); rows++) {
        char *rest = line;
        char *models = strsep(&rest, "\t");
        struct vector vector = {.writes = strcmp(strsep(&rest, "\t"), "set") == 0};
        const char *property = strsep(&rest, "\t");
        vector.value = strsep(&rest, "\t");
        unescape(strsep(&rest, "\t"), vector.request);
        unescape(strsep(&rest, "\n"), vector.reply);
        while (models) {
            vector.model = rig_model(strsep(&models, " "));
            vector.property = sicp_model_find(vector.model, property, NULL);
            assert_non_null(vector.property);
            check(&vector);
        }
    }
    fclose(file);
    assert_int_equal(rows, 126);
}

static int value_of(const struct vector *vector)
{
    struct error error;
    int value = sicp_value_parse(vector->property, vector->value, NULL, &error);
    assert_int_not_equal(value, SICP_UNKNOWN);
    return value;
}

static void check_codec(const struct vector *vector)
{
    uint8_t bytes[SICP_FRAME_SIZE];
    struct sicp_frame request = vector->writes
                                    ? sicp_encode_write(1, vector->property, value_of(vector))
                                    : sicp_encode_read(1, vector->property);
    sicp_frame_encode(&request, bytes);
    assert_memory_equal(bytes, vector->request, sizeof bytes);

    struct sicp_frame reply;
    assert_true(sicp_frame_decode(vector->reply, &reply));
    assert_true(sicp_frame_concerns(&reply, &request));
    if (vector->writes) {
        assert_true(sicp_acknowledges(&reply, vector->property, value_of(vector)));
    } else {
        int value = sicp_decode_value(&reply, vector->property);
        assert_int_not_equal(value, SICP_UNKNOWN);
        assert_string_equal(sicp_value_format(vector->property, value, NULL).text, vector->value);
    }
}

static void check_simulator(const struct vector *vector)
{
    struct sim_panel panel = sim_panel_make(1, vector->model);
    struct sicp_frame request;
    struct sicp_frame reply;
    uint8_t bytes[SICP_FRAME_SIZE];
    assert_true(sicp_frame_decode(vector->request, &request));
    if (!vector->writes) {
        sim_panel_set(&panel, vector->property, value_of(vector), 0);
    }
    assert_true(sim_panel_handle(&panel, &request, 0, &reply));
    sicp_frame_encode(&reply, bytes);
    /* Where the manuals show two replies for one value, the simulator gives the usual one. */
    bool other_code =
        memcmp(vector->reply + 4, "PWS#DPM", 7) == 0 ||
        (vector->model == rig_model("poe") && !memcmp(vector->reply + 4, "MIS#HD1", 7));
    if (!other_code) {
        assert_memory_equal(bytes, vector->reply,
                            sicp_property_is_time(vector->property) ? 11 : 13);
    }
}

TEST(the_codec_matches_every_vector)
{
    for_each_vector(check_codec);
}

TEST(the_simulator_matches_every_vector)
{
    for_each_vector(check_simulator);
}

static bool covered[SICP_MAX_MODELS][SICP_MAX_PROPERTIES][2];

static void mark_covered(const struct vector *vector)
{
    size_t position = 0;
    while (rig_library()->models[position] != vector->model) {
        position++;
    }
    const char *command = vector->writes ? vector->property->write : vector->property->read;
    for (size_t i = 0; i < vector->model->property_count; i++) {
        const struct sicp_property *other = &vector->model->properties[i];
        const char *other_command = vector->writes ? other->write : other->read;
        covered[position][i][vector->writes] |=
            other_command && strcmp(other_command, command) == 0;
    }
}

TEST(no_model_lists_a_command_that_its_manual_lacks)
{
    for_each_vector(mark_covered);
    assert_int_equal(rig_library()->count, 6);
    for (size_t i = 0; i < rig_library()->count; i++) {
        const struct sicp_model *model = rig_library()->models[i];
        for (size_t j = 0; j < model->property_count; j++) {
            const struct sicp_property *property = &model->properties[j];
            if ((property->read && !covered[i][j][0]) || (property->write && !covered[i][j][1])) {
                fail_msg("no vector has %s of %s", property->name, model->name);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_codec_matches_every_vector),
        cmocka_unit_test(the_simulator_matches_every_vector),
        cmocka_unit_test(no_model_lists_a_command_that_its_manual_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
