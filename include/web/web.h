/*
 * The front end for HTTP, on `web.listen`. It serves the site's topics and commands, the page, and
 * the routes that the page needs. It needs no broker, and follows reloads by itself.
 */
#ifndef SICP2MQTT_WEB_WEB_H
#define SICP2MQTT_WEB_WEB_H

#include "loop/loop.h"
#include "web/host.h"

struct web;

/* `host` must outlive the result, and is not called before the loop runs. NULL means an error. */
struct web *web_new(struct event_base *loop, const struct web_host *host, struct address address,
                    struct error *error);

/* Returns the address that the server is bound to, in numbers. */
const struct address *web_address(const struct web *web);

/* Answers the commands that still wait, and ends the streams. `web` may be NULL. */
void web_free(struct web *web);

#endif
