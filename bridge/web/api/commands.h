/* Requests that are commands. Each is held until the site gives its result, which is the answer. */
#ifndef SICP2MQTT_WEB_API_COMMANDS_H
#define SICP2MQTT_WEB_API_COMMANDS_H

#include "http/request.h"
#include "sse/sse.h"

/* While this many requests wait, a further command is refused as busy. */
#define COMMANDS_MAX_WAITING 200

struct commands;

/* `site` and `sse` must outlive the result. A command's changes are streamed when it ends. */
struct commands *commands_new(struct site *site, const struct sse *sse);

/* Answers the requests that still wait as unavailable. */
void commands_free(struct commands *commands);

/* Executes a command, and answers the request with its result. `topic` must be a command topic. */
void commands_execute(struct commands *commands, struct http_request *request, const char *topic,
                      const char *payload, size_t length);

/* Whether a command would now be taken, and not refused as busy. */
bool commands_have_room(const struct commands *commands);

/*
 * Executes the request's body as a command. If ?results= names an open stream, the request is
 * answered with 202 at once, and the result goes to that stream.
 */
void commands_serve(struct commands *commands, struct http_request *request, const char *topic);

#endif
