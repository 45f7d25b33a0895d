#include "util/json.h"

#include "util/memory.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

void json_init(void)
{
    cJSON_InitHooks(&(cJSON_Hooks){.malloc_fn = memory_new, .free_fn = free});
}

/* cJSON reads a malformed \u escape as a NUL, which would silently end the string there. */
static bool is_nul_escape(const char *escape)
{
    return escape[1] == 'u' && (strspn(escape + 2, "0123456789abcdefABCDEF") < 4 ||
                                strncmp(escape + 2, "0000", 4) == 0);
}

static bool check_characters(const char *text, size_t length, struct error *error)
{
    int depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < length; i++) {
        char byte = text[i];
        bool space = !in_string && (byte == '\t' || byte == '\r' || byte == '\n');
        if (((unsigned char)byte < ' ' && !space) || (byte == '\\' && is_nul_escape(text + i))) {
            return error_set(error, "the JSON holds a control character; send plain text");
        }
        if (in_string) {
            i += byte == '\\';
            in_string = byte != '"';
            continue;
        }
        in_string = byte == '"';
        depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
        if (depth > JSON_MAX_DEPTH) {
            return error_set(error, "the JSON is nested deeper than %d levels", JSON_MAX_DEPTH);
        }
    }
    return true;
}

cJSON *json_parse(const char *bytes, size_t length, struct error *error)
{
    if (!text_is_utf8(bytes, length)) {
        error_set(error, "the JSON is not valid UTF-8");
        return NULL;
    }
    char *text = memcpy(memory_new(length + 1), bytes, length);
    cJSON *document = NULL;
    if (strspn(text, " \t\r\n") == length) {
        error_set(error, "the JSON is empty");
    } else if (check_characters(text, length, error)) {
        const char *end = text;
        document = cJSON_ParseWithOpts(text, &end, true);
        if (!document) {
            error_set(error, "the JSON is malformed at byte %td%s", end - text + 1,
                      *end == '+' ? ", where a number has a +; a step is written as "
                                    "{\"volume_step\":5}, and a value as {\"volume\":5}"
                                  : "");
        }
    }
    free(text);
    return document;
}

const char *json_get_string(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object)
               ? cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key))
               : NULL;
}

int64_t json_get_count(const cJSON *object, const char *key)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    bool fits = cJSON_IsNumber(item) && item->valuedouble >= 0 && item->valuedouble < 0x1p53;
    return fits ? (int64_t)item->valuedouble : 0;
}

void json_add_format(cJSON *object, const char *key, const char *format, ...)
{
    char string[1024];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(string, sizeof string, format, arguments);
    va_end(arguments);
    cJSON_AddStringToObject(object, key, string);
}

void json_add_optional(cJSON *object, const char *key, const char *string)
{
    if (string) {
        cJSON_AddStringToObject(object, key, string);
    }
}

void json_add_nullable(cJSON *object, const char *key, const char *string)
{
    cJSON_AddItemToObject(object, key, string ? cJSON_CreateString(string) : cJSON_CreateNull());
}

cJSON *json_append_object(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(array, object);
    return object;
}

char *json_finish(cJSON *document)
{
    char *text = cJSON_PrintUnformatted(document);
    cJSON_Delete(document);
    return text;
}
