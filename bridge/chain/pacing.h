/* Learning the pause that displays need between a reply and the next request. */
#ifndef SICP2MQTT_CHAIN_PACING_H
#define SICP2MQTT_CHAIN_PACING_H

#include "source.h"

/* It must overhear the silences of all other sources. It lengthens the frame gap of `wire`. */
struct source *pacing_new(const struct source_context *context, struct wire *wire);

#endif
