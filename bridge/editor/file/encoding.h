/* Decodes a file's bytes to UTF-8 for editing, and encodes the result as the file was encoded. */
#ifndef SICP2MQTT_EDITOR_FILE_ENCODING_H
#define SICP2MQTT_EDITOR_FILE_ENCODING_H

#include "util/memory.h"

struct bytes {
    const char *data;
    size_t length;
};

/* Returns UTF-8. A NUL becomes another control character, which the parser refuses at its line. */
const char *encoding_decode(struct arena *arena, struct bytes bytes);

/*
 * Returns `text` in the encoding of `original`, with the same byte order mark, and with the same
 * bytes wherever the text is unchanged. `data` is NULL if the result would not decode to `text`.
 */
struct bytes encoding_encode_like(struct arena *arena, struct bytes original, const char *text);

/* Whether `byte` is a second or later byte of a UTF-8 character. */
bool encoding_is_continuation(char byte);

#endif
