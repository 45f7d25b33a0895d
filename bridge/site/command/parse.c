#include "parse.h"

#include "util/text.h"

#include <math.h>
#include <string.h>

static bool check_size(size_t length, struct error *error)
{
    return length <= COMMAND_MAX_PAYLOAD ||
           error_set(error, "the payload is larger than the limit of %d bytes",
                     COMMAND_MAX_PAYLOAD);
}

static struct setting *add_setting(struct parsed_payload *parsed, const char *name)
{
    struct setting *setting = &parsed->settings[parsed->count++];
    *setting = (struct setting){arena_copy_string(&parsed->arena, text_excerpt(name).text), "", ""};
    return setting;
}

bool parse_value_payload(struct parsed_payload *parsed, const char *name, const char *payload,
                         size_t length, struct error *error)
{
    struct setting *setting = add_setting(parsed, name);
    if (!check_size(length, error)) {
        return false;
    }
    if (memchr(payload, '\0', length) || !text_is_utf8(payload, length)) {
        return error_set(error, "the value is not plain UTF-8 text; send a word or a number");
    }
    setting->literal = text_trim(arena_copy_bytes(&parsed->arena, payload, length));
    setting->value = setting->literal;
    cJSON *quoted = *setting->literal == '"' ? json_parse(payload, length, error) : NULL;
    if (quoted) {
        setting->value = text_trim(arena_copy_string(&parsed->arena, quoted->valuestring));
        cJSON_Delete(quoted);
    }
    return true;
}

static bool parse_request_id(struct parsed_payload *parsed, const cJSON *item, struct error *error)
{
    if (cJSON_IsNull(item)) {
        return true;
    }
    /* A larger number would come back rounded, and so would not match. */
    bool number = cJSON_IsNumber(item) && fabs(item->valuedouble) < 1e15;
    if (parsed->id ||
        (!number && (!cJSON_IsString(item) || strlen(item->valuestring) > MAX_REQUEST_ID))) {
        return error_set(error,
                         "request_id takes one string of up to %d bytes, or a number of up "
                         "to 15 digits",
                         MAX_REQUEST_ID);
    }
    parsed->id = cJSON_Duplicate(item, false);
    return true;
}

static bool parse_setting(struct parsed_payload *parsed, const cJSON *item, struct error *error)
{
    for (size_t i = 0; i < parsed->count; i++) {
        if (text_same_name(parsed->settings[i].name, item->string)) {
            return error_set(error, "%s is given twice; keep one", parsed->settings[i].name);
        }
    }
    if (parsed->count == COUNT_OF(parsed->settings)) {
        return error_set(error, "more than %zu properties in one command", parsed->count);
    }
    struct setting *setting = add_setting(parsed, item->string);
    char number[32];
    const char *text = cJSON_GetStringValue(item);
    if (cJSON_IsNumber(item)) {
        text_format(number, sizeof number, "%.15g", item->valuedouble);
        text = number;
    } else if (cJSON_IsBool(item)) {
        text = cJSON_IsTrue(item) ? "true" : "false";
    } else if (!text) {
        return error_set(error, "%s takes a string, a number, true or false", setting->name);
    }
    setting->value = setting->literal = text_trim(arena_copy_string(&parsed->arena, text));
    return true;
}

bool parse_object_payload(struct parsed_payload *parsed, const char *payload, size_t length,
                          struct error *error)
{
    static const char example[] = "send an object such as {\"power\":\"ON\"}, or a plain value "
                                  "to set/<property>";
    cJSON *document = check_size(length, error) ? json_parse(payload, length, error) : NULL;
    if (!cJSON_IsObject(document)) {
        struct error cause =
            document ? (struct error){.text = "the JSON is not an object"} : *error;
        cJSON_Delete(document);
        return error_set(error, "%s; %s", cause.text, example);
    }
    /* After a fault the rest is still read, so that the result can carry its request_id. */
    bool ok = true;
    struct error later;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, document) {
        struct error *report = ok ? error : &later;
        ok &= strcmp(item->string, "request_id") == 0 ? parse_request_id(parsed, item, report)
                                                      : parse_setting(parsed, item, report);
    }
    cJSON_Delete(document);
    return ok && (parsed->count || error_set(error, "no property is named; %s", example));
}

void parsed_payload_free(struct parsed_payload *parsed)
{
    cJSON_Delete(parsed->id);
    arena_free(&parsed->arena);
}
