/* The table of routes. None of them decides who may use it: access.h has done that. */
#ifndef SICP2MQTT_WEB_ROUTES_H
#define SICP2MQTT_WEB_ROUTES_H

#include "access.h"
#include "commands.h"
#include "raw_frames.h"
#include "set_ids.h"
#include "streams.h"
#include "tree.h"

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
