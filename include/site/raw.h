/* Work on a cable rather than on a device: any frame, and the Set ID. No topic leads here. */
#ifndef SICP2MQTT_SITE_RAW_H
#define SICP2MQTT_SITE_RAW_H

#include "site/observer.h"

/* From each of these `sender` gets one result, which has no path, perhaps before the call returns.
 */

/* The replies come as frames, and the result has only its outcome. Send no other until then. */
void site_send_raw(struct observer *sender, const struct site_chain *chain,
                   const struct sicp_frame *frame);

/* As chain_set_id(). The result's payload is payload_set_id(). */
void site_set_id(struct observer *sender, const struct site_chain *chain, int wanted);

/* For the chain's listener. */
void site_complete_raw(const struct chain_completion *completion);

#endif
