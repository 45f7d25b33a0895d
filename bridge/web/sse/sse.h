/* The open streams of events. Each follows the site at its reader's pace. */
#ifndef SICP2MQTT_WEB_SSE_SSE_H
#define SICP2MQTT_WEB_SSE_SSE_H

#include "auth/access.h"
#include "base/topics.h"
#include "loop/loop.h"
#include "site/observer.h"

#define STREAMS_MAX 32

struct streams;

/* `tree` and `access` must outlive them. A stream ends once `access` would no longer admit it. */
struct streams *streams_new(struct event_base *loop, const struct tree *tree,
                            struct access *access);

/* Tells each reader that the bridge is offline. */
void streams_free(struct streams *streams);

/* Makes the request a stream, or refuses it. */
void streams_open(struct streams *streams, struct http_request *request);

/* Sends at once what has been gathered, because somebody is waiting to see it. */
void streams_hurry(const struct streams *streams);

/* The observer whose results go to the newest stream with ?results=`token`. Either may be NULL. */
struct observer *streams_find_sender(const struct streams *streams, const char *token);

#endif
