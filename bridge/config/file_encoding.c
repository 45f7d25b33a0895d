/* Recognising, decoding and encoding UTF-8, UTF-16 and Windows-1252. */
#include "config/file.h"

#include <ctype.h>
#include <string.h>

#define BYTE_ORDER_MARK 0xFEFF
#define REPLACEMENT_CHARACTER 0xFFFD

static void append_utf8(struct text *text, uint32_t code)
{
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    size_t extra = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4] = {(char)(leads[extra] | code >> 6 * extra)};
    for (size_t i = 1; i <= extra; i++) {
        bytes[i] = (char)(0x80 | (code >> 6 * (extra - i) & 0x3F));
    }
    text_append_bytes(text, bytes, extra + 1);
}

static uint32_t unit_at(const unsigned char *bytes, bool big_endian)
{
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

static void append_unit(struct text *text, uint32_t unit, bool big_endian)
{
    char bytes[2];
    bytes[!big_endian] = (char)(unit >> 8);
    bytes[big_endian] = (char)(unit & 0xFF);
    text_append_bytes(text, bytes, sizeof bytes);
}

static struct file_character decode_utf16(const unsigned char *bytes, size_t available,
                                          bool big_endian)
{
    uint32_t code = available >= 2 ? unit_at(bytes, big_endian) : BYTE_ORDER_MARK;
    uint32_t next = available >= 4 ? unit_at(bytes + 2, big_endian) : 0;
    if (code == BYTE_ORDER_MARK) {
        return (struct file_character){FILE_NO_CHARACTER, available >= 2 ? 2 : 1};
    }
    if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
        return (struct file_character){0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF)), 4};
    }
    return (struct file_character){(code & ~0x7FFU) == 0xD800 ? REPLACEMENT_CHARACTER : code, 2};
}

static uint32_t decode_windows_1252(unsigned char byte)
{
    /* From 0x80 to 0x9F, Windows-1252 differs from Latin-1, whose bytes are their own code points.
     */
    static const uint16_t upper[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte;
}

static bool is_utf16(enum file_encoding encoding)
{
    return encoding == FILE_UTF16_BIG_ENDIAN || encoding == FILE_UTF16_LITTLE_ENDIAN;
}

struct file_character file_decode(enum file_encoding encoding, const char *bytes, size_t available)
{
    if (is_utf16(encoding)) {
        return decode_utf16((const unsigned char *)bytes, available,
                            encoding == FILE_UTF16_BIG_ENDIAN);
    }
    size_t length = encoding == FILE_UTF8 ? text_character_length(bytes, available) : 0;
    if (length > 1) {
        char character[5] = "";
        memcpy(character, bytes, length);
        return (struct file_character){text_character_code(character), length};
    }
    return (struct file_character){decode_windows_1252((unsigned char)*bytes), 1};
}

static int windows_1252_byte_of(uint32_t code)
{
    for (uint32_t byte = code < 0x100 ? code : 0x80; byte < 0x100; byte++) {
        if (decode_windows_1252((unsigned char)byte) == code) {
            return (int)byte;
        }
    }
    return -1;
}

bool file_can_encode(enum file_encoding encoding, uint32_t code)
{
    return encoding != FILE_WINDOWS_1252 || windows_1252_byte_of(code) >= 0;
}

void file_encode(struct text *bytes, enum file_encoding encoding, uint32_t code)
{
    bool big_endian = encoding == FILE_UTF16_BIG_ENDIAN;
    if (encoding == FILE_UTF8) {
        append_utf8(bytes, code);
    } else if (encoding == FILE_WINDOWS_1252) {
        text_append(bytes, "%c",
                    file_can_encode(encoding, code) ? windows_1252_byte_of(code) : '?');
    } else if (code < 0x10000) {
        append_unit(bytes, code, big_endian);
    } else {
        append_unit(bytes, 0xD800 | (code - 0x10000) >> 10, big_endian);
        append_unit(bytes, 0xDC00 | (code & 0x3FF), big_endian);
    }
}

static bool is_mostly_utf8(const char *bytes, size_t length)
{
    size_t sequences = 0;
    size_t strays = 0;
    for (size_t at = 0; at < length;) {
        size_t step = text_character_length(bytes + at, length - at);
        sequences += step > 1;
        strays += !step;
        at += step ? step : 1;
    }
    return !strays || sequences > strays;
}

enum file_encoding file_encoding_of(const char *bytes, size_t length)
{
    const unsigned char *raw = (const unsigned char *)bytes;
    /* Without a byte order mark, UTF-16 is recognised by the zero byte in its first character. */
    if (length >= 2 && (unit_at(raw, true) == BYTE_ORDER_MARK || (!raw[0] && raw[1]))) {
        return FILE_UTF16_BIG_ENDIAN;
    }
    if (length >= 2 && (unit_at(raw, false) == BYTE_ORDER_MARK || (raw[0] && !raw[1]))) {
        return FILE_UTF16_LITTLE_ENDIAN;
    }
    return is_mostly_utf8(bytes, length) ? FILE_UTF8 : FILE_WINDOWS_1252;
}

bool file_looks_western(const char *text)
{
    size_t plain_letters = 0;
    size_t others = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        plain_letters += isalpha(*at) != 0;
        others += *at >= 0xC0;
    }
    return others < 3 || others <= plain_letters;
}

size_t file_skip_marks(const char *bytes, size_t length)
{
    size_t at = 0;
    while (length - at >= 3 && memcmp(bytes + at, "\xEF\xBB\xBF", 3) == 0) {
        at += 3;
    }
    return at;
}

struct text file_to_utf8(const char *bytes, size_t length)
{
    enum file_encoding encoding = file_encoding_of(bytes, length);
    size_t at = file_skip_marks(bytes, length);
    struct text text = {0};
    bool as_it_is = encoding == FILE_UTF8 && text_is_utf8(bytes, length);
    text_append_bytes(&text, bytes + at, as_it_is ? length - at : 0);
    while (!as_it_is && at < length) {
        struct file_character character = file_decode(encoding, bytes + at, length - at);
        if (character.code != FILE_NO_CHARACTER) {
            append_utf8(&text, character.code);
        }
        at += character.length;
    }
    return text;
}
