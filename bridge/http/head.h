/* The status line and headers of an answer. */
#ifndef SICP2MQTT_HTTP_HEAD_H
#define SICP2MQTT_HTTP_HEAD_H

#include "http/request.h"
#include "util/text.h"

#define HEAD_ENDLESS SIZE_MAX /* as a length: the body ends with the connection */

/* `headers` is whole lines, or NULL. */
void head_write(struct text *answer, enum http_status status, const char *type, size_t length,
                const char *headers);

#endif
