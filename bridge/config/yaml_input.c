#include "config/yaml_input.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

#define PAIR_LENGTH 12    /* as in \ud83d\ude00 */
#define ESCAPE_LENGTH 10  /* as in \U0001F600 */
#define MAX_FLOW_LEVEL 64 /* more than a document may have; libyaml gets slower with each level */

/* The end of a replacement. libyaml counts characters, not bytes, and so do these positions. */
struct yaml_input_shift {
    size_t in_copy;
    size_t in_original;
};

/* One character of the text, or one escape of a double-quoted string. */
struct yaml_input_unit {
    size_t bytes;
    size_t characters;
    uint32_t code; /* to write as a YAML escape instead, or 0 to leave the unit as it is */
};

/* ---- What JSON allows and YAML does not ---- */

/* Returns the number of a \uXXXX at `at`, or 0. */
static uint32_t escaped_code(const char *at)
{
    char digits[5] = "";
    if (at[0] != '\\' || at[1] != 'u' || strnlen(at + 2, 4) < 4) {
        return 0;
    }
    memcpy(digits, at + 2, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? (uint32_t)strtoul(digits, NULL, 16) : 0;
}

/* YAML refuses these characters, or takes them for line breaks. */
static bool needs_escape(uint32_t code)
{
    return (code >= 0x7F && code <= 0x9F) || code == 0x2028 || code == 0x2029 || code == 0xFFFE ||
           code == 0xFFFF;
}

static struct yaml_input_unit unit_at(const char *at)
{
    uint32_t high = escaped_code(at);
    uint32_t low = (high & 0xFC00) == 0xD800 ? escaped_code(at + PAIR_LENGTH / 2) : 0;
    if ((low & 0xFC00) == 0xDC00) {
        return (struct yaml_input_unit){PAIR_LENGTH, PAIR_LENGTH,
                                        0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF)};
    }
    if (at[0] == '\\' && at[1] == '\\') {
        return (struct yaml_input_unit){2, 2, 0};
    }
    size_t bytes = text_character_length(at, strnlen(at, 4));
    uint32_t code = bytes ? text_character_code(at) : 0;
    return (struct yaml_input_unit){bytes ? bytes : 1, 1, needs_escape(code) ? code : 0};
}

/* ---- Making the copy ---- */

struct yaml_input_copier {
    struct yaml_input *input;
    const char *at;
    const char *end;
    struct yaml_input_shift position; /* of `at` */
};

static void start_parser(yaml_parser_t *parser, const struct text *text)
{
    yaml_parser_initialize(parser);
    yaml_parser_set_encoding(parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(parser, (const unsigned char *)text->data, text->length);
}

static void add_shift(struct yaml_input *input, struct yaml_input_shift shift)
{
    if (input->shift_count == input->shift_capacity) {
        input->shift_capacity = 2 * input->shift_capacity + 8;
        input->shifts = memory_resize(input->shifts, input->shift_capacity * sizeof shift);
    }
    input->shifts[input->shift_count++] = shift;
}

/* Copies up to the original's character `until`. */
static void copy_until(struct yaml_input_copier *copier, size_t until, bool in_quotes)
{
    while (copier->at < copier->end && copier->position.in_original < until) {
        struct yaml_input_unit unit = unit_at(copier->at);
        copier->position.in_original += unit.characters;
        if (in_quotes && unit.code) {
            text_append(&copier->input->text, "\\U%08X", unit.code);
            copier->position.in_copy += ESCAPE_LENGTH;
            add_shift(copier->input, copier->position);
        } else {
            text_append_bytes(&copier->input->text, copier->at, unit.bytes);
            copier->position.in_copy += unit.characters;
        }
        copier->at += unit.bytes;
    }
}

static bool has_replacement(const char *at, const char *end)
{
    while (at < end) {
        if (*at != '\\' && (unsigned char)*at < 0x7F) {
            at++; /* this is nearly all of any text */
            continue;
        }
        struct yaml_input_unit unit = unit_at(at);
        if (unit.code) {
            return true;
        }
        at += unit.bytes;
    }
    return false;
}

/* Returns a text of as many characters, with _ for each one that is to be replaced. */
static struct text blank_out(const char *at, const char *end)
{
    struct text blanked = {0};
    while (at < end) {
        struct yaml_input_unit unit = unit_at(at);
        text_append_bytes(&blanked, unit.code ? "____________" : at,
                          unit.code ? unit.characters : unit.bytes);
        at += unit.bytes;
    }
    return blanked;
}

/*
 * Only double quotes know escapes: a password in single quotes must stay as it is. So libyaml finds
 * the double-quoted strings first, in a text that it accepts.
 */
static void copy_with_escapes(struct yaml_input_copier *copier)
{
    struct text blanked = blank_out(copier->at, copier->end);
    yaml_parser_t scanner;
    yaml_token_t token = {0};
    start_parser(&scanner, &blanked);
    while (token.type != YAML_STREAM_END_TOKEN && scanner.flow_level < MAX_FLOW_LEVEL) {
        yaml_token_delete(&token);
        if (!yaml_parser_scan(&scanner, &token)) {
            break;
        }
        bool in_quotes = token.type == YAML_SCALAR_TOKEN &&
                         token.data.scalar.style == YAML_DOUBLE_QUOTED_SCALAR_STYLE;
        copy_until(copier, token.start_mark.index, false);
        copy_until(copier, token.end_mark.index, in_quotes);
    }
    /* Something is left only if the text has a mistake. No pair must be blamed in its place. */
    copy_until(copier, SIZE_MAX, true);
    yaml_token_delete(&token);
    yaml_parser_delete(&scanner);
    free(blanked.data);
}

void yaml_input_open(struct yaml_input *input, const char *text, size_t length)
{
    *input = (struct yaml_input){0};
    if (has_replacement(text, text + length)) {
        copy_with_escapes(&(struct yaml_input_copier){input, text, .end = text + length});
    } else {
        text_append_bytes(&input->text, text, length);
    }
    start_parser(&input->parser, &input->text);
}

void yaml_input_close(struct yaml_input *input)
{
    yaml_parser_delete(&input->parser);
    free(input->text.data);
    free(input->shifts);
}

/* ---- Reading it ---- */

static size_t original_index(const struct yaml_input *input, size_t index)
{
    size_t before = 0; /* the number of replacements that end by `index` */
    for (size_t limit = input->shift_count; before < limit;) {
        size_t middle = before + (limit - before) / 2;
        if (input->shifts[middle].in_copy <= index) {
            before = middle + 1;
        } else {
            limit = middle;
        }
    }
    struct yaml_input_shift last =
        before ? input->shifts[before - 1] : (struct yaml_input_shift){0};
    return last.in_original + (index - last.in_copy);
}

static void move_back(const struct yaml_input *input, yaml_mark_t *mark)
{
    size_t line_start = original_index(input, mark->index - mark->column);
    mark->index = original_index(input, mark->index);
    mark->column = mark->index - line_start;
}

bool yaml_input_next(struct yaml_input *input, yaml_event_t *event)
{
    yaml_event_delete(event);
    if (!yaml_parser_parse(&input->parser, event)) {
        move_back(input, &input->parser.problem_mark);
        return false;
    }
    move_back(input, &event->start_mark);
    move_back(input, &event->end_mark);
    return true;
}
