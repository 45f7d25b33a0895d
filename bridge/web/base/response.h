/* The API's responses. Every failure has the shape of a result: a `status` and an `error`. */
#ifndef SICP2MQTT_WEB_BASE_RESPONSE_H
#define SICP2MQTT_WEB_BASE_RESPONSE_H

#include "chain/chain.h"
#include "http/request.h"
#include "site/observer.h"
#include "util/json.h"

#define RESPONSE_JSON_TYPE "application/json"
#define RESPONSE_TEXT_TYPE "text/plain; charset=utf-8"

enum http_status response_status_of(enum chain_outcome outcome);

/* Answers with `document`, and deletes it. */
void response_json(struct http_request *request, enum http_status status, cJSON *document);

/* Answers with status 200. */
void response_text(struct http_request *request, const char *text);

/* Answers with a command's result, under the HTTP status that its outcome stands for. */
void response_result(struct http_request *request, const struct observer_result *result);

/* These two return a body that the caller adds to, and passes to response_json(). */
cJSON *response_describe_success(void);
cJSON *response_describe_failure(enum http_status status, const char *sentence);

void response_failure(struct http_request *request, enum http_status status, const char *format,
                      ...) PRINTF_LIKE(3);

/* Refuses a dangerous request that lacks ?confirm=yes. */
void response_danger(struct http_request *request, const char *danger);

/* Tells a waiting request that the bridge is stopping. Does nothing if `request` is NULL. */
void response_stopping(struct http_request *request);

#endif
