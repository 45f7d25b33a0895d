/* The routes of the history and the report. Each answers later, when the database has. */
#ifndef SICP2MQTT_WEB_API_HISTORY_API_H
#define SICP2MQTT_WEB_API_HISTORY_API_H

#include "http/request.h"
#include "web/host.h"

void history_api_events(const struct web_host *host, struct http_request *request);
void history_api_report(const struct web_host *host, struct http_request *request);

#endif
