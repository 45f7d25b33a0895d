#include "find.h"

#include "config/config.h"
#include "util/yaml_quote.h"
#include "yaml/lines.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct secrets_finder {
    struct arena *arena;
    const char *text;
    struct found_secret *items;
    size_t count;
    size_t capacity;
    size_t scanned; /* the comments before this offset have been scanned */
};

static void add(struct secrets_finder *finder, struct found_secret secret)
{
    if (finder->count == finder->capacity) {
        finder->capacity = 2 * finder->capacity + 8;
        finder->items = memory_resize(finder->items, finder->capacity * sizeof secret);
    }
    secret.text = finder->text;
    finder->items[finder->count++] = secret;
}

static void on_scanned(void *context, struct span span, bool bare)
{
    struct secrets_finder *finder = context;
    const char *hidden =
        arena_copy_bytes(finder->arena, finder->text + span.start, span.end - span.start);
    const char *shown = bare ? "'" CONFIG_MASK "'" : CONFIG_MASK;
    add(finder, (struct found_secret){span, shown, .before = "", .hidden = hidden, .after = ""});
}

/* Returns the scalar with its mask. Only a mask inside a plain scalar needs no quotes. */
static const char *masked_form(const struct secrets_finder *finder,
                               const struct found_secret *secret)
{
    const struct syntax *scalar = secret->scalar;
    const char *value =
        arena_format(finder->arena, "%s%s%s", secret->before, CONFIG_MASK, secret->after);
    if (!scalar->quote && *secret->before && !strpbrk(value, "\r\n")) {
        return value;
    }
    struct text quoted = {0};
    yaml_append_quoted(&quoted, value, scalar->quote == '"' ? '"' : '\'', NULL);
    const char *shown = arena_copy_string(finder->arena, quoted.data);
    free(quoted.data);
    return shown;
}

static void add_scalar(struct secrets_finder *finder, const struct syntax *scalar, struct span part)
{
    if (part.start < part.end) {
        struct found_secret secret = {
            .span = {scalar->body, scalar->end},
            .scalar = scalar,
            .before = arena_copy_bytes(finder->arena, scalar->text, part.start),
            .hidden =
                arena_copy_bytes(finder->arena, scalar->text + part.start, part.end - part.start),
            .after = scalar->text + part.end,
        };
        secret.shown = masked_form(finder, &secret);
        add(finder, secret);
    }
}

static bool is_null(const struct syntax *scalar)
{
    return !scalar->quote && scalar->start == scalar->body &&
           (strcmp(scalar->text, "~") == 0 || strcasecmp(scalar->text, "null") == 0);
}

/* An unquoted password with brackets or commas parses as a collection, or as further keys. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void add_password(struct secrets_finder *finder, const struct syntax *value)
{
    const struct syntax *whole = syntax_lacks_colon(value) ? value->key->target : value->target;
    if (!is_null(whole)) {
        add_scalar(finder, whole, (struct span){0, strlen(whole->text)});
    }
    for (const struct syntax *part = value->first; part; part = part->next) {
        add_password(finder, part);
    }
}

static void scan_comments(struct secrets_finder *finder, size_t end)
{
    while (finder->scanned < end) {
        const char *hash = memchr(finder->text + finder->scanned, '#', end - finder->scanned);
        if (!hash) {
            return;
        }
        size_t start = (size_t)(hash - finder->text);
        size_t line_end = lines_end_of(finder->text, start);
        finder->scanned = line_end < end ? line_end : end;
        secrets_scan_comment(finder->text, (struct span){start, finder->scanned}, on_scanned,
                             finder);
    }
}

/* YAML reads "password: #abc" as an empty value and a comment, but the user meant a password. */
static void add_password_read_as_comment(struct secrets_finder *finder, const struct syntax *value)
{
    const char *text = finder->text;
    size_t hash = lines_skip_spaces(text, value->end);
    if (value->start == value->end && text[hash] == '#' && !strchr(" \t\r\n", text[hash + 1])) {
        on_scanned(finder, (struct span){hash + 1, lines_end_of(text, hash)}, false);
    }
}

static void visit_entries(struct secrets_finder *finder, const struct syntax *map)
{
    bool in_password = false;
    for (const struct syntax *value = map->first; value; value = value->next) {
        const char *key = value->key->target->text;
        const char *text = value->target->text;
        in_password = syntax_lacks_colon(value) ? in_password : passwords_is_key(key, strlen(key));
        if (in_password) {
            add_password(finder, value);
            add_password_read_as_comment(finder, value);
        } else if (passwords_is_url_key(key)) {
            add_scalar(finder, value->target, passwords_find_in_url(text, strlen(text)));
        }
    }
}

static void visit_scalar(struct secrets_finder *finder, const struct syntax *scalar)
{
    scan_comments(finder, scalar->body);
    finder->scanned = scalar->end > finder->scanned ? scalar->end : finder->scanned;
    if (strstr(scalar->text, "://")) {
        add_scalar(finder, scalar, passwords_find_in_url(scalar->text, strlen(scalar->text)));
    }
    if (!scalar->quote) {
        add_scalar(finder, scalar, passwords_find_run_on(scalar->text));
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void visit(struct secrets_finder *finder, const struct syntax *syntax)
{
    if (syntax->kind == SYNTAX_SCALAR) {
        visit_scalar(finder, syntax);
    } else if (syntax->kind == SYNTAX_MAP) {
        visit_entries(finder, syntax);
    }
    for (const struct syntax *value = syntax->first; value; value = value->next) {
        if (value->key) {
            visit(finder, value->key);
        }
        visit(finder, value);
    }
}

static int compare(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

/* Of two secrets with the same start, the one that shows less comes first. */
static int by_position(const void *first, const void *second)
{
    const struct found_secret *a = first;
    const struct found_secret *b = second;
    int order = compare(a->span.start, b->span.start);
    order = order ? order : compare(strlen(a->before), strlen(b->before));
    return order ? order : compare(strlen(b->hidden), strlen(a->hidden));
}

static struct secrets sort_and_merge(struct secrets_finder *finder, struct source_map parsed)
{
    struct secrets secrets = {
        parsed, arena_new(finder->arena, finder->count, sizeof(struct found_secret)), 0};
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

struct secrets secrets_find(struct arena *arena, struct source_map parsed)
{
    struct secrets_finder finder = {.arena = arena, .text = parsed.text};
    if (parsed.syntax) {
        visit(&finder, parsed.syntax);
    }
    if (parsed.root) {
        scan_comments(&finder, strlen(parsed.text));
    } else {
        secrets_scan_broken_file(parsed.text, on_scanned, &finder);
    }
    struct secrets secrets = sort_and_merge(&finder, parsed);
    free(finder.items);
    return secrets;
}
