/* The YAML for Home Assistant, made from the running site, and so with the displays it has found.
 */
#ifndef SICP2MQTT_WEB_API_PRINTOUTS_H
#define SICP2MQTT_WEB_API_PRINTOUTS_H

#include "http/request.h"
#include "site/site.h"

/* Both answer the request. */
void printouts_show_package(const struct site *site, struct http_request *request);
void printouts_show_dashboard(const struct site *site, struct http_request *request);

#endif
