#include "encoding.h"

#include "config/file.h"

#include <stdlib.h>
#include <string.h>

/* A position both in the bytes (`at`) and in the UTF-8 that they decode to (`in_text`). */
struct encoding_cursor {
    struct bytes bytes;
    enum file_encoding encoding;
    size_t at;
    size_t in_text;
};

const char *encoding_decode(struct arena *arena, struct bytes bytes)
{
    struct text text = file_to_utf8(bytes.data, bytes.length);
    char *result = arena_copy_bytes(arena, text.data, text.length);
    for (size_t at = strlen(result); at < text.length; at += strlen(result + at)) {
        result[at] = '\x1A';
    }
    free(text.data);
    return result;
}

bool encoding_is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static struct file_character peek(const struct encoding_cursor *cursor)
{
    return file_decode(cursor->encoding, cursor->bytes.data + cursor->at,
                       cursor->bytes.length - cursor->at);
}

static size_t utf8_length(uint32_t code)
{
    return code == FILE_NO_CHARACTER ? 0
                                     : 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

static void step(struct encoding_cursor *cursor)
{
    struct file_character character = peek(cursor);
    cursor->at += character.length;
    cursor->in_text += utf8_length(character.code);
}

/* Moves to a position in the text, and past any byte order mark there. */
static void seek(struct encoding_cursor *cursor, size_t in_text)
{
    while (cursor->at < cursor->bytes.length &&
           (cursor->in_text < in_text ||
            (peek(cursor).code == FILE_NO_CHARACTER && peek(cursor).length > 1))) {
        step(cursor);
    }
}

/* Moves to the next Windows-1252 letter in a UTF-8 file. False if there is none before `limit`. */
static bool seek_windows_1252(struct encoding_cursor *cursor, size_t limit)
{
    while (cursor->encoding == FILE_UTF8 && cursor->in_text < limit) {
        if (peek(cursor).length != utf8_length(peek(cursor).code)) {
            return true;
        }
        step(cursor);
    }
    return false;
}

/* Encodes `text`, which replaces the old text from `old` up to `limit`. */
static void encode_middle(struct text *result, struct encoding_cursor old, size_t limit,
                          const char *text, size_t length)
{
    bool has_windows_1252 = seek_windows_1252(&old, limit);
    for (size_t at = 0; at < length;) {
        struct file_character character = file_decode(FILE_UTF8, text + at, length - at);
        if (has_windows_1252 && peek(&old).code == character.code) {
            text_append_bytes(result, old.bytes.data + old.at, 1);
            step(&old);
            has_windows_1252 = seek_windows_1252(&old, limit);
        } else {
            file_encode(result, old.encoding, character.code);
        }
        at += character.length;
    }
}

struct bytes encoding_encode_like(struct arena *arena, struct bytes original, const char *text)
{
    /* Only the part between the common start and the common end is encoded anew. */
    const char *old = encoding_decode(arena, original);
    size_t start = 0;
    size_t old_end = strlen(old);
    size_t end = strlen(text);
    while (old[start] && old[start] == text[start]) {
        start++;
    }
    while (encoding_is_continuation(text[start])) {
        start--;
    }
    for (; old_end > start && end > start && old[old_end - 1] == text[end - 1]; end--) {
        old_end--;
    }
    for (; encoding_is_continuation(text[end]); end++) {
        old_end++;
    }

    struct encoding_cursor cursor = {original, file_encoding_of(original.data, original.length),
                                     .at = file_skip_marks(original.data, original.length)};
    struct text result = {0};
    seek(&cursor, start);
    text_append_bytes(&result, original.data, cursor.at);
    encode_middle(&result, cursor, old_end, text + start, end - start);
    seek(&cursor, old_end);
    text_append_bytes(&result, original.data + cursor.at, original.length - cursor.at);

    struct bytes bytes = {arena_copy_bytes(arena, result.data, result.length), result.length};
    free(result.data);
    return strcmp(encoding_decode(arena, bytes), text) == 0 ? bytes : (struct bytes){0};
}
