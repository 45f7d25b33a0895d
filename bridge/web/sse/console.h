/*
 * Describes a chain's frames, with their meaning and timing, for one reader of the page's console.
 */
#ifndef SICP2MQTT_WEB_SSE_CONSOLE_H
#define SICP2MQTT_WEB_SSE_CONSOLE_H

#include "site/site.h"

/* Starts zeroed, but for `began`. */
struct sse_console {
    usec_t began;
    struct sicp_frame request; /* the last that was sent */
    usec_t requested_at;       /* or 0 */
    unsigned missed;           /* frames since the last that was described */
};

/* Call this for every frame, also for one that the reader has no room for. */
void console_count(struct sse_console *console, const struct sicp_frame *frame, bool sent,
                   usec_t now);

/* Returns the payload for the frame that was just counted. The caller deletes it. */
cJSON *console_describe(struct sse_console *console, const struct site_chain *chain,
                        const struct sicp_frame *frame, bool sent, usec_t now);

#endif
