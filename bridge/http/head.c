#include "head.h"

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

void head_write(struct text *answer, enum http_status status, const char *type, size_t length,
                const char *headers)
{
    text_append(answer, "HTTP/1.1 %d %s\r\nContent-Type: %s\r\n", (int)status,
                http_reason_of(status), type);
    if (length != HEAD_ENDLESS) {
        text_append(answer, "Content-Length: %zu\r\n", length);
    }
    text_append(answer, "%sConnection: close\r\n\r\n", headers ? headers : "");
}
