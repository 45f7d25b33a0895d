#include "sicp/ids.h"

#include "util/memory.h"
#include "util/parse.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

static bool add_range(struct sicp_ids *ids, char *range, struct error *error)
{
    struct excerpt given = text_excerpt(range);
    const char *first_text = text_trim(strsep(&range, "-"));
    const char *last_text = range ? text_trim(range) : first_text;
    int first = 0;
    int last = 0;
    if (!parse_integer(first_text, 1, SICP_ID_MAX, &first) ||
        !parse_integer(last_text, first, SICP_ID_MAX, &last)) {
        return error_set(error, "\"%s\" is not an ID from 1 to %d, nor a range such as 1-4",
                         given.text, SICP_ID_MAX);
    }
    for (int id = first; id <= last; id++) {
        if (sicp_ids_contain(ids, id)) {
            return error_set(error, "ID %d is listed twice; list each display once", id);
        }
        ids->items[ids->count++] = id;
    }
    return true;
}

bool sicp_ids_parse(const char *text, struct sicp_ids *ids, struct error *error)
{
    char *copy = memory_copy_string(text);
    bool ok = true;
    ids->count = 0;
    for (char *rest = copy; ok && rest;) {
        ok = add_range(ids, strsep(&rest, ","), error);
    }
    free(copy);
    return ok;
}

bool sicp_ids_contain(const struct sicp_ids *ids, int id)
{
    for (size_t i = 0; i < ids->count; i++) {
        if (ids->items[i] == id) {
            return true;
        }
    }
    return false;
}

struct sicp_ids sicp_ids_all(void)
{
    struct sicp_ids ids = {.count = SICP_ID_MAX};
    for (int i = 0; i < SICP_ID_MAX; i++) {
        ids.items[i] = i + 1;
    }
    return ids;
}
