/* The API's answers. Every failure has the shape of a result: a `status` and an `error`. */
#ifndef SICP2MQTT_WEB_BASE_RESPONSE_H
#define SICP2MQTT_WEB_BASE_RESPONSE_H

#include "chain/chain.h"
#include "http/request.h"
#include "util/json.h"

#define ANSWER_JSON "application/json"
#define ANSWER_TEXT "text/plain; charset=utf-8"

enum http_status answer_status_of(enum chain_outcome outcome);

/* Deletes `document`. */
void answer_json(struct http_request *request, enum http_status status, cJSON *document);

/* With status 200. */
void answer_text(struct http_request *request, const char *text);

/* These two are for the caller to add to. */
cJSON *answer_describe_success(void);
cJSON *answer_describe_failure(enum http_status status, const char *sentence);

void answer_failure(struct http_request *request, enum http_status status, const char *format, ...)
    PRINTF_LIKE(3);

/* For a request that lacks ?confirm=yes. */
void answer_danger(struct http_request *request, const char *danger);

#endif
