#include "sicp/frame.h"

#include "util/parse.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    STX = 0x0F,
    ETX = 0x0D,
    AT_ID = 1,
    AT_COMMAND = 4,
    AT_MODE = 7,
    AT_DATA = 8,
    AT_END = 12,
    BITS_PER_BYTE = 10,
};

struct sicp_frame sicp_frame_make(int id, const char *command, enum sicp_mode mode,
                                  const char *data)
{
    struct sicp_frame frame = {.id = id, .mode = mode};
    memcpy(frame.command, command, SICP_COMMAND_SIZE);
    memcpy(frame.data, data, SICP_DATA_SIZE);
    return frame;
}

void sicp_frame_encode(const struct sicp_frame *frame, uint8_t bytes[SICP_FRAME_SIZE])
{
    char id[12] = "FFF";
    if (frame->id != SICP_ID_ANY) {
        snprintf(id, sizeof id, "%03d", frame->id);
    }
    bytes[0] = STX;
    memcpy(bytes + AT_ID, id, AT_COMMAND - AT_ID);
    memcpy(bytes + AT_COMMAND, frame->command, SICP_COMMAND_SIZE);
    bytes[AT_MODE] = (uint8_t)frame->mode;
    memcpy(bytes + AT_DATA, frame->data, SICP_DATA_SIZE);
    bytes[AT_END] = ETX;
}

static bool decode_id(const uint8_t *digits, int *id)
{
    if (memcmp(digits, "FFF", 3) == 0) {
        *id = SICP_ID_ANY;
        return true;
    }
    *id = (digits[0] - '0') * 100 + (digits[1] - '0') * 10 + (digits[2] - '0');
    return isdigit(digits[0]) && isdigit(digits[1]) && isdigit(digits[2]) && *id <= SICP_ID_MAX;
}

bool sicp_frame_decode(const uint8_t bytes[SICP_FRAME_SIZE], struct sicp_frame *frame)
{
    int id = 0;
    if (bytes[0] != STX || bytes[AT_END] != ETX || !decode_id(bytes + AT_ID, &id)) {
        return false;
    }
    for (size_t i = AT_COMMAND; i < AT_MODE; i++) {
        if (!isupper(bytes[i]) && !isdigit(bytes[i])) {
            return false;
        }
    }
    uint8_t mode = bytes[AT_MODE];
    bool refusal = memcmp(bytes + AT_MODE, "ERROR", 5) == 0;
    if (mode != SICP_WRITE && mode != SICP_READ && mode != SICP_REPLY && !refusal) {
        return false;
    }
    *frame = sicp_frame_make(id, (const char *)bytes + AT_COMMAND, (enum sicp_mode)mode,
                             (const char *)bytes + AT_DATA);
    return true;
}

bool sicp_frame_is_request(const struct sicp_frame *frame)
{
    return frame->mode == SICP_WRITE || frame->mode == SICP_READ;
}

bool sicp_frame_concerns(const struct sicp_frame *reply, const struct sicp_frame *request)
{
    return (request->id == SICP_ID_ANY || reply->id == request->id) &&
           strcmp(reply->command, request->command) == 0;
}

struct sicp_frame_text sicp_frame_format(const struct sicp_frame *frame)
{
    uint8_t bytes[SICP_FRAME_SIZE];
    struct sicp_frame_text result = {{0}};
    char *end = result.text;
    sicp_frame_encode(frame, bytes);
    /* In a time, minutes and seconds can look like characters: show all three bytes alike. */
    bool time = bytes[AT_DATA] < ' ';
    for (size_t i = AT_ID; i < AT_END; i++) {
        bool in_time = time && i >= AT_DATA && i < AT_DATA + 3;
        if (isgraph(bytes[i]) && bytes[i] != '\\' && !in_time) {
            *end++ = (char)bytes[i];
        } else {
            end += snprintf(end, 5, "\\x%02x", bytes[i]);
        }
    }
    return result;
}

bool sicp_frame_parse(const char *text, struct sicp_frame *frame)
{
    uint8_t bytes[SICP_FRAME_SIZE] = {[0] = STX, [AT_END] = ETX};
    size_t at = AT_ID;
    for (; *text && at < AT_END; at++) {
        if (strncmp(text, "\\x", 2) == 0 && parse_hex_pair(text + 2, &bytes[at])) {
            text += 4;
        } else {
            bytes[at] = (uint8_t)*text++;
        }
    }
    return at == AT_END && !*text && sicp_frame_decode(bytes, frame);
}

usec_t sicp_frame_duration(int baud)
{
    return (SECONDS(SICP_FRAME_SIZE) * BITS_PER_BYTE + baud - 1) / baud;
}

bool sicp_reader_push(struct sicp_reader *reader, uint8_t byte, struct sicp_frame *frame)
{
    reader->window[reader->length++] = byte;
    if (reader->length == SICP_FRAME_SIZE && sicp_frame_decode(reader->window, frame)) {
        reader->length = 0;
        return true;
    }
    /* A real frame may have begun inside a broken one, so drop only up to the next STX. */
    while (reader->length == SICP_FRAME_SIZE || (reader->length && reader->window[0] != STX)) {
        memmove(reader->window, reader->window + 1, --reader->length);
        reader->noise++;
    }
    return false;
}

void sicp_reader_discard(struct sicp_reader *reader)
{
    reader->noise += reader->length;
    reader->length = 0;
}
