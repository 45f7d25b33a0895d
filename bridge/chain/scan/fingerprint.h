/* Telling a display's model from the reads that it answers. A fingerprint starts zeroed. */
#ifndef SICP2MQTT_CHAIN_SCAN_FINGERPRINT_H
#define SICP2MQTT_CHAIN_SCAN_FINGERPRINT_H

#include "wire/wire.h"

/* The reads that are tried on a display of unknown model. Every model answers one of the first
 * three. */
enum probe {
    PROBE_POWER,
    PROBE_VOLUME,
    PROBE_COLOR,
    PROBE_CLOCK,
    PROBE_TEMPERATURE,
    PROBE_COUNT,
    PRESENCE_PROBE_COUNT = PROBE_CLOCK,
    NO_PROBE = PROBE_COUNT,
};

struct sicp_frame probe_frame(int id, enum probe probe);

/* NO_PROBE if the frame has no probe's command. */
enum probe probe_of(const struct sicp_frame *frame);

struct fingerprint {
    bool answered[PROBE_COUNT];
    uint8_t doubts[PROBE_COUNT]; /* grows with each silence, and at once with a refusal */
};

void fingerprint_note(struct fingerprint *print, enum probe probe, enum wire_outcome_kind kind);

/* Whether one more silence would rule the probe out. */
bool fingerprint_is_last_chance(const struct fingerprint *print, enum probe probe);

/* The next probe; or NO_PROBE and the model's name, which is NULL if that cannot be told. */
struct fingerprint_step {
    enum probe probe;
    const char *model;
};
struct fingerprint_step fingerprint_next(const struct fingerprint *print);

#endif
