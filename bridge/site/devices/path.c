#include "path.h"

#include "sicp/frame.h"
#include "sicp/model.h"
#include "util/parse.h"
#include "util/text.h"

#include <string.h>

struct site_path site_path_of_display(const char *chain, int id)
{
    struct site_path path;
    text_format(path.text, sizeof path.text, "%s/%03d", chain, id);
    return path;
}

struct parsed_path site_path_parse(const char *path)
{
    size_t length = strcspn(path, "/");
    const char *rest = path[length] ? path + length + 1 : NULL;
    struct parsed_path parsed = {.rest = rest, .id = SICP_UNKNOWN};
    text_format(parsed.first.text, sizeof parsed.first.text, "%.*s", (int)length, path);
    bool has_only_digits = rest && !rest[strspn(rest, "0123456789")];
    if (has_only_digits && strcmp(parsed.first.text, "group") != 0 &&
        parse_integer(rest, SICP_ID_WILDCARD, SICP_ID_MAX, &parsed.id)) {
        parsed.whole = site_path_of_display(parsed.first.text, parsed.id);
    } else {
        text_format(parsed.whole.text, sizeof parsed.whole.text, "%s", path);
    }
    return parsed;
}
