/* The table of routes. No route decides who may use it: auth/access.h has done that before. */
#ifndef SICP2MQTT_WEB_ROUTES_H
#define SICP2MQTT_WEB_ROUTES_H

#include "api/commands.h"
#include "api/line_api.h"
#include "auth/access.h"
#include "base/topics.h"
#include "sse/sse.h"

/* What the routes work with. */
struct routes_parts {
    const struct topics *topics;
    struct access *access;
    struct commands *commands;
    struct line_api *line_api;
    struct sse *sse;
};

/* Answers a request that was admitted by `pass`, or hands it to the part that will answer. */
void routes_serve(const struct routes_parts *parts, struct http_request *request,
                  enum access_pass pass);

#endif
