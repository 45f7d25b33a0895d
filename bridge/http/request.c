#include "connection.h"
#include "head.h"
#include "util/memory.h"

#include <event2/keyvalq_struct.h>
#include <stdlib.h>
#include <string.h>

const char *const http_method_names[] = {"", "GET", "POST", "PUT", "PATCH", "DELETE"};

static struct evhttp_request *parsed_of(const struct http_request *request)
{
    return ((const struct connection *)request)->parsed;
}

const char *http_header(const struct http_request *request, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(parsed_of(request)), name);
}

char *http_query(const struct http_request *request, const char *name)
{
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(parsed_of(request)));
    struct evkeyvalq parameters;
    if (!query || evhttp_parse_query_str(query, &parameters) != 0) {
        return NULL;
    }
    const char *value = evhttp_find_header(&parameters, name);
    char *copy = value ? memory_copy_string(value) : NULL;
    evhttp_clear_headers(&parameters);
    return copy;
}

bool http_query_is_yes(const struct http_request *request, const char *name)
{
    char *word = http_query(request, name);
    bool is_yes = text_equals(word, "yes");
    free(word);
    return is_yes;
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
        struct text *headers = &((struct connection *)request)->headers;
        remove_header(headers, name);
        text_append(headers, "%s: %s\r\n", name, value);
    }
}

/* Returns whether a body may follow. */
static bool send_head(struct connection *connection, enum http_status status, const char *type,
                      size_t length)
{
    struct text head = {0};
    head_write(&head, status, type, length, connection->headers.data);
    connection_write(connection, head.data, head.length);
    free(head.data);
    return !connection->parsed || evhttp_request_get_command(connection->parsed) != EVHTTP_REQ_HEAD;
}

void http_answer(struct http_request *request, enum http_status status, const char *type,
                 const char *body, size_t length)
{
    struct connection *connection = (struct connection *)request;
    if (send_head(connection, status, type, length) && length &&
        status != HTTP_STATUS_NOT_MODIFIED) {
        connection_write(connection, body, length);
    }
    connection_finish(connection);
}

bool http_stream_start(struct http_request *request, const char *type,
                       struct http_stream_listener listener)
{
    struct connection *connection = (struct connection *)request;
    if (!send_head(connection, HTTP_STATUS_OK, type, HEAD_ENDLESS)) {
        connection_finish(connection);
        return false;
    }
    connection_start_stream(connection, listener);
    return true;
}

void http_stream_write(struct http_request *request, const char *bytes, size_t length)
{
    connection_write((struct connection *)request, bytes, length);
}

size_t http_stream_backlog(const struct http_request *request)
{
    return connection_backlog((const struct connection *)request);
}

void http_stream_end(struct http_request *request)
{
    connection_finish((struct connection *)request);
}
