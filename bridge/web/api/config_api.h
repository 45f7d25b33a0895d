/* The routes of the configuration file. editor/ checks and writes it, and a reload applies it. */
#ifndef SICP2MQTT_WEB_API_CONFIG_API_H
#define SICP2MQTT_WEB_API_CONFIG_API_H

#include "commands.h"

/* Each of these answers the request. */
void config_api_show(const struct site *site, struct http_request *request);
void config_api_describe(const struct site *site, struct http_request *request);
void config_api_check(const struct site *site, struct http_request *request);

/* After a save, these two execute the command to reload, and answer with its result. */
void config_api_replace(const struct config *running, struct commands *commands,
                        struct http_request *request);
void config_api_edit(const struct config *running, struct commands *commands,
                     struct http_request *request);

#endif
