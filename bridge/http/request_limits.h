/*
 * Measures a request as it arrives, before the parser sees it. evhttp's own limits count neither
 * the number of headers nor the framing of a chunked body, call a large head malformed, and
 * refuse with a page of HTML.
 */
#ifndef SICP2MQTT_HTTP_REQUEST_LIMITS_H
#define SICP2MQTT_HTTP_REQUEST_LIMITS_H

#include "http/server.h"

/* How much of a request has arrived. Starts zeroed. */
struct request_size {
    size_t head; /* bytes, with the empty line that ends it */
    size_t body; /* all bytes after that */
    size_t lines;
    size_t declared; /* the body's length, if the head gives one */
    char line[48];   /* the start of the present line, for finding Content-Length */
    size_t column;
    enum {
        REQUEST_IN_LINE,
        REQUEST_AFTER_LINE,
        REQUEST_AFTER_RETURN,
        REQUEST_IN_BODY
    } place;
};

void request_size_add(struct request_size *size, const char *bytes, size_t count);

/* Returns HTTP_STATUS_OK while the request is within the limits, or else the refusing status. */
enum http_status request_limits_check(const struct request_size *size,
                                      const struct http_limits *limits);

#endif
