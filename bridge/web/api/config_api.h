/* The configuration file over HTTP. editor/ guards and writes it; a reload applies it. */
#ifndef SICP2MQTT_WEB_API_CONFIG_API_H
#define SICP2MQTT_WEB_API_CONFIG_API_H

#include "commands.h"

/* In bytes. Parsed, JSON may take forty times its length. */
#define FILE_MAX_EDITS_LENGTH 131072

/* Each of these answers the request. */
void file_show(const struct config *running, struct http_request *request);
void file_describe(const struct config *running, struct http_request *request);
void file_check(const struct config *running, struct http_request *request);

/* After a save, the request becomes the command to reload, and has that one's result. */
void file_replace(const struct config *running, struct commands *commands,
                  struct http_request *request);
void file_edit(const struct config *running, struct commands *commands,
               struct http_request *request);

#endif
