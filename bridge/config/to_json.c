/* The effective configuration as JSON, in the file's own shape, printed by the tables of keys. */
#include "sections.h"

static void add_duration(cJSON *json, const char *key, usec_t duration)
{
    if (duration > DAYS(1) && duration % DAYS(1) == 0) {
        json_add_format(json, key, "%gd", usec_to_seconds(duration) / SICP_SECONDS_PER_DAY);
    } else if (duration && duration % SECONDS(60) == 0) {
        json_add_format(json, key, "%gm", usec_to_seconds(duration) / 60);
    } else if (duration && duration % SECONDS(1) == 0) {
        json_add_format(json, key, "%gs", usec_to_seconds(duration));
    } else {
        json_add_format(json, key, "%.11gms", (double)duration / 1000);
    }
}

static void add_scalar(cJSON *json, const struct field *field, const void *value)
{
    if (field->type == FIELD_TEXT) {
        json_add_optional(json, field->key, *(const char *const *)value);
    } else if (field->type == FIELD_INTEGER && *(const int *)value != SICP_UNKNOWN) {
        cJSON_AddNumberToObject(json, field->key, *(const int *)value);
    } else if (field->type == FIELD_BOOLEAN) {
        cJSON_AddBoolToObject(json, field->key, *(const bool *)value);
    } else if (field->type == FIELD_DURATION) {
        add_duration(json, field->key, *(const usec_t *)value);
    } else if (field->type == FIELD_WORD) {
        json_add_optional(json, field->key, field->words[*(const int *)value]);
    } else if (field->type == FIELD_MODEL) {
        const struct sicp_model *model = *(const struct sicp_model *const *)value;
        json_add_optional(json, field->key, model ? model->name : NULL);
    }
}

/* A list is set if it has items, a map if its first value is set, and a value if it is not zero. */
static bool is_set(const struct field *field, const void *object)
{
    for (; field->type == FIELD_MAP; field = field->fields) {
        object = field_value(field, object);
    }
    if (field->type == FIELD_LIST) {
        return field_item_count(field, object) > 0;
    }
    const char *bytes = field_value(field, object);
    bool set = false;
    for (size_t i = 0; i < field->size; i++) {
        set = set || bytes[i];
    }
    return set;
}

/* A password that was loaded from password_file is not printed, because its key was not given. */
static void add_mask(cJSON *json, const struct field *fields, const struct field *field,
                     const void *object)
{
    bool is_loaded = field->alternative && is_set(fields_find(fields, field->alternative), object);
    json_add_optional(json, field->key, is_set(field, object) && !is_loaded ? CONFIG_MASK : NULL);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
static cJSON *print_struct(const struct config *config, const struct field *fields,
                           const void *object)
{
    cJSON *json = cJSON_CreateObject();
    for (const struct field *field = fields; field->key; field++) {
        const char *value = field_value(field, object);
        if (field->omit_if_unset && !is_set(field, object)) {
            continue;
        }
        if (field->secrecy == FIELD_SECRET) {
            add_mask(json, fields, field, object);
        } else if (field->print) {
            field->print((struct printer){config, json}, field->key, object);
        } else if (field->type == FIELD_MAP) {
            cJSON_AddItemToObject(json, field->key, print_struct(config, field->fields, value));
        } else if (field->type == FIELD_LIST) {
            cJSON *list = cJSON_AddArrayToObject(json, field->key);
            for (size_t i = 0; i < field_item_count(field, object); i++) {
                cJSON_AddItemToArray(list,
                                     print_struct(config, field->fields, value + i * field->size));
            }
        } else {
            add_scalar(json, field, value);
        }
    }
    return json;
}

cJSON *config_to_json(const struct config *config)
{
    cJSON *root = print_struct(config, root_fields, config);
    cJSON *models = cJSON_AddArrayToObject(root, "known_models");
    for (size_t i = 0; i < config->library.count; i++) {
        cJSON_AddItemToArray(models, cJSON_CreateString(config->library.models[i]->name));
    }
    return root;
}
