/* Cutting frames out of a stream, and values out of text. */
#include "rig.h"

#include "sicp/codec.h"

#define STX "\x0f"
#define ETX "\x0d"

/* Returns the frames found, each followed by a space, and then the count of noise. */
static const char *cut(const char *bytes, size_t length)
{
    static char found[256];
    struct sicp_reader reader = {0};
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        struct sicp_frame frame;
        if (sicp_reader_push(&reader, (uint8_t)bytes[i], &frame)) {
            text_format(found + used, sizeof found - used, "%s ", sicp_frame_format(&frame).text);
            used = strlen(found);
        }
    }
    text_format(found + used, sizeof found - used, "%d", (int)reader.noise);
    return found;
}
#define CUT(literal) cut(literal, sizeof(literal) - 1)

TEST(noise_between_frames_is_skipped)
{
    assert_string_equal(CUT("hello\r\n" STX "001PWR#OFF#" ETX "\xff" STX "002PWRERROR" ETX),
                        "001PWR#OFF# 002PWRERROR 8");
}

TEST(a_frame_that_is_cut_short_does_not_swallow_the_next)
{
    assert_string_equal(CUT(STX "001PW" STX "001PWS#-ON#" ETX), "001PWS#-ON# 6");
}

TEST(a_time_may_hold_both_delimiters_and_a_nul)
{
    assert_string_equal(CUT(STX "001NTS#" ETX STX "\0"
                                "0" ETX STX "001VOS#050#" ETX),
                        "001NTS#\\x0d\\x0f\\x000 001VOS#050# 0");
}

TEST(malformed_frames_are_noise)
{
    assert_string_equal(CUT(STX "101PWS#-ON#" ETX STX "0x1PWS#-ON#" ETX STX "001pws#-ON#" ETX STX
                                "001PWSX-ON#" ETX STX "001PWS#-ON#\n"),
                        "65");
}

TEST(an_acknowledgment_must_echo_the_value_and_the_index)
{
    const struct sicp_property *gain =
        sicp_model_find(rig_model("ctouch"), "color_pc_red_gain", NULL);
    struct sicp_frame reply;
    assert_true(sicp_frame_parse("001FCP#1205", &reply));
    assert_true(sicp_acknowledges(&reply, gain, 120));
    assert_false(sicp_acknowledges(&reply, gain, 121));
    assert_true(sicp_frame_parse("001FCP#1202", &reply));
    assert_false(sicp_acknowledges(&reply, gain, 120));
}

static const char *parse(const char *name, const char *text)
{
    static const struct sicp_source_name items[] = {{"HDMI1", "Caf\xc3\xa9"}};
    static const struct sicp_source_names names = {items, 1};
    static struct error result;
    const struct sicp_property *property = sicp_model_find(rig_model("sirius"), name, NULL);
    struct sicp_value_context context = {&names, SICP_ON, 3723};
    int value = sicp_value_parse(property, text, &context, &result);
    if (value != SICP_UNKNOWN) {
        error_set(&result, "%s", sicp_value_format(property, value, &names).text);
    }
    return result.text;
}

TEST(values_are_taken_as_people_write_them)
{
    static const char *const cases[][3] = {
        {"power", "on", "ON"},
        {"power", "True", "ON"},
        {"power", "1", "ON"},
        {"power", "0", "OFF"},
        {"power", "toggle", "OFF"},
        {"volume", "40.0", "40"},
        {"volume", "010", "10"},
        {"source", "hdmi 2", "HDMI2"},
        {"source", "hdmi1", "Caf\xc3\xa9"},
        {"source", "CAF\xc3\x89", "Caf\xc3\xa9"},
        {"on_time", "7:30", "07:30:00"},
        {"clock", "NOW", "01:02:03"},
        {"fan", "true", "on"},
        {"displayport_speed", "5.4g", "5.4G"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(parse(cases[i][0], cases[i][1]), cases[i][2]);
    }
}

TEST(a_wrong_value_is_refused_with_what_is_allowed)
{
    static const char *const numbers[] = {
        "101", "-1", "40.5", "4294967336", "99999999999999999999", "NaN", "inf", "0x10", "40abc",
        "1e1", "",   "4 0",  "40."};
    static const char *const times[] = {"24:00", "7:60", "7", "7:3", "07:30:00:00", "7:30:", "now"};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        assert_contains(parse("volume", numbers[i]), "takes a whole number from 0 to 100");
    }
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        assert_contains(parse("on_time", times[i]), "takes HH:MM:SS");
    }
    assert_contains(parse("shutdown_temperature", "69"), "70 to 100");
    assert_contains(parse("source", "VGA"), "HDMI2, HDMI3, DP1, DP2");
    assert_contains(parse("power", "2"), "ON, OFF");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_between_frames_is_skipped),
        cmocka_unit_test(a_frame_that_is_cut_short_does_not_swallow_the_next),
        cmocka_unit_test(a_time_may_hold_both_delimiters_and_a_nul),
        cmocka_unit_test(malformed_frames_are_noise),
        cmocka_unit_test(an_acknowledgment_must_echo_the_value_and_the_index),
        cmocka_unit_test(values_are_taken_as_people_write_them),
        cmocka_unit_test(a_wrong_value_is_refused_with_what_is_allowed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
