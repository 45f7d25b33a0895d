/* A request that has arrived whole, and the ways to answer it. No function blocks or calls back. */
#ifndef SICP2MQTT_HTTP_REQUEST_H
#define SICP2MQTT_HTTP_REQUEST_H

#include "util/common.h"

/* A stream is ended if its reader takes nothing for this long. */
#define HTTP_STREAM_STALL_LIMIT SECONDS(10)

enum http_status {
    HTTP_STATUS_OK = 200,
    HTTP_STATUS_ACCEPTED = 202,
    HTTP_STATUS_NOT_MODIFIED = 304,
    HTTP_STATUS_BAD_REQUEST = 400,
    HTTP_STATUS_UNAUTHORIZED = 401,
    HTTP_STATUS_FORBIDDEN = 403,
    HTTP_STATUS_NOT_FOUND = 404,
    HTTP_STATUS_NOT_ALLOWED = 405,
    HTTP_STATUS_CONFLICT = 409,
    HTTP_STATUS_PRECONDITION_FAILED = 412,
    HTTP_STATUS_BODY_TOO_LARGE = 413,
    HTTP_STATUS_PRECONDITION_REQUIRED = 428,
    HTTP_STATUS_TOO_MANY = 429,
    HTTP_STATUS_HEAD_TOO_LARGE = 431,
    HTTP_STATUS_FAILED = 500,
    HTTP_STATUS_UNAVAILABLE = 503,
    HTTP_STATUS_TIMEOUT = 504,
};
const char *http_reason_of(enum http_status status); /* as in the status line */

enum http_method {
    HTTP_METHOD_OTHER,
    HTTP_METHOD_GET, /* also HEAD, for which the server leaves the body out */
    HTTP_METHOD_POST,
    HTTP_METHOD_PUT,
    HTTP_METHOD_PATCH,
    HTTP_METHOD_DELETE,
};
extern const char *const http_method_names[];

/* A request lasts until it is answered or its stream ends, even if the client leaves earlier. */
struct http_request {
    enum http_method method;
    const char *path; /* decoded, without the query: UTF-8 with no control character */
    const char *peer; /* the address at the other end of the socket, in numbers */
    const char *body; /* with a NUL after it; only until the handler returns */
    size_t length;
};

/* Returns the value of the first header of that name, or NULL. */
const char *http_header(const struct http_request *request, const char *name);

/* Returns the decoded value of a query parameter, which the caller frees, or NULL. */
char *http_query(const struct http_request *request, const char *name);
bool http_query_equals(const struct http_request *request, const char *name, const char *value);

/* False if the query cannot be split into parameters, which then all count as left out. */
bool http_query_is_valid(const struct http_request *request);

/*
 * Adds a header to the coming answer, in place of an earlier one of exactly that name. A header
 * whose value has a control character is left out.
 */
void http_add_header(struct http_request *request, const char *name, const char *format, ...)
    PRINTF_LIKE(3);

/* With status 304, the headers describe the body, but the body is not sent. */
void http_answer(struct http_request *request, enum http_status status, const char *type,
                 const char *body, size_t length);

/* ---- Streams: answers without an end ---- */

/* The callbacks are called from the loop. */
struct http_stream_listener {
    void *context;
    void (*drained)(void *context); /* the backlog is 0 again */
    void (*ended)(void *context);   /* the client left or was dropped, and the request is gone */
};

/* Returns false for a HEAD request, which has then had its whole answer. */
bool http_stream_start(struct http_request *request, const char *type,
                       struct http_stream_listener listener);

/* The server buffers any amount, so the writer must hold back while the backlog is large. */
void http_stream_write(struct http_request *request, const char *bytes, size_t length);
size_t http_stream_backlog(const struct http_request *request);

/* Ends the stream. The backlog is still sent, but the listener is not called again. */
void http_stream_end(struct http_request *request);

#endif
