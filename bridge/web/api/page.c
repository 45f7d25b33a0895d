#include "page.h"

#include "util/embedded_file.h"
#include "util/text.h"

#include <inttypes.h>
#include <string.h>

#define INDEX "page/index.html"

/* The policy allows nothing from another host, nothing inline, and no markup from strings. */
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; "            \
    "require-trusted-types-for 'script'; trusted-types 'none'"

extern const struct embedded_file page_files[];

static const struct embedded_file *find(const char *path)
{
    bool wants_index = strcmp(path, "/") == 0;
    for (const struct embedded_file *file = page_files; file->path; file++) {
        /* The index's URLs are relative, so it is served only at /. */
        bool is_index = strcmp(file->path, INDEX) == 0;
        if (is_index ? wants_index : path[0] == '/' && strcmp(file->path, path + 1) == 0) {
            return file;
        }
    }
    return NULL;
}

/* CMakeLists.txt embeds only files with these endings. */
static const char *type_of(const struct embedded_file *file)
{
    const char *ending = strrchr(file->path, '.');
    return text_equals(ending, ".js")    ? "text/javascript; charset=utf-8"
           : text_equals(ending, ".css") ? "text/css; charset=utf-8"
           : text_equals(ending, ".svg") ? "image/svg+xml; charset=utf-8"
                                         : "text/html; charset=utf-8";
}

bool page_has_file(const char *path)
{
    return find(path) != NULL;
}

void page_send_file(struct http_request *request)
{
    const struct embedded_file *file = find(request->path);
    char tag[sizeof "\"0123456789abcdef\""];
    text_format(tag, sizeof tag, "\"%016" PRIx64 "\"", text_hash(file->text));
    http_add_header(request, "ETag", "%s", tag);
    http_add_header(request, "Cache-Control", "no-cache");
    http_add_header(request, "Content-Security-Policy", POLICY);
    /* The tag may be one of a list, and a proxy that compresses puts W/ before it. */
    const char *known = http_header(request, "If-None-Match");
    bool unchanged = known && (strstr(known, tag) || strcmp(known, "*") == 0);
    http_answer(request, unchanged ? HTTP_STATUS_NOT_MODIFIED : HTTP_STATUS_OK, type_of(file),
                file->text, strlen(file->text));
}
