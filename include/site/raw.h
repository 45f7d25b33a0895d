/* Work on a line rather than on a device: a raw frame, and the Set ID. MQTT offers neither. */
#ifndef SICP2MQTT_SITE_RAW_H
#define SICP2MQTT_SITE_RAW_H

#include "site/observer.h"

/* As sicp_raw_danger(), but also for what the frame means on this chain. */
const char *site_raw_danger(const struct site_chain *chain, const struct sicp_frame *frame);

/* From each of these `sender` gets one result, which has no path, perhaps before the call returns.
 */

/* Replies come to the listener's `frame`. Send no other raw frame until the result has come. */
void site_send_raw(struct observer *sender, const struct site_chain *chain,
                   const struct sicp_frame *frame);

/* Does what chain_set_id() does. The result's payload is payload_set_id(). */
void site_set_id(struct observer *sender, const struct site_chain *chain, int wanted);

/* reload/chain_listener.c calls this when either kind of work has ended. */
void site_complete_raw(const struct chain_completion *completion);

#endif
