#include "gauge.h"

static void take_head_byte(struct gauge *gauge, char byte)
{
    gauge->head++;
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
    /* The parser holds the content to the limit. The framing of chunks may add a head's worth. */
    return gauge->body > limits->body + limits->head ? HTTP_STATUS_BODY_TOO_LARGE : HTTP_STATUS_OK;
}
