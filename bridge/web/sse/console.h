/* A chain's frames for one reader, with their meaning and timing. */
#ifndef SICP2MQTT_WEB_SSE_CONSOLE_H
#define SICP2MQTT_WEB_SSE_CONSOLE_H

#include "site/site.h"

/* Starts zeroed, but for `began`. */
struct console {
    usec_t began;
    struct sicp_frame request; /* the last that was sent */
    usec_t requested_at;       /* or 0 */
    unsigned missed;           /* frames since the last that was described */
};

/* Take every frame, also one for which the reader has no room. */
void console_take(struct console *console, const struct sicp_frame *frame, bool sent, usec_t now);

/* The payload for the frame that was just taken. The caller deletes it. */
cJSON *console_describe(struct console *console, const struct site_chain *chain,
                        const struct sicp_frame *frame, bool sent, usec_t now);

#endif
