#include "scan.h"

#include "util/text.h"
#include "yaml/lines.h"

#include <string.h>

/* Each search may pass over the whole text. This suffices for the 100 passwords of a save. */
#define MAX_SEARCHES 300

#define ESCAPED_SLASHES ":\\/\\/" /* as PHP writes a URL in JSON */

struct secrets_scanner {
    const char *text;
    bool whole_file;
    secrets_scan_listener *listener;
    void *context;
    size_t *searches;  /* made so far in a whole file */
    size_t end;        /* of the line */
    bool in_flow;      /* a brace has been opened on the line */
    size_t after_urls; /* URLs before this offset have been scanned */
};

static void report(const struct secrets_scanner *scanner, size_t start, size_t end, bool bare)
{
    if (start < end) {
        scanner->listener(scanner->context, (struct span){start, end}, bare && scanner->whole_file);
    }
}

/* Counts a search. Searches in a comment end with its line, so they need no limit. */
static bool may_search(const struct secrets_scanner *scanner)
{
    return !scanner->whole_file || ++*scanner->searches <= MAX_SEARCHES;
}

/* Whether `key:` is at `at`, perhaps in quotes. */
static bool is_key(const char *at)
{
    at += strspn(at, " \t\"'");
    size_t length = text_word_length(at);
    return length && at[length + strspn(at + length, "\"' ")] == ':';
}

/* Returns the quote that ends the value, or 0. A quote that was left unescaped is skipped. */
static size_t find_closing_quote(const struct secrets_scanner *scanner, size_t opening)
{
    const char *text = scanner->text;
    for (size_t at = opening + 1; at < scanner->end; at++) {
        bool escape = text[opening] == '"' ? text[at] == '\\' : strncmp(text + at, "''", 2) == 0;
        if (escape) {
            at++;
        } else if (text[at] == text[opening] &&
                   strchr("#,}]\r\n", text[lines_skip_spaces(text, at + 1)])) {
            return at;
        }
    }
    return 0;
}

static size_t find_bare_end(const struct secrets_scanner *scanner, size_t start)
{
    const char *text = scanner->text;
    size_t end = start;
    for (size_t at = start; at < scanner->end; at++) {
        bool closes = text[at] == '}' && strchr(" ,}]\r\n", text[at + 1]);
        bool starts_next_key = text[at] == ',' && is_key(text + at + 1);
        if (at > start && (strncmp(text + at - 1, " #", 2) == 0 ||
                           (scanner->in_flow && (closes || starts_next_key)))) {
            break;
        }
        end = strchr(" \t", text[at]) ? end : at + 1;
    }
    return end;
}

/* Returns the end of the lines below `key` that continue its value, or 0 if there are none. */
static size_t find_continuation(const struct secrets_scanner *scanner, size_t key, bool block)
{
    const char *text = scanner->text;
    size_t indent = strspn(text + lines_start_of(text, key), " \t");
    size_t end = 0;
    for (size_t line = lines_next(text, key); text[line]; line = lines_next(text, line)) {
        size_t first = lines_skip_spaces(text, line);
        if (strchr(block ? "\r\n" : "#\r\n", text[first])) {
            continue;
        }
        if (first - line <= indent || (!block && is_key(text + first))) {
            break;
        }
        end = lines_end_of(text, first);
    }
    return end;
}

/* Reports the value at `start`, and returns where to go on. */
static size_t scan_value(const struct secrets_scanner *scanner, size_t key, size_t start)
{
    if (!may_search(scanner)) {
        return scanner->end;
    }
    const char *text = scanner->text;
    bool quoted = text[start] == '"' || text[start] == '\'';
    size_t closing = quoted ? find_closing_quote(scanner, start) : 0;
    if (closing) {
        report(scanner, start + 1, closing, false);
        return closing;
    }
    bool absent = start >= scanner->end || strncmp(text + start, "# ", 2) == 0;
    size_t end = quoted ? scanner->end : find_bare_end(scanner, start);
    size_t further = scanner->whole_file
                         ? find_continuation(scanner, key, text[start] == '|' || text[start] == '>')
                         : 0;
    if (absent) {
        report(scanner, further ? lines_skip_blanks(text, start) : 0, further, true);
        return start;
    }
    report(scanner, start, further ? further : end, true);
    return end;
}

/* Reports the values of the anchors that the alias at `alias` may mean. False if there are none. */
static bool follow_alias(const struct secrets_scanner *scanner, size_t alias)
{
    if (!may_search(scanner)) {
        return false;
    }
    const char *text = scanner->text;
    size_t length = text_word_length(text + alias + 1);
    bool found = false;
    for (const char *at = strchr(text, '&'); length && at; at = strchr(at + 1, '&')) {
        if (text_word_length(at + 1) == length && strncmp(at + 1, text + alias + 1, length) == 0 &&
            may_search(scanner)) {
            size_t anchor = (size_t)(at - text);
            struct secrets_scanner at_anchor = *scanner;
            at_anchor.end = lines_end_of(text, anchor);
            at_anchor.in_flow = false;
            scan_value(&at_anchor, anchor, lines_skip_spaces(text, anchor + 1 + length));
            found = true;
        }
    }
    return found;
}

static void scan_url(struct secrets_scanner *scanner, size_t start)
{
    if (start < scanner->after_urls) {
        return;
    }
    const char *url = scanner->text + start;
    size_t length = strcspn(url, " \t\r\n");
    struct span password = passwords_find_in_url(url, length);
    report(scanner, start + password.start, start + password.end, false);
    scanner->after_urls = start + length;
}

/* Looks at the word at `at`, and returns where to go on. */
static size_t scan_word(struct secrets_scanner *scanner, size_t at)
{
    const char *word = scanner->text + at;
    size_t length = text_word_length(word);
    size_t sign = at + length + strspn(word + length, "\"' \t");
    bool has_sign = sign < scanner->end && strchr(":=", scanner->text[sign]);
    size_t value = has_sign ? lines_skip_spaces(scanner->text, sign + 1) : sign;
    if (strncmp(word + length, "://", strlen("://")) == 0) {
        scan_url(scanner, at);
    } else if (strncmp(word + length, ESCAPED_SLASHES, strlen(ESCAPED_SLASHES)) == 0) {
        scan_url(scanner, at + length + strlen(ESCAPED_SLASHES));
    } else if (has_sign && text_ends_with_word(word, length, "url")) {
        scan_url(scanner, value);
    } else if (has_sign && passwords_is_key(word, length)) {
        bool is_alias = scanner->whole_file && scanner->text[value] == '*';
        return is_alias && follow_alias(scanner, value) ? value : scan_value(scanner, at, value);
    }
    return at + length;
}

static void scan_line(struct secrets_scanner scanner, size_t at)
{
    while (at < scanner.end) {
        scanner.in_flow = scanner.in_flow || scanner.text[at] == '{';
        at = text_word_length(scanner.text + at) ? scan_word(&scanner, at) : at + 1;
    }
}

void secrets_scan_comment(const char *text, struct span comment, secrets_scan_listener *listener,
                          void *context)
{
    scan_line((struct secrets_scanner){text, false, listener, context, .end = comment.end},
              comment.start);
}

void secrets_scan_broken_file(const char *text, secrets_scan_listener *listener, void *context)
{
    size_t searches = 0;
    for (size_t line = 0; text[line]; line = lines_next(text, line)) {
        struct secrets_scanner scanner = {text,    true,      listener,
                                          context, &searches, .end = lines_end_of(text, line)};
        size_t first = lines_skip_spaces(text, line);
        size_t length = text_word_length(text + first);
        size_t value = lines_skip_spaces(text, first + length);
        /* The colon may be what is missing. */
        if (passwords_is_key(text + first, length) && !strchr(":=", text[value])) {
            scan_value(&scanner, first, value);
        }
        scan_line(scanner, line);
    }
    if (searches > MAX_SEARCHES) {
        listener(context, (struct span){0, strlen(text)}, true);
    }
}
