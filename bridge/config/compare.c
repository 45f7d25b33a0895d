/* Comparing and copying the parts of a configuration by the tables of keys, for reloads. */
#include "sections.h"

#include <string.h>

static bool structs_equal(const struct field *fields, const void *a, const void *b);

static const char *model_name(const void *value)
{
    const struct sicp_model *model = *(const struct sicp_model *const *)value;
    return model ? model->name : NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
bool field_equal(const struct field *field, const void *a, const void *b)
{
    const void *value_a = field_value(field, a);
    const void *value_b = field_value(field, b);
    switch (field->type) {
    case FIELD_TEXT:
        return text_equals(*(const char *const *)value_a, *(const char *const *)value_b);
    case FIELD_MODEL:
        return text_equals(model_name(value_a), model_name(value_b));
    case FIELD_MAP:
        return structs_equal(field->fields, value_a, value_b);
    case FIELD_LIST: {
        size_t count = field_item_count(field, a);
        bool equal = count == field_item_count(field, b);
        for (size_t at = 0; equal && at < count * field->size; at += field->size) {
            equal = structs_equal(field->fields, (const char *)value_a + at,
                                  (const char *)value_b + at);
        }
        return equal;
    }
    default:
        return memcmp(value_a, value_b, field->size) == 0;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
static bool structs_equal(const struct field *fields, const void *a, const void *b)
{
    for (const struct field *field = fields; field->type != FIELD_END; field++) {
        if (field->on_change != FIELD_APPLIES_IN_PLACE && !field_equal(field, a, b)) {
            return false;
        }
    }
    return true;
}

bool config_mqtt_equal(const struct config_mqtt *a, const struct config_mqtt *b)
{
    return structs_equal(mqtt_fields, a, b);
}

bool config_homeassistant_equal(const struct config_homeassistant *a,
                                const struct config_homeassistant *b)
{
    return structs_equal(homeassistant_fields, a, b);
}

bool config_chain_equal(const struct config_chain *a, const struct config_chain *b)
{
    return structs_equal(chain_fields, a, b);
}

bool config_display_equal(const struct config_display *a, const struct config_display *b)
{
    return a && b ? structs_equal(display_fields, a, b) : a == b;
}

bool config_group_equal(const struct config_group *a, const struct config_group *b)
{
    return structs_equal(group_fields, a, b);
}

bool config_model_equal(const struct sicp_model *a, const struct sicp_model *b)
{
    return structs_equal(model_fields, a, b);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
static void duplicate_value(struct arena *arena, const struct field *field, void *object)
{
    void *member = (char *)object + field->offset;
    if (field->type == FIELD_TEXT) {
        const char **text = member;
        *text = *text ? arena_copy_string(arena, *text) : NULL;
    } else if (field->type == FIELD_MAP) {
        fields_duplicate(arena, field->fields, member);
    } else if (field->type == FIELD_LIST) {
        size_t count = field_item_count(field, object);
        const char *originals = field_value(field, object);
        char *items = arena_new(arena, count, field->size);
        for (size_t at = 0; at < count * field->size; at += field->size) {
            fields_duplicate(arena, field->fields, memcpy(items + at, originals + at, field->size));
        }
        *(void **)member = items;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
void fields_duplicate(struct arena *arena, const struct field *fields, void *object)
{
    for (const struct field *field = fields; field->type != FIELD_END; field++) {
        duplicate_value(arena, field, object);
    }
}

struct config_mqtt config_mqtt_copy(struct arena *arena, const struct config_mqtt *mqtt)
{
    struct config_mqtt copy = *mqtt;
    fields_duplicate(arena, mqtt_fields, &copy);
    return copy;
}

static void keep_section(struct config *next, const struct config *running,
                         const struct field *section, struct config_postponed *postponed)
{
    void *to = (char *)next + section->offset;
    const void *from = field_value(section, running);
    for (const struct field *field = section->fields; field->type != FIELD_END; field++) {
        if (field->on_change != FIELD_NEEDS_RESTART || field_equal(field, to, from)) {
            continue;
        }
        memcpy((char *)to + field->offset, field_value(field, from), field->size);
        duplicate_value(&next->arena, field, to);
        if (field->key) {
            postponed->keys[postponed->count++] =
                arena_format(&next->arena, "%s.%s", section->key, field->key);
        }
    }
}

struct config_postponed config_postpone(struct config *next, const struct config *running)
{
    struct config_postponed postponed = {.count = 0};
    bool web_moves = !text_equals(next->web.listen, running->web.listen);
    for (const struct field *section = root_fields; section->key; section++) {
        /* The fallback has opened no database, so the mended file's can be opened at once. */
        bool is_unused = section->fields == storage_fields && running->is_fallback;
        if (section->type == FIELD_MAP && !is_unused) {
            keep_section(next, running, section, &postponed);
        }
    }
    /* The new address may need no password, but the old address is still being served. */
    if (web_moves && running->web.listen && running->web.password && !next->web.password) {
        postponed.keys[postponed.count++] = "web.password";
        next->web.password = arena_copy_string(&next->arena, running->web.password);
    }
    return postponed;
}
