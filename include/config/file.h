/* Reads text files, and converts between the encodings that editors save them in. */
#ifndef SICP2MQTT_CONFIG_FILE_H
#define SICP2MQTT_CONFIG_FILE_H

#include "util/error.h"
#include "util/text.h"

#define FILE_MAX_SIZE ((size_t)1024 * 1024)

/* Appends the file's bytes. The caller frees `bytes->data`, whatever the outcome. */
typedef bool file_reader(const char *path, struct text *bytes, struct error *error);
bool file_read(const char *path, struct text *bytes, struct error *error);

/* Like file_read(), but refuses a pipe: a second read would find it empty, or block the bridge. */
bool file_read_while_running(const char *path, struct text *bytes, struct error *error);

enum file_encoding {
    FILE_UTF8, /* perhaps with a few letters of Windows-1252, from another editor */
    FILE_UTF16_BIG_ENDIAN,
    FILE_UTF16_LITTLE_ENDIAN,
    FILE_WINDOWS_1252, /* a guess, for bytes that are in none of the other encodings */
};
enum file_encoding file_encoding_of(const char *bytes, size_t length);

/* Returns false for Cyrillic or Chinese in a code page that was misread as Windows-1252. */
bool file_looks_western(const char *text);

/* Turns UTF-8, UTF-16 or Windows-1252 into UTF-8 without a byte order mark. Free its `data`. */
struct text file_to_utf8(const char *bytes, size_t length);

/* The length of the byte order marks of UTF-8 at the start. */
size_t file_skip_marks(const char *bytes, size_t length);

#define FILE_NO_CHARACTER UINT32_MAX /* a byte order mark of UTF-16, or half a unit at the end */
struct file_character {
    uint32_t code;
    size_t length; /* in bytes; at least 1 */
};

/* Decodes the first character of `bytes`. `available` must be at least 1. */
struct file_character file_decode(enum file_encoding encoding, const char *bytes, size_t available);

/* Appends one character, or a question mark if the encoding lacks it. */
void file_encode(struct text *bytes, enum file_encoding encoding, uint32_t code);
bool file_can_encode(enum file_encoding encoding, uint32_t code);

#endif
