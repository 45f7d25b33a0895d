/* Any frame, sent on a chain between its other work. No topic leads here. */
#ifndef SICP2MQTT_SITE_RAW_H
#define SICP2MQTT_SITE_RAW_H

#include "site/follower.h"

/*
 * `sender` sees the replies as frames, and then gets one result, perhaps before this returns. That
 * has only its outcome. The caller then wakes the lines, and sends no other until it has come.
 */
void site_send_raw(struct follower *sender, const struct site_chain *chain,
                   const struct sicp_frame *frame);

/* For the chain's listener. */
void site_complete_raw(const struct chain_completion *completion);

#endif
