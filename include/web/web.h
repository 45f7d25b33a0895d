/*
 * The front end for HTTP, on `web.listen`: the site's topics and commands, and what a page needs
 * beside them. It needs no broker, and follows reloads by itself.
 */
#ifndef SICP2MQTT_WEB_WEB_H
#define SICP2MQTT_WEB_WEB_H

#include "loop/loop.h"
#include "web/host.h"

struct web;

/* `host` must outlive it, and is not called before the loop runs. Returns NULL on an error. */
struct web *web_new(struct event_base *loop, const struct web_host *host, struct address address,
                    struct error *error);

/* The address that it is bound to, in numbers. */
const struct address *web_address(const struct web *web);

/* Answers the commands that still wait, and ends the streams. Takes NULL. */
void web_free(struct web *web);

#endif
