/* Requests that are commands. Each is held until the site gives its result, which is its answer. */
#ifndef SICP2MQTT_WEB_API_COMMANDS_H
#define SICP2MQTT_WEB_API_COMMANDS_H

#include "http/request.h"
#include "sse/sse.h"
#include "web/host.h"

/* Beyond this many at once, a command is busy. */
#define COMMANDS_MAX_WAITING 200

struct commands;

/* `host` and `streams` must outlive them. What a command has changed is streamed at once. */
struct commands *commands_new(const struct web_host *host, const struct streams *streams);

/* Answers those that still wait as unavailable. */
void commands_free(struct commands *commands);

/* `topic` must take commands. */
void commands_execute(struct commands *commands, struct http_request *request, const char *topic,
                      const char *payload, size_t length);

/* Whether a command would now be taken, and not refused as busy. */
bool commands_have_room(const struct commands *commands);

/* The same with its body; but if ?results= names a stream, that gets the result, and this 202. */
void commands_serve(struct commands *commands, struct http_request *request, const char *topic);

#endif
