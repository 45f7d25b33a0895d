/* The routes that help with setting up. Each function answers the request. */
#ifndef SICP2MQTT_WEB_API_SETUP_API_H
#define SICP2MQTT_WEB_API_SETUP_API_H

#include "http/request.h"
#include "site/site.h"

/* Lists this machine's serial ports, each with the chain that is on it. */
void setup_api_ports(const struct site *site, struct http_request *request);
void setup_api_models(const struct site *site, struct http_request *request);

/* These print Home Assistant's YAML from the running site, so with the displays that it found. */
void setup_api_package(const struct site *site, struct http_request *request);
void setup_api_dashboard(const struct site *site, struct http_request *request);

#endif
