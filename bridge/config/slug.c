#include "config/slug.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define HASH_DIGITS 8
#define GAP " " /* the spelling of any character that separates words */

struct code_range {
    uint32_t first;
    uint32_t last;
};

/* The unaccented letter of each character from `first` on. A dot means that there is none. */
static const struct {
    uint32_t first;
    const char *letters;
} plain_letters[] = {
    {'0', "0123456789"},
    {'A', "abcdefghijklmnopqrstuvwxyz"},
    {'a', "abcdefghijklmnopqrstuvwxyz"},
    {0x00C0, "aaaaaa.ceeeeiiiidnoooooxouuuuy..aaaaaa.ceeeeiiiidnooooo ouuuuy.y"},
    {0x0100, "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii..jjkkklllllll"},
    {0x0140, "lllnnnnnnnnnoooooo..rrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs"},
    {0x0180, "...............e................oo.............uu..............."},
    {0x01C0, ".............aaiioouuuuuuuuuu.aaaa....ggkkoooo..j...gg..nnaa..oo"},
    {0x0200, "aaaaeeeeiiiioooorrrruuuusstt..hh......aaeeooooooooyy"},
    {0x0259, "e"},
    {0x0386, "a.eii.o.yoiavgdezi.iklmnxopr.styf..oiyaeiiyavgdezi.iklmnxoprssty"},
    {0x03C6, "f..oiyoyo"},
    {0x0400, "ee.g..iij..ckiu.abvgde.ziiklmnoprstuf......y.e.."},
    {0x0430, "abvgde.ziiklmnoprstuf......y.e..ee.g..iij..ckiu."},
    {0x0490, "gg"},
    {0x1E00, "aabbbbbbccddddddddddeeeeeeeeeeffgghhhhhhhhhhiiiikkkkkkllllllllmm"},
    {0x1E40, "mmmmnnnnnnnnoooooooopppprrrrrrrrssssssssssttttttttuuuuuuuuuuvvvv"},
    {0x1E80, "wwwwwwwwwwxxxxyyzzzzzzhtwy.s....aaaaaaaaaaaaaaaaaaaaaaaaeeeeeeee"},
    {0x1EC0, "eeeeeeeeiiiioooooooooooooooooooooooouuuuuuuuuuuuuuyyyyyyyy"},
};

/* The letters that are spelt with several ASCII letters, or with none. */
static const struct {
    const char *letters;
    const char *spelling;
} other_letters[] = {
    {"ÆæǢǣǼǽ", "ae"}, {"Þþ", "th"},    {"ßẞ", "ss"}, {"Ĳĳ", "ij"},   {"Œœ", "oe"},
    {"Θθ", "th"},     {"Χχ", "ch"},    {"Ψψ", "ps"}, {"Жж", "zh"},   {"Хх", "kh"},
    {"Цц", "ts"},     {"Чч", "ch"},    {"Шш", "sh"}, {"Щщ", "shch"}, {"Юю", "yu"},
    {"Яя", "ya"},     {"Ђђ", "dj"},    {"Єє", "ye"}, {"ЅѕЏџ", "dz"}, {"Љљ", "lj"},
    {"Њњ", "nj"},     {"ЪъЬь'’ʼ", ""}, {"¹", "1"},   {"²", "2"},     {"³", "3"},
};

/* Accents as characters of their own, as macOS writes them, and invisible characters. */
static const struct code_range marks[] = {
    {0x00AD, 0x00AD}, {0x0300, 0x036F}, {0x200B, 0x200F}, {0xFE00, 0xFE0F}, {0xFEFF, 0xFEFF}};

/* Spaces, punctuation, symbols and emoji, but not Roman and circled numbers. */
static const struct code_range gaps[] = {{0x0000, 0x00BF}, {0x2000, 0x214F}, {0x2190, 0x245F},
                                         {0x2500, 0x2BFF}, {0x3000, 0x3002}, {0x1F000, 0x1FAFF}};

static bool is_among(uint32_t code, const struct code_range *ranges, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (code >= ranges[i].first && code <= ranges[i].last) {
            return true;
        }
    }
    return false;
}

/* Spells one character in ASCII, perhaps in `buffer`. Returns NULL for one of another script. */
static const char *spell(const char *character, char buffer[2])
{
    uint32_t code = text_character_code(character);
    if (code >= 0xFF01 && code <= 0xFF5E) {
        code -= 0xFF01 - '!'; /* the full-width forms of ASCII */
    }
    for (size_t i = 0; i < COUNT_OF(plain_letters); i++) {
        uint32_t position = code - plain_letters[i].first;
        if (position < strlen(plain_letters[i].letters) &&
            plain_letters[i].letters[position] != '.') {
            buffer[0] = plain_letters[i].letters[position];
            return buffer;
        }
    }
    for (size_t i = 0; i < COUNT_OF(other_letters); i++) {
        if (strstr(other_letters[i].letters, character)) {
            return other_letters[i].spelling;
        }
    }
    if (is_among(code, marks, COUNT_OF(marks))) {
        return "";
    }
    return is_among(code, gaps, COUNT_OF(gaps)) ? GAP : NULL;
}

/* Words with one dash between them. */
struct slug_words {
    struct text text;
    bool gap_pending;
};

static void add(struct slug_words *words, const char *spelling)
{
    if (strcmp(spelling, GAP) == 0) {
        words->gap_pending = words->text.length > 0;
    } else {
        text_append(&words->text, "%s%s", *spelling && words->gap_pending ? "-" : "", spelling);
        words->gap_pending &= !*spelling;
    }
}

struct slug slug_of(const char *title)
{
    struct slug_words ascii = {0};
    struct slug_words whole = {0}; /* with the letters of other scripts as they are */
    add(&ascii, "");
    add(&whole, "");
    for (const char *at = title; *at;) {
        struct shown_character character = text_show_character(at);
        char buffer[2] = "";
        const char *spelling = spell(character.text, buffer);
        add(&ascii, spelling ? spelling : GAP);
        add(&whole, spelling ? spelling : character.text);
        at += character.length;
    }
    struct slug slug = {.hashed = !config_is_name(whole.text.data)};
    if (!slug.hashed) {
        text_format(slug.text, sizeof slug.text, "%s", whole.text.data);
    } else {
        uint64_t hash = text_hash(whole.text.length ? whole.text.data : title);
        int kept = (int)strnlen(ascii.text.data, CONFIG_MAX_NAME - HASH_DIGITS - 1);
        bool needs_dash = kept && ascii.text.data[kept - 1] != '-';
        text_format(slug.text, sizeof slug.text, "%.*s%s%08" PRIx32, kept, ascii.text.data,
                    needs_dash ? "-" : "", (uint32_t)(hash ^ hash >> 32));
    }
    free(ascii.text.data);
    free(whole.text.data);
    return slug;
}
