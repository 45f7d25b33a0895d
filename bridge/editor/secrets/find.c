#include "find.h"

#include "config/config.h"
#include "yaml/emit.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct finder {
    struct arena *arena;
    const char *text;
    struct secret *items;
    size_t count;
    size_t capacity;
    size_t read; /* up to here, the comments have been sniffed */
};

static void add(struct finder *finder, struct secret secret)
{
    if (finder->count == finder->capacity) {
        finder->capacity = 2 * finder->capacity + 8;
        finder->items = memory_resize(finder->items, finder->capacity * sizeof secret);
    }
    finder->items[finder->count++] = secret;
}

static void add_sniffed(void *context, struct span span, bool bare)
{
    struct finder *finder = context;
    const char *hidden =
        arena_copy_bytes(finder->arena, finder->text + span.start, span.end - span.start);
    add(finder,
        (struct secret){span, bare ? "'" CONFIG_MASK "'" : CONFIG_MASK, NULL, "", hidden, ""});
}

/* A comment needs no quotes around its mask. */
static void add_commented(void *context, struct span span, bool bare)
{
    (void)bare;
    add_sniffed(context, span, false);
}

/* The scalar as it is written, if the mask can simply be put into that, and otherwise in quotes. */
static const char *show(const struct finder *finder, const struct secret *secret)
{
    const struct outline *scalar = secret->scalar;
    const char *value =
        arena_format(finder->arena, "%s%s%s", secret->before, CONFIG_MASK, secret->after);
    if (!scalar->quote && *secret->before && !strpbrk(value, "\r\n")) {
        return value;
    }
    struct text quoted = {0};
    quoting_append(&quoted, value, scalar->quote == '"' ? '"' : '\'', FILE_UTF8);
    const char *shown = arena_copy_string(finder->arena, quoted.data);
    free(quoted.data);
    return shown;
}

static void add_scalar(struct finder *finder, const struct outline *scalar, struct span part)
{
    if (part.start < part.end) {
        struct secret secret = {
            .span = {scalar->body, scalar->end},
            .scalar = scalar,
            .before = arena_copy_bytes(finder->arena, scalar->text, part.start),
            .hidden =
                arena_copy_bytes(finder->arena, scalar->text + part.start, part.end - part.start),
            .after = scalar->text + part.end,
        };
        secret.shown = show(finder, &secret);
        add(finder, secret);
    }
}

static bool is_null(const struct outline *scalar)
{
    return !scalar->quote && scalar->start == scalar->body &&
           (strcmp(scalar->text, "~") == 0 || strcasecmp(scalar->text, "null") == 0);
}

/* A password with brackets or commas and no quotes becomes a collection, or further keys. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void add_password(struct finder *finder, const struct outline *value)
{
    const struct outline *whole = sheet_lacks_colon(value) ? value->key->target : value->target;
    if (!is_null(whole)) {
        add_scalar(finder, whole, (struct span){0, strlen(whole->text)});
    }
    for (const struct outline *part = value->first; part; part = part->next) {
        add_password(finder, part);
    }
}

static void sniff_comments(struct finder *finder, size_t end)
{
    while (finder->read < end) {
        const char *hash = memchr(finder->text + finder->read, '#', end - finder->read);
        if (!hash) {
            return;
        }
        size_t start = (size_t)(hash - finder->text);
        size_t line_end = sheet_line_end(finder->text, start);
        finder->read = line_end < end ? line_end : end;
        sniff_comment(finder->text, (struct span){start, finder->read}, add_commented, finder);
    }
}

/* "password: #abc" is no password to YAML, but a comment. */
static void add_lost_password(struct finder *finder, const struct outline *value)
{
    const char *text = finder->text;
    size_t hash = value->end + strspn(text + value->end, " \t");
    if (value->start == value->end && text[hash] == '#' && !strchr(" \t\r\n", text[hash + 1])) {
        add_sniffed(finder, (struct span){hash + 1, sheet_line_end(text, hash)}, false);
    }
}

static void look_at_entries(struct finder *finder, const struct outline *map)
{
    bool in_password = false;
    for (const struct outline *value = map->first; value; value = value->next) {
        const char *key = value->key->target->text;
        const char *text = value->target->text;
        in_password = sheet_lacks_colon(value) ? in_password : passwords_is_key(key, strlen(key));
        if (in_password) {
            add_password(finder, value);
            add_lost_password(finder, value);
        } else if (strcmp(key, "url") == 0 || strcmp(key, "mqtt") == 0) {
            add_scalar(finder, value->target, passwords_find_in_url(text, strlen(text)));
        }
    }
}

static void look_at_scalar(struct finder *finder, const struct outline *scalar)
{
    sniff_comments(finder, scalar->body);
    finder->read = scalar->end > finder->read ? scalar->end : finder->read;
    if (strstr(scalar->text, "://")) {
        add_scalar(finder, scalar, passwords_find_in_url(scalar->text, strlen(scalar->text)));
    }
    if (!scalar->quote) {
        add_scalar(finder, scalar, passwords_find_run_on(scalar->text));
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void look_at(struct finder *finder, const struct outline *outline)
{
    if (outline->kind == OUTLINE_SCALAR) {
        look_at_scalar(finder, outline);
    } else if (outline->kind == OUTLINE_MAP) {
        look_at_entries(finder, outline);
    }
    for (const struct outline *value = outline->first; value; value = value->next) {
        if (value->key) {
            look_at(finder, value->key);
        }
        look_at(finder, value);
    }
}

static int compare(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

/* Of two that start together, the one that hides more from its start comes first. */
static int by_position(const void *first, const void *second)
{
    const struct secret *a = first;
    const struct secret *b = second;
    int order = compare(a->span.start, b->span.start);
    order = order ? order : compare(strlen(a->before), strlen(b->before));
    return order ? order : compare(strlen(b->hidden), strlen(a->hidden));
}

static struct secrets sort_and_merge(struct finder *finder, struct sheet sheet)
{
    struct secrets secrets = {sheet, arena_new(finder->arena, finder->count, sizeof(struct secret)),
                              0};
    if (finder->count) {
        qsort(finder->items, finder->count, sizeof *finder->items, by_position);
    }
    for (size_t i = 0; i < finder->count; i++) {
        struct span *last = secrets.count ? &secrets.items[secrets.count - 1].span : NULL;
        struct span span = finder->items[i].span;
        if (!last || span.start >= last->end) {
            secrets.items[secrets.count++] = finder->items[i];
        } else if (span.end > last->end) {
            last->end = span.end;
        }
    }
    return secrets;
}

struct secrets secrets_find(struct arena *arena, struct sheet sheet)
{
    struct finder finder = {.arena = arena, .text = sheet.text};
    if (sheet.outline) {
        look_at(&finder, sheet.outline);
    }
    if (sheet.root) {
        sniff_comments(&finder, strlen(sheet.text));
    } else {
        sniff_broken_file(sheet.text, add_sniffed, &finder);
    }
    struct secrets secrets = sort_and_merge(&finder, sheet);
    free(finder.items);
    return secrets;
}
