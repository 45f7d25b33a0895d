/* A typed frame, sent with the guards of the command line, and answered with its replies. */
#ifndef SICP2MQTT_WEB_API_RAW_FRAMES_H
#define SICP2MQTT_WEB_API_RAW_FRAMES_H

#include "http/request.h"
#include "web/host.h"

struct raw_frames;

/* `host` must outlive them. */
struct raw_frames *raw_frames_new(const struct web_host *host);

/* Answers a request that still waits as unavailable. */
void raw_frames_free(struct raw_frames *raw);

/* The request's body is the frame, for the device of a chain. One at a time, on all chains. */
void raw_frames_send(struct raw_frames *raw, const struct device *chain,
                     struct http_request *request);

#endif
