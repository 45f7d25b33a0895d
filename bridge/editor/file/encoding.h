/* From a file's bytes to text that can be edited, and back to bytes like the file's. */
#ifndef SICP2MQTT_EDITOR_FILE_ENCODING_H
#define SICP2MQTT_EDITOR_FILE_ENCODING_H

#include "util/memory.h"

struct bytes {
    const char *data;
    size_t length;
};

/* As UTF-8. A NUL becomes another control character, for the parser to refuse at its line. */
const char *encoding_decode(struct arena *arena, struct bytes bytes);

/*
 * `text` in the encoding of `original`, with its byte order mark, and with its very bytes wherever
 * the text is the same. `data` is NULL if that would not read back as `text`.
 */
struct bytes encoding_encode_like(struct arena *arena, struct bytes original, const char *text);

#endif
