#include "number_input.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LARGEST 1000000 /* beyond every range, and safe to add to a value */

/* How far arithmetic in single precision may miss a whole number, as a share of it. */
#define ROUNDING_NOISE 1e-6

static const char digits[] = "0123456789";

/* A text taken apart: [sign] digits [. or , digits] [suffix] */
struct spelling {
    int sign; /* 1, -1, or 0 if there is none */
    bool has_digits;
    bool has_comma;
    double size;        /* if the point or comma comes before decimals */
    int thousands;      /* if it groups digits instead, or SICP_UNKNOWN where it cannot */
    const char *suffix; /* all that follows */
};

static int parse_sign(const char **text)
{
    static const char typeset_minus[] = "\xE2\x88\x92";
    size_t length = strncmp(*text, typeset_minus, strlen(typeset_minus)) == 0
                        ? strlen(typeset_minus)
                        : (size_t)(**text == '+' || **text == '-');
    int sign = **text == '+' ? 1 : -1;
    *text += length;
    return length ? sign : 0;
}

static struct spelling parse_spelling(const char *text)
{
    struct spelling spelling = {.sign = parse_sign(&text), .thousands = SICP_UNKNOWN};
    text = spelling.sign ? text_skip_spaces(text) : text;
    size_t whole = strspn(text, digits);
    size_t decimals =
        text[whole] == '.' || text[whole] == ',' ? strspn(text + whole + 1, digits) : 0;
    size_t length = decimals ? whole + 1 + decimals : whole;
    if (decimals == 3 && whole >= 1 && whole <= 3 && *text != '0') {
        spelling.thousands =
            (int)(strtol(text, NULL, 10) * 1000 + strtol(text + whole + 1, NULL, 10));
    }
    /* A computed zero may come with an exponent, as in 5.5e-15. */
    if (length && strncasecmp(text + length, "e-", 2) == 0 && strspn(text + length + 2, digits)) {
        length += 2 + strspn(text + length + 2, digits);
    }
    char copy[64];
    spelling.has_digits = length && length < sizeof copy;
    spelling.has_comma = decimals && text[whole] == ',';
    if (spelling.has_digits) {
        text_format(copy, sizeof copy, "%.*s", (int)length, text);
        if (spelling.has_comma) {
            copy[whole] = '.';
        }
        spelling.size = strtod(copy, NULL);
    }
    spelling.suffix = text_skip_spaces(text + length);
    return spelling;
}

/* The whole number that `size` is but for rounding noise, or SICP_UNKNOWN. */
static int whole_number(double size)
{
    if (size > LARGEST) {
        return SICP_UNKNOWN;
    }
    int nearest = (int)(size + 0.5);
    double noise = ROUNDING_NOISE * (nearest ? nearest : 1);
    return size >= nearest - noise && size <= nearest + noise ? nearest : SICP_UNKNOWN;
}

static bool is_in_range(const struct sicp_property *property, int value)
{
    return value >= property->min && value <= property->max;
}

/* From 0 to 100, a percentage is the same number whether it is of the range or not. */
static bool is_own_unit(const struct sicp_property *property, const char *suffix)
{
    const char *implied = property->min == 0 && property->max == 100 ? "%" : "";
    return !*suffix || strcasecmp(suffix, property->unit ? property->unit : implied) == 0;
}

/* The size if it can be read in only one way, or SICP_UNKNOWN. */
static int plain_size(const struct sicp_property *property, const struct spelling *spelling)
{
    bool plain = spelling->has_digits && !spelling->has_comma &&
                 !is_in_range(property, spelling->thousands) &&
                 is_own_unit(property, spelling->suffix);
    return plain ? whole_number(spelling->size) : SICP_UNKNOWN;
}

int number_parse(const struct sicp_property *property, const char *text)
{
    struct spelling spelling = parse_spelling(text);
    int value = plain_size(property, &spelling);
    return !spelling.sign && is_in_range(property, value) ? value : SICP_UNKNOWN;
}

bool number_parse_step(const struct sicp_property *property, const char *text, int *step)
{
    struct spelling spelling = parse_spelling(text);
    int size = plain_size(property, &spelling);
    if (size != SICP_UNKNOWN) {
        *step = spelling.sign < 0 ? -size : size;
    }
    return size != SICP_UNKNOWN;
}

/* ---- Advice ---- */

/* 1 or -1 for a text that asks for more or less, as "+5", "5%-" and "UP" do; otherwise 0. */
static int direction_of(const struct spelling *spelling)
{
    static const char *const words[] = {"up",   "down", "increase", "decrease", "inc",    "dec",
                                        "more", "less", "louder",   "quieter",  "higher", "lower"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(spelling->suffix, words[i]) == 0) {
            return i % 2 ? -1 : 1;
        }
    }
    const char *after = spelling->suffix + (*spelling->suffix == '%');
    int sign_after = parse_sign(&after);
    return spelling->sign || *after ? spelling->sign : sign_after;
}

static void advise_step(struct text *advice, const struct sicp_property *property,
                        const struct spelling *spelling)
{
    int size = spelling->has_digits ? whole_number(spelling->size) : SICP_UNKNOWN;
    int step = direction_of(spelling) * (size > 0 ? size : 1);
    text_append(advice, "; to %s it by %d, send %+d to %s_step", step > 0 ? "raise" : "lower",
                abs(step), step, property->name);
    if (is_in_range(property, size)) {
        text_append(advice, "; to set it to %d, send %d without a sign", size, size);
    }
}

static void advise_share(struct text *advice, const struct sicp_property *property, double share)
{
    text_append(advice, "; for %.6g%% of that range, send %d", share * 100,
                property->min + (int)(share * (property->max - property->min) + 0.5));
}

/* Advises the whole number that is nearest to `size`. */
static void advise_size(struct text *advice, const struct sicp_property *property, double size)
{
    int nearest = size <= LARGEST ? (int)(size + 0.5) : SICP_UNKNOWN;
    if (is_in_range(property, nearest)) {
        text_append(advice, "; for the %s, send %d",
                    whole_number(size) == nearest ? "number itself" : "nearest whole number",
                    nearest);
    }
}

void number_advise(struct text *advice, const struct sicp_property *property, const char *text)
{
    struct spelling spelling = parse_spelling(text);
    bool is_percentage = strcmp(spelling.suffix, "%") == 0;
    if (direction_of(&spelling)) {
        advise_step(advice, property, &spelling);
        return;
    }
    if (!spelling.has_digits || (!is_percentage && !is_own_unit(property, spelling.suffix))) {
        return;
    }
    if (is_in_range(property, spelling.thousands)) {
        text_append(advice, "; if it groups thousands, send %d", spelling.thousands);
    }
    if (is_percentage && !is_own_unit(property, "%") && spelling.size <= 100) {
        advise_share(advice, property, spelling.size / 100);
    } else if (!*spelling.suffix && spelling.size > 0 && spelling.size < 1) {
        advise_share(advice, property, spelling.size);
    }
    advise_size(advice, property, spelling.size);
}
