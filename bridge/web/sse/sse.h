/* The open streams of server-sent events. Each follows the site at its reader's pace. */
#ifndef SICP2MQTT_WEB_SSE_SSE_H
#define SICP2MQTT_WEB_SSE_SSE_H

#include "auth/access.h"
#include "base/topics.h"
#include "loop/loop.h"
#include "site/observer.h"

#define SSE_MAX_STREAMS 32

struct sse;

/* `topics` and `access` must outlive the result. A stream ends once it is no longer admitted. */
struct sse *sse_new(struct event_base *loop, const struct topics *topics, struct access *access);

/* Tells each reader that the bridge is offline, and ends the streams. */
void sse_free(struct sse *sse);

/* Makes the request a stream, or refuses it. */
void sse_open(struct sse *sse, struct http_request *request);

/* Sends the gathered changes without further delay, because somebody is waiting to see them. */
void sse_flush_all(const struct sse *sse);

/*
 * Returns the observer whose results go to the newest stream with ?results=`token`. Returns NULL if
 * there is no such stream, or if `token` is NULL.
 */
struct observer *sse_find_observer(const struct sse *sse, const char *token);

#endif
