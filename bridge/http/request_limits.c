#include "request_limits.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LENGTH "Content-Length:"

/* Content-Length serves only to refuse early. Every body is also measured as it arrives. */
static void look_for_length(struct request_size *size, char byte)
{
    if (byte == '\n') {
        size->line[size->column] = '\0';
        size->column = 0;
        if (strncasecmp(size->line, LENGTH, strlen(LENGTH)) == 0) {
            long declared = strtol(size->line + strlen(LENGTH), NULL, 10);
            size->declared = declared > 0 ? (size_t)declared : 0;
        }
    } else if (size->column < sizeof size->line - 1) {
        size->line[size->column++] = byte;
    }
}

static void add_head_byte(struct request_size *size, char byte)
{
    size->head++;
    look_for_length(size, byte);
    if (byte == '\n' && size->place == REQUEST_IN_LINE) {
        size->lines++;
        size->place = REQUEST_AFTER_LINE;
    } else if (byte == '\n') {
        size->place = REQUEST_IN_BODY;
    } else if (byte == '\r' && size->place == REQUEST_AFTER_LINE) {
        size->place = REQUEST_AFTER_RETURN;
    } else {
        size->place = REQUEST_IN_LINE;
    }
}

void request_size_add(struct request_size *size, const char *bytes, size_t count)
{
    size_t done = 0;
    while (done < count && size->place != REQUEST_IN_BODY) {
        add_head_byte(size, bytes[done++]);
    }
    size->body += count - done;
}

enum http_status request_limits_check(const struct request_size *size,
                                      const struct http_limits *limits)
{
    if (size->head > limits->head || size->lines > 1 + HTTP_MAX_HEADER_LINES) {
        return HTTP_STATUS_HEAD_TOO_LARGE;
    }
    /* The framing of chunks may add a head's worth. server.c checks the body itself when whole. */
    bool too_large = size->declared > limits->body || size->body > limits->body + limits->head;
    return too_large ? HTTP_STATUS_BODY_TOO_LARGE : HTTP_STATUS_OK;
}
