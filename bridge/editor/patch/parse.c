#include "parse.h"

#include "util/json.h"
#include "util/text.h"
#include "yaml/tree.h"

#include <string.h>

#define MAX_ENTRIES 1000 /* in one list or object of a value */

static bool check_member(const cJSON *member, struct error *error)
{
    static const char *const texts[] = {"op", "chain", "group", "key"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (strcmp(member->string, texts[i]) == 0) {
            return (cJSON_IsString(member) && *member->valuestring) ||
                   error_set(error, "\"%s\" takes text", texts[i]);
        }
    }
    return strcmp(member->string, "value") == 0 || strcmp(member->string, "display") == 0 ||
           error_set(error,
                     "an edit has no \"%s\"; it takes op, chain, display, group, key and value",
                     text_excerpt(member->string).text);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by JSON_MAX_DEPTH */
static bool check_entries(const cJSON *json, struct error *error)
{
    if (cJSON_GetArraySize(json) > MAX_ENTRIES) {
        return error_set(error, "more than %d entries in one place; use ranges such as 1-100",
                         MAX_ENTRIES);
    }
    for (const cJSON *item = json->child; item; item = item->next) {
        const char *key = cJSON_IsObject(json) ? item->string : NULL;
        if (key && cJSON_GetObjectItemCaseSensitive(json, key) != item) {
            return error_set(error, "\"%s\" is given twice; keep one", text_excerpt(key).text);
        }
        if (key && strcmp(key, "<<") == 0) {
            return error_set(error, "<< cannot be a key; merge anchors in the text editor");
        }
        if (!check_entries(item, error)) {
            return false;
        }
    }
    return true;
}

static bool parse_keys(struct arena *arena, const char *key, struct edit *edit, struct error *error)
{
    char *rest = key ? arena_copy_string(arena, key) : NULL;
    for (size_t i = 0; rest; i++) {
        const char *part = strsep(&rest, ".");
        if (i == EDIT_MAX_KEYS || !*part || strcmp(part, "<<") == 0 || !strncmp(key, "x-", 2)) {
            return error_set(error, "\"%s\" is no key; write one as name, poll.fast or mqtt.url",
                             text_excerpt(key).text);
        }
        edit->keys[i] = part;
    }
    return true;
}

static bool parse_verb(const char *op, const cJSON *value, struct edit *edit, struct error *error)
{
    bool has_target = edit->chain || edit->group;
    if (strcmp(op, "set") == 0) {
        edit->verb = EDIT_SET;
        return (edit->keys[0] && value) || error_set(error, "set needs a key and a value");
    }
    if (strcmp(op, "remove") == 0) {
        edit->verb = edit->keys[0] ? EDIT_SET : EDIT_REMOVE;
        return (!value && (edit->keys[0] || has_target)) ||
               error_set(error, "remove needs a key, a chain or a group, and takes no value");
    }
    edit->verb = EDIT_ADD;
    if (strcmp(op, "add") != 0) {
        return error_set(error, "op takes set, add or remove, not \"%s\"", text_excerpt(op).text);
    }
    return (has_target && !edit->keys[0] && (!value || cJSON_IsObject(value))) ||
           error_set(error,
                     "add needs a chain or a group, and takes its keys as an object in value");
}

bool edit_parse(struct arena *arena, const cJSON *json, struct edit *edit, struct error *error)
{
    const char *op = json_get_string(json, "op");
    if (!cJSON_IsObject(json) || !op) {
        return error_set(error, "an edit is an object such as {\"op\": \"set\", \"key\": "
                                "\"mqtt.url\", \"value\": \"mqtt://host\"}");
    }
    for (const cJSON *member = json->child; member; member = member->next) {
        if (!check_member(member, error)) {
            return false;
        }
    }
    const cJSON *value = cJSON_GetObjectItemCaseSensitive(json, "value");
    const cJSON *display = cJSON_GetObjectItemCaseSensitive(json, "display");
    *edit = (struct edit){.chain = json_get_string(json, "chain"),
                          .group = json_get_string(json, "group")};
    if (!check_entries(json, error) ||
        (display &&
         !sicp_ids_parse(tree_from_json(arena, display)->text, &edit->displays, error))) {
        return false;
    }
    if ((edit->chain && edit->group) || (display && !edit->chain)) {
        return error_set(error, "name either a group, or a chain and perhaps one of its displays");
    }
    edit->value = value && !cJSON_IsNull(value) ? tree_from_json(arena, value) : NULL;
    return parse_keys(arena, json_get_string(json, "key"), edit, error) &&
           parse_verb(op, value, edit, error);
}

const struct node *edit_set_key(struct arena *arena, const struct edit *edit,
                                const struct node *map, struct error *error)
{
    const struct node *maps[EDIT_MAX_KEYS + 1] = {map};
    size_t depth = 0;
    for (; edit->keys[depth]; depth++) {
        if (depth && !tree_is_empty(maps[depth]) && maps[depth]->kind != NODE_MAP) {
            error_set(error, "%s has no keys; for a chain, a display or a group, name that",
                      text_excerpt(edit->keys[depth - 1]).text);
            return NULL;
        }
        maps[depth + 1] = node_get(maps[depth], edit->keys[depth]);
    }
    const struct node *value = edit->value;
    while (depth-- > 0) {
        value = tree_put(arena, maps[depth], edit->keys[depth], value);
        /* A map that loses its last key is removed too. */
        value = depth && !edit->value && tree_is_empty(value) ? NULL : value;
    }
    return value;
}
