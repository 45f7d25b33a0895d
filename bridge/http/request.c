#include "connection.h"
#include "util/memory.h"

#include <event2/keyvalq_struct.h>
#include <stdlib.h>
#include <string.h>

#define ENDLESS SIZE_MAX /* as a length: the body ends with the connection */

const char *const http_method_names[] = {"", "GET", "POST", "PUT", "PATCH", "DELETE"};

const char *http_reason_of(enum http_status status)
{
    switch (status) {
    case HTTP_STATUS_OK:
        return "OK";
    case HTTP_STATUS_ACCEPTED:
        return "Accepted";
    case HTTP_STATUS_NOT_MODIFIED:
        return "Not Modified";
    case HTTP_STATUS_BAD_REQUEST:
        return "Bad Request";
    case HTTP_STATUS_UNAUTHORIZED:
        return "Unauthorized";
    case HTTP_STATUS_FORBIDDEN:
        return "Forbidden";
    case HTTP_STATUS_NOT_FOUND:
        return "Not Found";
    case HTTP_STATUS_NOT_ALLOWED:
        return "Method Not Allowed";
    case HTTP_STATUS_CONFLICT:
        return "Conflict";
    case HTTP_STATUS_PRECONDITION_FAILED:
        return "Precondition Failed";
    case HTTP_STATUS_BODY_TOO_LARGE:
        return "Content Too Large";
    case HTTP_STATUS_PRECONDITION_REQUIRED:
        return "Precondition Required";
    case HTTP_STATUS_TOO_MANY:
        return "Too Many Requests";
    case HTTP_STATUS_HEAD_TOO_LARGE:
        return "Request Header Fields Too Large";
    case HTTP_STATUS_FAILED:
        return "Internal Server Error";
    case HTTP_STATUS_UNAVAILABLE:
        return "Service Unavailable";
    case HTTP_STATUS_TIMEOUT:
        return "Gateway Timeout";
    }
    return "";
}

static struct evhttp_request *parsed_of(const struct http_request *request)
{
    return ((const struct http_connection *)request)->parsed;
}

const char *http_header(const struct http_request *request, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(parsed_of(request)), name);
}

/* After success, the caller clears `parameters`. */
static bool parse_query(const struct http_request *request, struct evkeyvalq *parameters)
{
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(parsed_of(request)));
    return evhttp_parse_query_str(query ? query : "", parameters) == 0;
}

bool http_query_is_valid(const struct http_request *request)
{
    struct evkeyvalq parameters;
    bool is_valid = parse_query(request, &parameters);
    if (is_valid) {
        evhttp_clear_headers(&parameters);
    }
    return is_valid;
}

char *http_query(const struct http_request *request, const char *name)
{
    struct evkeyvalq parameters;
    if (!parse_query(request, &parameters)) {
        return NULL;
    }
    const char *value = evhttp_find_header(&parameters, name);
    char *copy = value ? memory_copy_string(value) : NULL;
    evhttp_clear_headers(&parameters);
    return copy;
}

bool http_query_equals(const struct http_request *request, const char *name, const char *value)
{
    char *given = http_query(request, name);
    bool equals = text_equals(given, value);
    free(given);
    return equals;
}

static void remove_header(struct text *headers, const char *name)
{
    char *line = headers->data;
    while (line && *line) {
        char *next = strchr(line, '\n') + 1;
        if (text_equals_bytes(name, line, strcspn(line, ":"))) {
            memmove(line, next, strlen(next) + 1);
            headers->length -= (size_t)(next - line);
            return;
        }
        line = next;
    }
}

void http_add_header(struct http_request *request, const char *name, const char *format, ...)
{
    char value[512];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(value, sizeof value, format, arguments);
    va_end(arguments);
    if (!text_has_control_character(value)) {
        struct text *headers = &((struct http_connection *)request)->headers;
        remove_header(headers, name);
        text_append(headers, "%s: %s\r\n", name, value);
    }
}

/* Returns whether a body may follow. */
static bool send_head(struct http_connection *connection, enum http_status status, const char *type,
                      size_t length)
{
    struct text head = {0};
    text_append(&head, "HTTP/1.1 %d %s\r\nContent-Type: %s\r\n", (int)status,
                http_reason_of(status), type);
    if (length != ENDLESS) {
        text_append(&head, "Content-Length: %zu\r\n", length);
    }
    text_append(&head, "%sConnection: close\r\n\r\n",
                connection->headers.data ? connection->headers.data : "");
    connection_write(connection, head.data, head.length);
    free(head.data);
    return !connection->parsed || evhttp_request_get_command(connection->parsed) != EVHTTP_REQ_HEAD;
}

void http_answer(struct http_request *request, enum http_status status, const char *type,
                 const char *body, size_t length)
{
    struct http_connection *connection = (struct http_connection *)request;
    if (send_head(connection, status, type, length) && length &&
        status != HTTP_STATUS_NOT_MODIFIED) {
        connection_write(connection, body, length);
    }
    connection_finish(connection);
}

bool http_stream_start(struct http_request *request, const char *type,
                       struct http_stream_listener listener)
{
    struct http_connection *connection = (struct http_connection *)request;
    if (!send_head(connection, HTTP_STATUS_OK, type, ENDLESS)) {
        connection_finish(connection);
        return false;
    }
    connection_start_stream(connection, listener);
    return true;
}

void http_stream_write(struct http_request *request, const char *bytes, size_t length)
{
    connection_write((struct http_connection *)request, bytes, length);
}

size_t http_stream_backlog(const struct http_request *request)
{
    return connection_backlog((const struct http_connection *)request);
}

void http_stream_end(struct http_request *request)
{
    connection_finish((struct http_connection *)request);
}
