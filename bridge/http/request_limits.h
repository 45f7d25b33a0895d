/*
 * Measures a request as it arrives, before the parser sees it. evhttp's own limits count neither
 * the number of headers nor the framing of a chunked body, call a large head malformed, and
 * refuse with a page of HTML.
 */
#ifndef SICP2MQTT_HTTP_REQUEST_LIMITS_H
#define SICP2MQTT_HTTP_REQUEST_LIMITS_H

#include "http/server.h"

/* Starts zeroed. */
struct gauge {
    size_t head; /* bytes, with the empty line that ends it */
    size_t body; /* all bytes after that */
    size_t lines;
    size_t declared; /* the body's length, if the head gives one */
    char line[48];   /* the start of the present one, to find that in */
    size_t column;
    enum {
        GAUGE_IN_LINE,
        GAUGE_AFTER_LINE,
        GAUGE_AFTER_RETURN,
        GAUGE_IN_BODY
    } place;
};

void gauge_take(struct gauge *gauge, const char *bytes, size_t count);

/* HTTP_STATUS_OK while the request is within the limits, or else the status that refuses it. */
enum http_status gauge_judge(const struct gauge *gauge, const struct http_limits *limits);

#endif
