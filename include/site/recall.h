/*
 * What an earlier run left retained on the broker, which is the bridge's only memory. Anyone may
 * have written to those topics, so whatever does not fit is passed over.
 */
#ifndef SICP2MQTT_SITE_RECALL_H
#define SICP2MQTT_SITE_RECALL_H

#include "site/site.h"

/* `topic` is below the base topic. A device's info must come before its state. */
void recall_message(struct site *site, const char *topic, const char *payload, size_t length);

/* Lets go of the info that was kept for reading state. */
void recall_release(struct site *site);

#endif
