/*
 * Reads what an earlier run left retained, before anything is published over it. It goes a chain at
 * a time, because a broker drops what exceeds its queue for one client.
 */
#ifndef SICP2MQTT_MQTT_READBACK_H
#define SICP2MQTT_MQTT_READBACK_H

#include "client.h"
#include "mirror.h"

/* Starts zeroed. */
struct readback {
    size_t step;
    bool subscribed;
    bool done;
};

/* Call it whenever the client is in step, until `done`. Hand messages to mirror_recall(). */
void readback_advance(struct readback *readback, struct mirror *mirror, struct client *client);

#endif
