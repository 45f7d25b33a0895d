#include "request_limits.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LENGTH "Content-Length:"

/* Only to refuse early. A body whose length is missed here is measured as it comes. */
static void look_for_length(struct gauge *gauge, char byte)
{
    if (byte == '\n') {
        gauge->line[gauge->column] = '\0';
        gauge->column = 0;
        if (strncasecmp(gauge->line, LENGTH, strlen(LENGTH)) == 0) {
            long declared = strtol(gauge->line + strlen(LENGTH), NULL, 10);
            gauge->declared = declared > 0 ? (size_t)declared : 0;
        }
    } else if (gauge->column < sizeof gauge->line - 1) {
        gauge->line[gauge->column++] = byte;
    }
}

static void take_head_byte(struct gauge *gauge, char byte)
{
    gauge->head++;
    look_for_length(gauge, byte);
    if (byte == '\n' && gauge->place == GAUGE_IN_LINE) {
        gauge->lines++;
        gauge->place = GAUGE_AFTER_LINE;
    } else if (byte == '\n') {
        gauge->place = GAUGE_IN_BODY;
    } else if (byte == '\r' && gauge->place == GAUGE_AFTER_LINE) {
        gauge->place = GAUGE_AFTER_RETURN;
    } else {
        gauge->place = GAUGE_IN_LINE;
    }
}

void gauge_take(struct gauge *gauge, const char *bytes, size_t count)
{
    size_t taken = 0;
    while (taken < count && gauge->place != GAUGE_IN_BODY) {
        take_head_byte(gauge, bytes[taken++]);
    }
    gauge->body += count - taken;
}

enum http_status gauge_judge(const struct gauge *gauge, const struct http_limits *limits)
{
    if (gauge->head > limits->head || gauge->lines > 1 + HTTP_MAX_HEADER_LINES) {
        return HTTP_STATUS_HEAD_TOO_LARGE;
    }
    /* The framing of chunks may add a head's worth. Their content is judged once it is whole. */
    bool too_large = gauge->declared > limits->body || gauge->body > limits->body + limits->head;
    return too_large ? HTTP_STATUS_BODY_TOO_LARGE : HTTP_STATUS_OK;
}
