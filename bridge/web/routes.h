/* The table of routes. None of them decides who may use it: access.h has done that. */
#ifndef SICP2MQTT_WEB_ROUTES_H
#define SICP2MQTT_WEB_ROUTES_H

#include "api/commands.h"
#include "api/raw_frames.h"
#include "api/set_ids.h"
#include "auth/access.h"
#include "base/topics.h"
#include "sse/sse.h"

/* What the routes work with. */
struct routes_parts {
    const struct tree *tree;
    struct access *access;
    struct commands *commands;
    struct raw_frames *raw_frames;
    struct set_ids *set_ids;
    struct streams *streams;
};

/* Answers a request that `pass` has let in, or hands it to the part that will. */
void routes_serve(const struct routes_parts *parts, struct http_request *request,
                  enum access_pass pass);

#endif
