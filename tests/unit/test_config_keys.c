/* Every row of config/'s tables is read, printed, copied and compared. A new row needs a sample. */
#include "config/passwords.h"
#include "config/sections.h"
#include "rig.h"

#include <stdio.h>
#include <unistd.h>

#define MAX_DEPTH 5

/* What a reload makes of the sample, by the functions that the bridge calls. */
enum effect {
    RENEWS,  /* a config_*_equal() function reports it */
    APPLIES, /* none does */
    RESTART, /* config_postpone() holds it back */
};

struct sample {
    const char *path;  /* a list on the way stands for its first item */
    const char *value; /* in JSON, and other than what the base has */
    enum effect effect;
    const char *printed; /* a part of what is printed, if that differs from `value` */
};

#define PROPERTY "models.properties."

static const struct sample samples[] = {
    {"mqtt.url", "\"mqtts://me:s3cret@b\"", RENEWS, "\"mqtts://b:8883\""},
    {"mqtt.username", "\"me\"", RENEWS, NULL},
    {"mqtt.password", "\"s3cret\"", RENEWS, CONFIG_MASK},
    {"mqtt.password_file", "\"password\"", RENEWS, "/password\""},
    {"mqtt.base_topic", "\"site/displays\"", RENEWS, NULL},
    {"mqtt.client_id", "\"bridge\"", RENEWS, NULL},
    {"mqtt.ca_file", "\"b.pem\"", RENEWS, "/b.pem\""},
    {"mqtt.cert_file", "\"b.pem\"", RENEWS, "/b.pem\""},
    {"mqtt.key_file", "\"b.pem\"", RENEWS, "/b.pem\""},
    {"mqtt.echo", "false", RENEWS, NULL},
    {"homeassistant.enabled", "false", APPLIES, NULL},
    {"homeassistant.discovery_prefix", "\"ha\"", APPLIES, NULL},
    {"homeassistant.time_platform", "\"text\"", APPLIES, NULL},
    {"http.listen", "\"127.0.0.1:2\"", RESTART, NULL},
    {"web.listen", "\"127.0.0.1:3\"", RESTART, NULL},
    {"web.password", "\"s3cret\"", APPLIES, CONFIG_MASK},
    {"web.password_file", "\"password\"", APPLIES, "/password\""},
    {"web.hosts", "[\"a.example\",\"b.example\"]", APPLIES, NULL},
    {"web.trusted_proxy", "\"127.0.0.2\"", APPLIES, NULL},
    {"storage.file", "\"other.db\"", RESTART, "/other.db\""},
    {"storage.history", "\"30d\"", APPLIES, NULL},
    {"chains.name", "\"hall\"", RENEWS, NULL},
    {"chains.title", "\"Hall\"", RENEWS, NULL},
    {"chains.port", "\"/1\"", APPLIES, NULL},
    {"chains.model", "\"sirius\"", APPLIES, NULL},
    {"chains.baud", "19200", APPLIES, NULL},
    {"chains.reply_timeout", "\"1s\"", APPLIES, NULL},
    {"chains.frame_gap", "\"5ms\"", APPLIES, NULL},
    {"chains.warm_up", "\"2m\"", APPLIES, NULL},
    {"chains.poll.fast", "\"1s\"", APPLIES, NULL},
    {"chains.poll.normal", "\"1s\"", APPLIES, NULL},
    {"chains.poll.slow", "\"1s\"", APPLIES, NULL},
    {"chains.allow_factory_reset", "true", RENEWS, NULL},
    {"chains.sync_clock", "true", APPLIES, NULL},
    {"chains.displays.id", "9", RENEWS, NULL},
    {"chains.displays.name", "\"Left\"", RENEWS, NULL},
    {"chains.displays.model", "\"sirius\"", APPLIES, NULL},
    {"chains.displays.area", "\"Bar\"", RENEWS, NULL},
    {"chains.displays.source_names", "{\"HDMI1\":\"Signage\"}", RENEWS, NULL},
    {"groups.name", "\"h\"", RENEWS, NULL},
    {"groups.title", "\"Wall\"", RENEWS, NULL},
    {"groups.area", "\"Bar\"", RENEWS, NULL},
    {"groups.stagger", "\"2s\"", APPLIES, NULL},
    {"groups.displays", "[\"main/003\",\"main/002\"]", RENEWS, NULL},
    {"groups.wall.columns", "1", RENEWS, NULL},
    {"groups.wall.rows", "2", RENEWS, NULL},
    {"groups.wall.bezel_horizontal", "0", APPLIES, NULL},
    {"groups.wall.bezel_vertical", "12", APPLIES, NULL},

    /* Of models, only the names are printed. */
    {"models.name", "\"other\"", RENEWS, NULL},
    {"models.maker", "\"Maker\"", RENEWS, NULL},
    {"models.description", "\"Large\"", RENEWS, NULL},
    {PROPERTY "type", "\"time\"", RENEWS, NULL},
    {PROPERTY "write", "\"XXB\"", RENEWS, NULL},
    {PROPERTY "read", "\"XXC\"", RENEWS, NULL},
    {PROPERTY "poll", "\"fast\"", RENEWS, NULL},
    {PROPERTY "options", "{\"A\":\"AAA\",\"B\":\"CCC\"}", RENEWS, NULL},
    {PROPERTY "also_reads", "{\"DDD\":\"A\"}", RENEWS, NULL},
    {PROPERTY "min", "1", RENEWS, NULL},
    {PROPERTY "max", "50", RENEWS, NULL},
    {PROPERTY "digits", "4", RENEWS, NULL},
    {PROPERTY "index", "1", RENEWS, NULL},
    {PROPERTY "unit", "\"%\"", RENEWS, NULL},
    {PROPERTY "read_data", "\"0010\"", RENEWS, NULL},
    {PROPERTY "ack", "\"ACK\"", RENEWS, NULL},
    {PROPERTY "destructive", "true", RENEWS, NULL},
    {PROPERTY "in_group", "\"mean\"", RENEWS, NULL},
    {PROPERTY "entity.name", "\"Level\"", RENEWS, NULL},
    {PROPERTY "entity.icon", "\"mdi:television\"", RENEWS, NULL},
    {PROPERTY "entity.device_class", "\"temperature\"", RENEWS, NULL},
    {PROPERTY "entity.category", "\"config\"", RENEWS, NULL},
    {PROPERTY "entity.enabled", "false", RENEWS, NULL},
    {PROPERTY "entity.hidden", "true", RENEWS, NULL},
    {PROPERTY "entity.slider", "true", RENEWS, NULL},
};

/* Some samples are only valid along with another value, which is set before or with them. */
static const struct {
    const char *sample;
    bool in_base_too;
    const char *path;
    const char *value;
} companions[] = {
    {"groups.wall.columns", false, "groups.wall.rows", "2"},
    {"groups.wall.rows", false, "groups.wall.columns", "1"},
    {PROPERTY "options", true, PROPERTY "type", "\"choice\""},
    {PROPERTY "options", true, PROPERTY "options", "{\"A\":\"AAA\",\"B\":\"BBB\"}"},
    {PROPERTY "also_reads", true, PROPERTY "type", "\"choice\""},
    {PROPERTY "also_reads", true, PROPERTY "options", "{\"A\":\"AAA\"}"},
    {PROPERTY "destructive", true, "models.properties",
     "{\"level\":{\"type\":\"action\",\"write\":\"XXB\",\"options\":{\"A\":\"AAA\"}}}"},
};

static const char base[] =
    "{\"mqtt\": {\"url\": \"mqtts://a\", \"cert_file\": \"a.pem\"},"
    " \"web\": {\"listen\": \"127.0.0.1:1\"},"
    " \"models\": [{\"name\": \"own\", \"extends\": \"pa\","
    "               \"properties\": {\"level\": {\"type\": \"number\", \"read\": \"XXA\"}}}],"
    " \"chains\": [{\"port\": \"/0\", \"displays\": [{\"id\": 1}, 2, 3]}],"
    " \"groups\": [{\"name\": \"g\", \"displays\": [2, 3], \"wall\": {\"columns\": 2, \"rows\": "
    "1}}]}";

static const struct {
    const char *name;
    const char *text;
} files[] = {
    {"password", "s3cret\n"}, {"a.pem", "CERTIFICATE"}, {"b.pem", "CERTIFICATE, PRIVATE KEY"}};

static char folder[] = "/tmp/test_config_keys.XXXXXX";

/* ---- Configurations with and without a sample ---- */

/* The object that holds the last key of `*path`, which is moved on to that key. */
static cJSON *descend(cJSON *json, const char **path)
{
    for (const char *dot = strchr(*path, '.'); dot; dot = strchr(*path, '.')) {
        char key[32];
        text_format(key, sizeof key, "%.*s", (int)(dot - *path), *path);
        cJSON *next = cJSON_GetObjectItem(json, key);
        json = next ? next : cJSON_AddObjectToObject(json, key);
        json = cJSON_IsArray(json) || strcmp(key, "properties") == 0 ? json->child : json;
        *path = dot + 1;
    }
    return json;
}

static void set(cJSON *root, const char *path, const char *value)
{
    cJSON *object = descend(root, &path);
    cJSON_DeleteItemFromObject(object, path);
    assert_true(cJSON_AddItemToObject(object, path, cJSON_Parse(value)));
}

static struct config *load(const struct sample *sample, bool with_sample)
{
    cJSON *root = cJSON_Parse(base);
    for (size_t i = 0; i < COUNT_OF(companions); i++) {
        if (strcmp(companions[i].sample, sample->path) == 0 &&
            (with_sample || companions[i].in_base_too)) {
            set(root, companions[i].path, companions[i].value);
        }
    }
    if (with_sample) {
        set(root, sample->path, sample->value);
    }
    char *text = json_finish(root);
    char path[64];
    struct error error;
    text_format(path, sizeof path, "%s/test.yaml", folder);
    struct config *config = config_parse(path, text, strlen(text), CONFIG_WHOLE, &error);
    if (!config) {
        fail_msg("%s: %s", sample->path, error.text);
    }
    free(text);
    return config;
}

/* What is printed at `path`, or with NULL everything. The caller frees it. */
static char *printed(const struct config *config, const char *path)
{
    cJSON *root = config_to_json(config);
    const cJSON *value = root;
    if (path) {
        const cJSON *object = descend(root, &path);
        value = cJSON_GetObjectItem(object, path);
    }
    char *text = json_finish(value ? cJSON_Duplicate(value, true) : cJSON_CreateNull());
    cJSON_Delete(root);
    return text;
}

static const struct sicp_model *own_model(const struct config *config)
{
    return config->library.models[config->library.count - 1];
}

/* ---- The checks of one row ---- */

/* A row, and the rows that lead to it from the configuration or from a model. */
struct route {
    bool in_model;
    const struct field *fields[MAX_DEPTH];
    size_t depth;
    char path[96];
};

/* The struct in `top` that holds the value. The property under test is its model's last. */
static const void *holder(const struct route *route, const void *top)
{
    for (size_t i = 0; i + 1 < route->depth; i++) {
        const struct field *field = route->fields[i];
        size_t item = field->fields == property_fields ? field_item_count(field, top) - 1 : 0;
        top = (const char *)field_value(field, top) + item * field->size;
    }
    return top;
}

static const void *holder_in(const struct route *route, const struct config *config)
{
    return route->in_model ? holder(route, own_model(config)) : holder(route, config);
}

static void check_printed(const struct sample *sample, const struct config *without,
                          const struct config *with)
{
    char *before = printed(without, sample->path);
    char *after = printed(with, sample->path);
    char *all = printed(with, NULL);
    assert_string_not_equal(before, after);
    if (sample->printed) {
        assert_contains(after, sample->printed);
    } else {
        assert_string_equal(after, sample->value);
    }
    assert_null(strstr(all, "s3cret"));
    free(before);
    free(after);
    free(all);
}

/* The copy is compared once the original is gone, so a sanitizer finds what they still share. */
static void check_copied(const struct route *route, const struct sample *sample,
                         const struct config *with)
{
    const struct field *field = route->fields[route->depth - 1];
    struct config *original = load(sample, true);
    struct config copy = *original;
    struct sicp_model model = *own_model(original);
    struct arena arena = {0};
    fields_duplicate(&arena, root_fields, &copy);
    fields_duplicate(&arena, model_fields, &model);
    const void *copied = route->in_model ? holder(route, &model) : holder(route, &copy);
    if (field->type == FIELD_TEXT || field->type == FIELD_LIST) {
        assert_memory_not_equal((const char *)copied + field->offset,
                                (const char *)holder_in(route, original) + field->offset,
                                sizeof(void *));
    }
    if (field->type != FIELD_MODEL) { /* which a copy shares */
        config_free(original);
        original = NULL;
    }
    assert_true(field_equal(field, copied, holder_in(route, with)));
    config_free(original);
    arena_free(&arena);
}

static enum effect effect_of(const struct sample *sample, const struct config *a, struct config *b)
{
    struct config_postponed postponed = config_postpone(b, a);
    if (postponed.count) {
        assert_int_equal(postponed.count, 1);
        assert_string_equal(postponed.keys[0], sample->path);
        assert_int_equal(config_postpone(b, a).count, 0);
        assert_int_equal(b->http.address.port, a->http.address.port);
        assert_int_equal(b->web.address.port, a->web.address.port);
        return RESTART;
    }
    bool equal = config_mqtt_equal(&a->mqtt, &b->mqtt) &&
                 config_homeassistant_equal(&a->homeassistant, &b->homeassistant) &&
                 config_chain_equal(a->chains, b->chains) &&
                 config_display_equal(a->chains->displays, b->chains->displays) &&
                 config_group_equal(a->groups, b->groups) &&
                 config_model_equal(own_model(a), own_model(b));
    return equal ? APPLIES : RENEWS;
}

static const struct sample *find_sample(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        if (strcmp(samples[i].path, path) == 0) {
            return &samples[i];
        }
    }
    fail_msg("%s has no sample; add one to samples[]", path);
    return samples;
}

static void check_key(const struct route *route)
{
    const struct field *field = route->fields[route->depth - 1];
    const struct sample *sample = find_sample(route->path);
    struct config *without = load(sample, false);
    struct config *with = load(sample, true);
    if (field_equal(field, holder_in(route, without), holder_in(route, with))) {
        fail_msg("%s is not read into its member", route->path);
    }
    if (!route->in_model) {
        check_printed(sample, without, with);
    }
    check_copied(route, sample, with);
    if (effect_of(sample, without, with) != sample->effect) {
        fail_msg("a reload treats %s otherwise than its sample says", route->path);
    }
    config_free(without);
    config_free(with);
}

static void check_row(const struct field *field)
{
    static const size_t sizes[FIELD_BYTES + 1] = {
        [FIELD_TEXT] = sizeof(char *),  [FIELD_INTEGER] = sizeof(int),
        [FIELD_BOOLEAN] = sizeof(bool), [FIELD_DURATION] = sizeof(usec_t),
        [FIELD_WORD] = sizeof(int),     [FIELD_MODEL] = sizeof(void *)};
    assert_true(!sizes[field->type] || field->size == sizes[field->type]);
    if (field->key) { /* The editor masks a file's text by the names of its keys. */
        assert_int_equal(passwords_is_key(field->key, strlen(field->key)),
                         field->secrecy == FIELD_SECRET);
        assert_true(field->secrecy != FIELD_SECRET_AS_WRITTEN || passwords_is_url_key(field->key));
    }
}

/* Returns how many keys it has checked. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
static size_t walk(const struct route *parent, const struct field *fields)
{
    size_t count = 0;
    for (const struct field *field = fields; field->type != FIELD_END; field++) {
        check_row(field);
        assert_true(field->key || !field[1].key);
        if (!field->key || field->type == FIELD_UNSTORED) {
            continue;
        }
        struct route route = *parent;
        route.fields[route.depth++] = field;
        text_format(route.path, sizeof route.path, "%s%s%s", parent->path, *parent->path ? "." : "",
                    field->key);
        size_t below = field->fields ? walk(&route, field->fields) : 0;
        if (!below) {
            check_key(&route);
        }
        count += below ? below : 1;
    }
    return count;
}

/* ---- Tests ---- */

TEST(every_key_is_read_printed_copied_and_compared)
{
    size_t count = walk(&(struct route){.in_model = false}, root_fields) +
                   walk(&(struct route){.in_model = true, .path = "models"}, model_fields);
    assert_int_equal(count, COUNT_OF(samples));
}

TEST(a_copy_of_the_section_mqtt_has_its_own_login_advice)
{
    struct config_mqtt mqtt = {.login_advice = "Check it", .broker.address.port = 1883};
    struct arena arena = {0};
    struct config_mqtt copy = config_mqtt_copy(&arena, &mqtt);
    assert_string_equal(copy.login_advice, mqtt.login_advice);
    assert_ptr_not_equal(copy.login_advice, mqtt.login_advice);
    assert_int_equal(copy.broker.address.port, 1883);
    arena_free(&arena);
}

static void assert_error_at(const char *text, int line, int column, const char *cause)
{
    struct error error;
    char path[64];
    text_format(path, sizeof path, "%s/test.yaml", folder);
    assert_null(config_parse(path, text, strlen(text), CONFIG_WHOLE, &error));
    assert_int_equal(error.line, line);
    assert_int_equal(error.column, column);
    assert_memory_equal(error_cause(&error), cause, strlen(cause));
    error_prefix(&error, "edit 1");
    assert_int_equal(error.line, 0);
    assert_string_equal(error_cause(&error), error.text);
}

TEST(an_error_has_a_line_and_a_column_only_in_the_bridges_own_file)
{
    assert_error_at("mqtt: mqtt://a\nchains: [{port: /0, sync_clock: 7}]", 2, 33,
                    "sync_clock takes");
    assert_error_at("\nmodels: [absent.yaml]", 2, 10, "cannot read");
    assert_error_at("models: [a.pem]", 0, 0, folder);
}

static int make_files(void **unused)
{
    (void)unused;
    assert_non_null(mkdtemp(folder));
    assert_int_equal(chdir(folder), 0);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        FILE *file = fopen(files[i].name, "we");
        assert_non_null(file);
        fputs(files[i].text, file);
        fclose(file);
    }
    return 0;
}

static int remove_files(void **unused)
{
    (void)unused;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        unlink(files[i].name);
    }
    return rmdir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_is_read_printed_copied_and_compared),
        cmocka_unit_test(a_copy_of_the_section_mqtt_has_its_own_login_advice),
        cmocka_unit_test(an_error_has_a_line_and_a_column_only_in_the_bridges_own_file),
    };
    return cmocka_run_group_tests(tests, make_files, remove_files);
}
