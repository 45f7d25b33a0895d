#include "response.h"

#include "util/text.h"

#include <stdlib.h>
#include <string.h>

static const char *word_for(enum http_status status)
{
    switch (status) {
    case HTTP_STATUS_UNAUTHORIZED:
        return "unauthorized";
    case HTTP_STATUS_FORBIDDEN:
        return "forbidden";
    case HTTP_STATUS_NOT_FOUND:
        return "unknown";
    case HTTP_STATUS_CONFLICT:
        return "refused";
    case HTTP_STATUS_PRECONDITION_FAILED:
        return "outdated";
    case HTTP_STATUS_TOO_MANY:
        return "busy";
    case HTTP_STATUS_FAILED:
        return "failed";
    case HTTP_STATUS_UNAVAILABLE:
        return "unavailable";
    default:
        return "invalid";
    }
}

enum http_status response_status_of(enum chain_outcome outcome)
{
    switch (outcome) {
    case CHAIN_OK:
        return HTTP_STATUS_OK;
    case CHAIN_INVALID:
        return HTTP_STATUS_BAD_REQUEST;
    case CHAIN_REFUSED:
    case CHAIN_SUPERSEDED:
        return HTTP_STATUS_CONFLICT;
    case CHAIN_TIMEOUT:
        return HTTP_STATUS_TIMEOUT;
    case CHAIN_UNAVAILABLE:
    case CHAIN_BUSY:
        break;
    }
    return HTTP_STATUS_UNAVAILABLE;
}

void response_json(struct http_request *request, enum http_status status, cJSON *document)
{
    char *body = json_finish(document);
    http_answer(request, status, RESPONSE_JSON_TYPE, body, strlen(body));
    free(body);
}

void response_text(struct http_request *request, const char *text)
{
    http_answer(request, HTTP_STATUS_OK, RESPONSE_TEXT_TYPE, text, strlen(text));
}

void response_result(struct http_request *request, const struct observer_result *result)
{
    http_answer(request, response_status_of(result->outcome), RESPONSE_JSON_TYPE, result->payload,
                strlen(result->payload));
}

cJSON *response_describe_success(void)
{
    cJSON *success = cJSON_CreateObject();
    cJSON_AddStringToObject(success, "status", "ok");
    return success;
}

cJSON *response_describe_failure(enum http_status status, const char *sentence)
{
    cJSON *failure = cJSON_CreateObject();
    cJSON_AddStringToObject(failure, "status", word_for(status));
    cJSON_AddStringToObject(failure, "error", sentence);
    return failure;
}

void response_failure(struct http_request *request, enum http_status status, const char *format,
                      ...)
{
    struct error error;
    va_list arguments;
    va_start(arguments, format);
    text_format_list(error.text, sizeof error.text, format, arguments);
    va_end(arguments);
    response_json(request, status, response_describe_failure(status, error.text));
}

void response_danger(struct http_request *request, const char *danger)
{
    struct error error;
    error_set(&error, "%s; add ?confirm=yes if you mean it", danger);
    cJSON *failure = response_describe_failure(HTTP_STATUS_BAD_REQUEST, error.text);
    cJSON_AddStringToObject(failure, "danger", danger);
    response_json(request, HTTP_STATUS_BAD_REQUEST, failure);
}

void response_stopping(struct http_request *request)
{
    if (request) {
        response_failure(request, HTTP_STATUS_UNAVAILABLE, "the bridge is stopping");
    }
}
