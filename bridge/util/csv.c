#include "util/csv.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool is_letter(char character)
{
    return isalpha((unsigned char)character) || (unsigned char)character >= 0x80;
}

/* The words that spreadsheets take for a part of a value. The first three letters of a month do. */
static const struct {
    const char *months;
    const char *others;
    const char *truths;
} vocabularies[] = {
    [CSV_DECIMAL_POINT] = {"january february march april may june july august september october "
                           "november december",
                           "e am pm € £", "true false"},
    /* German, Dutch, French, Spanish and Italian. */
    [CSV_DECIMAL_COMMA] =
        {"januar jänner februar märz mrz mai juni juli oktober dezember januari "
         "februari maart mrt mei augustus janvier février mars avril juin juillet "
         "août septembre octobre novembre décembre enero febrero marzo abril mayo "
         "junio julio agosto septiembre octubre noviembre diciembre gennaio "
         "febbraio aprile maggio giugno luglio settembre ottobre dicembre",
         "de", "wahr falsch waar onwaar vrai faux verdadero falso vero"},
};

static bool is_listed(const char *list, const char *word, size_t length, bool may_be_start)
{
    for (const char *at = list; *at; at += strspn(at, " ")) {
        size_t listed = strcspn(at, " ");
        if ((listed == length || (may_be_start && listed > length)) &&
            strncasecmp(at, word, length) == 0) {
            return true;
        }
        at += listed;
    }
    return false;
}

/* As in "1E5" or "May 3". English counts in either dialect. */
static bool is_part_of_value(enum csv_dialect dialect, const char *word, size_t length)
{
    bool found = false;
    for (size_t i = 0; i <= dialect; i++) {
        found |= is_listed(vocabularies[i].others, word, length, false) ||
                 (length >= 3 && is_listed(vocabularies[i].months, word, length, true));
    }
    return found;
}

static bool looks_like_value(enum csv_dialect dialect, const char *text)
{
    for (size_t i = 0; i <= dialect; i++) {
        if (is_listed(vocabularies[i].truths, text, strlen(text), false)) {
            return true;
        }
    }
    for (const char *at = text; *at;) {
        size_t length = 0;
        while (is_letter(at[length])) {
            length++;
        }
        if (length && !is_part_of_value(dialect, at, length)) {
            return false;
        }
        at += length ? length : 1;
    }
    return strpbrk(text, "0123456789") != NULL;
}

/* Quotes do not help: spreadsheets evaluate what is inside them. */
static void append_text(struct text *csv, enum csv_dialect dialect, const char *text)
{
    const char *first = text_skip_spaces(text);
    bool is_formula = *first && strchr("=+-@\t\r", *first);
    text_append(csv, "\"%s", is_formula || looks_like_value(dialect, text) ? "'" : "");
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
            append_text(csv, dialect, value->valuestring);
        } else if (cJSON_IsNumber(value)) {
            append_number(csv, dialect, value->valuedouble);
        } else if (cJSON_IsBool(value)) {
            text_append(csv, "%s", cJSON_IsTrue(value) ? "true" : "false");
        }
        end_cell(csv, dialect, !columns[1]);
    }
}
