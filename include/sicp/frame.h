/*
 * SICP frames, and how they are cut out of a stream of bytes. Every frame has 13:
 *
 *     request  0x0F  I I I  C C C  W|R  D D D D  0x0D     001PWRWOFF0
 *     reply    0x0F  I I I  C C C   #   D D D D  0x0D     001PWR#OFF#
 *     refusal  0x0F  I I I  C C C   E   R R O R  0x0D     001PWRERROR
 *
 * I is the Set ID, C the command and D the data. There is no checksum. The first byte is 0x0F,
 * not ASCII's STX. A time of day travels as raw bytes, so 13:15:00 puts both delimiters and a NUL
 * inside a frame: only the length tells where a frame ends.
 */
#ifndef SICP2MQTT_SICP_FRAME_H
#define SICP2MQTT_SICP_FRAME_H

#include "util/common.h"

enum {
    SICP_FRAME_SIZE = 13,
    SICP_BODY_SIZE = 11, /* without the delimiters */
    SICP_COMMAND_SIZE = 3,
    SICP_DATA_SIZE = 4,
    SICP_CODE_SIZE = 3, /* of an option's code, at the start of the data */
};

enum {
    SICP_ID_ANY = -1,     /* sent as FFF: reads or writes the ID of a lone display */
    SICP_ID_WILDCARD = 0, /* every display obeys, and none replies */
    SICP_ID_MAX = 100,
};

enum sicp_mode {
    SICP_WRITE = 'W',
    SICP_READ = 'R',
    SICP_REPLY = '#',
    SICP_REFUSAL = 'E',
};

struct sicp_frame {
    int id;
    char command[SICP_COMMAND_SIZE + 1];
    enum sicp_mode mode;
    uint8_t data[SICP_DATA_SIZE];
};

/* `command` has three characters and `data` four. */
struct sicp_frame sicp_frame_make(int id, const char *command, enum sicp_mode mode,
                                  const char *data);
void sicp_frame_encode(const struct sicp_frame *frame, uint8_t bytes[SICP_FRAME_SIZE]);

/* Returns false if the bytes are no well-formed frame. */
bool sicp_frame_decode(const uint8_t bytes[SICP_FRAME_SIZE], struct sicp_frame *frame);

bool sicp_frame_is_request(const struct sicp_frame *frame);

/* Whether `reply` comes from the display that `request` went to, for the same command. */
bool sicp_frame_concerns(const struct sicp_frame *reply, const struct sicp_frame *request);

/* A frame's body as people write it, with \xNN for each byte that is not printable. */
struct sicp_frame_text {
    char text[SICP_BODY_SIZE * 4 + 1];
};
struct sicp_frame_text sicp_frame_format(const struct sicp_frame *frame);
bool sicp_frame_parse(const char *text, struct sicp_frame *frame);

/* How long a frame occupies a line at `baud`, 8N1. */
usec_t sicp_frame_duration(int baud);

/* Finds frames among noise. Starts zeroed. */
struct sicp_reader {
    uint8_t window[SICP_FRAME_SIZE];
    size_t length;  /* bytes of what may become a frame */
    uint64_t noise; /* bytes dropped so far */
};

/* Returns true, and fills `frame`, if `byte` completes one. */
bool sicp_reader_push(struct sicp_reader *reader, uint8_t byte, struct sicp_frame *frame);

/* Drops an unfinished frame, and counts its bytes as noise. */
void sicp_reader_discard(struct sicp_reader *reader);

#endif
