#include "scan.h"

#include "util/text.h"
#include "yaml/source_map.h"

#include <string.h>

/* Each may take a pass over the text. Enough for the 100 passwords that a save may hold. */
#define MAX_SEARCHES 300

struct sniffer {
    const char *text;
    bool whole_file;
    sniff_listener *listener;
    void *context;
    size_t *searches;  /* made so far in a whole file */
    size_t end;        /* of the line */
    bool in_flow;      /* a brace has been opened on it */
    size_t after_urls; /* up to here they have been looked for */
};

static void report(const struct sniffer *sniffer, size_t start, size_t end, bool bare)
{
    if (start < end) {
        sniffer->listener(sniffer->context, (struct span){start, end}, bare);
    }
}

/* Counts one more. In a comment they all end with its line, so there they need no limit. */
static bool may_search(const struct sniffer *sniffer)
{
    return !sniffer->whole_file || ++*sniffer->searches <= MAX_SEARCHES;
}

static size_t skip_spaces(const struct sniffer *sniffer, size_t at)
{
    return at + strspn(sniffer->text + at, " \t");
}

/* Whether `key:` is at `at`, perhaps in quotes. */
static bool is_key(const char *at)
{
    at += strspn(at, " \t\"'");
    size_t length = text_word_length(at);
    return length && at[length + strspn(at + length, "\"' ")] == ':';
}

/* The quote that ends the value, and not one that its writer forgot to escape. */
static size_t find_closing_quote(const struct sniffer *sniffer, size_t opening)
{
    const char *text = sniffer->text;
    for (size_t at = opening + 1; at < sniffer->end; at++) {
        bool escape = text[opening] == '"' ? text[at] == '\\' : strncmp(text + at, "''", 2) == 0;
        if (escape) {
            at++;
        } else if (text[at] == text[opening] &&
                   strchr("#,}]\r\n", text[skip_spaces(sniffer, at + 1)])) {
            return at;
        }
    }
    return 0;
}

static size_t find_bare_end(const struct sniffer *sniffer, size_t start)
{
    const char *text = sniffer->text;
    size_t end = start;
    for (size_t at = start; at < sniffer->end; at++) {
        bool closes = text[at] == '}' && strchr(" ,}]\r\n", text[at + 1]);
        bool goes_on = text[at] == ',' && is_key(text + at + 1);
        if (at > start &&
            (strncmp(text + at - 1, " #", 2) == 0 || (sniffer->in_flow && (closes || goes_on)))) {
            break;
        }
        end = strchr(" \t", text[at]) ? end : at + 1;
    }
    return end;
}

/* The end of the lines below `key` that go on with its value, or 0 if there are none. */
static size_t find_continuation(const struct sniffer *sniffer, size_t key, bool block)
{
    const char *text = sniffer->text;
    size_t indent = strspn(text + sheet_line_start(text, key), " \t");
    size_t end = 0;
    for (size_t line = sheet_next_line(text, key); text[line]; line = sheet_next_line(text, line)) {
        size_t first = skip_spaces(sniffer, line);
        if (strchr(block ? "\r\n" : "#\r\n", text[first])) {
            continue;
        }
        if (first - line <= indent || (!block && is_key(text + first))) {
            break;
        }
        end = sheet_line_end(text, first);
    }
    return end;
}

/* Reports the value at `start`, and returns where to go on. */
static size_t take_value(const struct sniffer *sniffer, size_t key, size_t start)
{
    if (!may_search(sniffer)) {
        return sniffer->end;
    }
    const char *text = sniffer->text;
    bool quoted = text[start] == '"' || text[start] == '\'';
    size_t closing = quoted ? find_closing_quote(sniffer, start) : 0;
    if (closing) {
        report(sniffer, start + 1, closing, false);
        return closing;
    }
    bool absent = start >= sniffer->end || strncmp(text + start, "# ", 2) == 0;
    size_t end = quoted ? sniffer->end : find_bare_end(sniffer, start);
    size_t further = sniffer->whole_file
                         ? find_continuation(sniffer, key, text[start] == '|' || text[start] == '>')
                         : 0;
    if (absent) {
        report(sniffer, further ? sheet_skip_blanks(text, start) : 0, further, true);
        return start;
    }
    report(sniffer, start, further ? further : end, true);
    return end;
}

/* Reports the values of the anchors that the alias at `alias` may mean. False if there are none. */
static bool follow_alias(const struct sniffer *sniffer, size_t alias)
{
    if (!may_search(sniffer)) {
        return false;
    }
    const char *text = sniffer->text;
    size_t length = text_word_length(text + alias + 1);
    bool found = false;
    for (const char *at = strchr(text, '&'); length && at; at = strchr(at + 1, '&')) {
        if (text_word_length(at + 1) == length && strncmp(at + 1, text + alias + 1, length) == 0 &&
            may_search(sniffer)) {
            size_t anchor = (size_t)(at - text);
            struct sniffer there = {text,
                                    true,
                                    sniffer->listener,
                                    sniffer->context,
                                    sniffer->searches,
                                    .end = sheet_line_end(text, anchor)};
            take_value(&there, anchor, skip_spaces(sniffer, anchor + 1 + length));
            found = true;
        }
    }
    return found;
}

static void take_url(struct sniffer *sniffer, size_t start)
{
    if (start < sniffer->after_urls) {
        return;
    }
    const char *url = sniffer->text + start;
    size_t length = strcspn(url, " \t\r\n");
    struct span password = passwords_find_in_url(url, length);
    report(sniffer, start + password.start, start + password.end, false);
    sniffer->after_urls = start + length;
}

/* Looks at the word at `at`, and returns where to go on. */
static size_t take_word(struct sniffer *sniffer, size_t at)
{
    const char *word = sniffer->text + at;
    size_t length = text_word_length(word);
    size_t sign = at + length + strspn(word + length, "\"' \t");
    bool has_sign = sign < sniffer->end && strchr(":=", sniffer->text[sign]);
    size_t value = has_sign ? skip_spaces(sniffer, sign + 1) : sign;
    if (strncmp(word + length, "://", strlen("://")) == 0) {
        take_url(sniffer, at);
    } else if (has_sign && text_ends_with_word(word, length, "url")) {
        take_url(sniffer, value);
    } else if (has_sign && passwords_is_key(word, length)) {
        bool is_alias = sniffer->whole_file && sniffer->text[value] == '*';
        return is_alias && follow_alias(sniffer, value) ? value : take_value(sniffer, at, value);
    }
    return at + length;
}

static void sniff_line(struct sniffer sniffer, size_t at)
{
    while (at < sniffer.end) {
        sniffer.in_flow = sniffer.in_flow || sniffer.text[at] == '{';
        at = text_word_length(sniffer.text + at) ? take_word(&sniffer, at) : at + 1;
    }
}

void sniff_comment(const char *text, struct span comment, sniff_listener *listener, void *context)
{
    sniff_line((struct sniffer){text, false, listener, context, .end = comment.end}, comment.start);
}

void sniff_broken_file(const char *text, sniff_listener *listener, void *context)
{
    size_t searches = 0;
    for (size_t line = 0; text[line]; line = sheet_next_line(text, line)) {
        struct sniffer sniffer = {text,    true,      listener,
                                  context, &searches, .end = sheet_line_end(text, line)};
        size_t first = line + strspn(text + line, " \t");
        size_t length = text_word_length(text + first);
        size_t value = skip_spaces(&sniffer, first + length);
        /* The colon may be what is missing. */
        if (passwords_is_key(text + first, length) && !strchr(":=", text[value])) {
            take_value(&sniffer, first, value);
        }
        sniff_line(sniffer, line);
    }
    if (searches > MAX_SEARCHES) {
        listener(context, (struct span){0, strlen(text)}, true);
    }
}
