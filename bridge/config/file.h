/* Text files, however an editor saved them. */
#ifndef SICP2MQTT_CONFIG_FILE_H
#define SICP2MQTT_CONFIG_FILE_H

#include "util/error.h"
#include "util/text.h"

#define FILE_MAX_SIZE ((size_t)1024 * 1024)

/* Appends the file's bytes. The caller frees `bytes->data`, whatever the outcome. */
bool file_read(const char *path, struct text *bytes, struct error *error);

enum file_encoding {
    FILE_UTF8, /* perhaps with a few letters of Windows-1252, from another editor */
    FILE_UTF16_BIG_ENDIAN,
    FILE_UTF16_LITTLE_ENDIAN,
    FILE_WINDOWS_1252, /* a guess: all that is certain is that it is none of the others */
};
enum file_encoding file_encoding_of(const char *bytes, size_t length);

/* False for the jumble that Windows-1252 makes of Cyrillic or Chinese in their own code pages. */
bool file_looks_western(const char *text);

/* Turns UTF-8, UTF-16 or Windows-1252 into UTF-8 without a byte order mark. Free its `data`. */
struct text file_to_utf8(const char *bytes, size_t length);

#endif
