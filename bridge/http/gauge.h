/*
 * Measures a request as it arrives, before the parser sees it. evhttp's own limits count neither
 * the number of headers nor the framing of a chunked body, and call a large head malformed.
 */
#ifndef SICP2MQTT_HTTP_GAUGE_H
#define SICP2MQTT_HTTP_GAUGE_H

#include "http/server.h"

/* Starts zeroed. */
struct gauge {
    size_t head; /* bytes, with the empty line that ends it */
    size_t body; /* all bytes after that */
    size_t lines;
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
