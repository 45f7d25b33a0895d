#include "util/csv.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool is_letter(char character)
{
    return isalpha((unsigned char)character) || (unsigned char)character >= 0x80;
}

/* Whether a spreadsheet in English reads this word as part of a value, as in "1E5" or "May 3". */
static bool is_part_of_value(const char *word, size_t length)
{
    static const char *const words[] = {"e", "am", "pm", "€", "£"};
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        found |= strlen(words[i]) == length && strncasecmp(word, words[i], length) == 0;
    }
    for (size_t i = 0; i < COUNT_OF(months); i++) {
        found |= length >= 3 && strncasecmp(word, months[i], length) == 0;
    }
    return found;
}

static bool looks_like_value(const char *text)
{
    for (const char *at = text; *at;) {
        size_t length = 0;
        while (is_letter(at[length])) {
            length++;
        }
        if (length && !is_part_of_value(at, length)) {
            return strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0;
        }
        at += length ? length : 1;
    }
    return strpbrk(text, "0123456789") != NULL;
}

/* Quotes do not help: spreadsheets evaluate what is inside them. */
static void append_text(struct text *csv, const char *text)
{
    const char *first = text_skip_spaces(text);
    bool is_formula = *first && strchr("=+-@\t\r", *first);
    text_append(csv, "\"%s", is_formula || looks_like_value(text) ? "'" : "");
    for (const char *at = text; *at; at++) {
        text_append_bytes(csv, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    }
    text_append(csv, "\"");
}

static void append_number(struct text *csv, enum csv_dialect dialect, double number)
{
    size_t start = csv->length;
    text_append(csv, "%.10g", number);
    char *point = strchr(csv->data + start, '.');
    if (point && dialect == CSV_DECIMAL_COMMA) {
        *point = ',';
    }
}

static void end_cell(struct text *csv, enum csv_dialect dialect, bool is_last)
{
    const char *separator = dialect == CSV_DECIMAL_COMMA ? ";" : ",";
    text_append(csv, "%s", is_last ? "\r\n" : separator);
}

void csv_append_head(struct text *csv, enum csv_dialect dialect, const char *const *columns)
{
    text_append(csv, BYTE_ORDER_MARK);
    for (; *columns; columns++) {
        text_append(csv, "%s", *columns);
        end_cell(csv, dialect, !columns[1]);
    }
}

void csv_append_row(struct text *csv, enum csv_dialect dialect, const char *const *columns,
                    const cJSON *object)
{
    for (; *columns; columns++) {
        const cJSON *value = cJSON_GetObjectItemCaseSensitive(object, *columns);
        if (cJSON_IsString(value)) {
            append_text(csv, value->valuestring);
        } else if (cJSON_IsNumber(value)) {
            append_number(csv, dialect, value->valuedouble);
        } else if (cJSON_IsBool(value)) {
            text_append(csv, "%s", cJSON_IsTrue(value) ? "true" : "false");
        }
        end_cell(csv, dialect, !columns[1]);
    }
}
