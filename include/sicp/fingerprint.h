/*
 * Tells a display's model from the reads that it answers:
 *
 *     CTS                 sirius
 *     FCD                 ctouch
 *     PWS and TPS         dk-ts
 *     PWS and VOS only    one of the three PA models, which cannot be told apart
 *
 * The caller sends the probe that sicp_fingerprint_next() names, notes its result, and repeats.
 */
#ifndef SICP2MQTT_SICP_FINGERPRINT_H
#define SICP2MQTT_SICP_FINGERPRINT_H

#include "sicp/frame.h"

/* The model that is assumed for any of the PA models. */
#define SICP_ASSUMED_PA_MODEL "pa-g"

/* The reads that are tried on a display of unknown model. */
enum sicp_probe {
    SICP_PROBE_POWER,
    SICP_PROBE_VOLUME,
    SICP_PROBE_COLOR,
    SICP_PROBE_CLOCK,
    SICP_PROBE_TEMPERATURE,
    SICP_PROBE_COUNT,
    SICP_PRESENCE_PROBE_COUNT = SICP_PROBE_CLOCK, /* every model answers one of the first three */
    SICP_NO_PROBE = SICP_PROBE_COUNT,
};

struct sicp_frame sicp_probe_frame(int id, enum sicp_probe probe);

/* The probe that has the command of `frame`, or SICP_NO_PROBE. */
enum sicp_probe sicp_probe_of(const struct sicp_frame *frame);

/* A display may meet an unknown command with ERROR or with silence. Silence may also be a lost
 * frame, so it rules a probe out only when it is repeated. */
enum sicp_probe_result {
    SICP_PROBE_ANSWERED,
    SICP_PROBE_SILENT,
    SICP_PROBE_RULED_OUT, /* it was refused, or the caller has itself repeated it in vain */
};

/* What the probes of one display have shown so far. Starts zeroed. */
struct sicp_fingerprint {
    bool answered[SICP_PROBE_COUNT];
    uint8_t misses[SICP_PROBE_COUNT];
};

void sicp_fingerprint_note(struct sicp_fingerprint *fingerprint, enum sicp_probe probe,
                           enum sicp_probe_result result);

/* Whether one more silence would rule the probe out. */
bool sicp_fingerprint_is_last_chance(const struct sicp_fingerprint *fingerprint,
                                     enum sicp_probe probe);

struct sicp_fingerprint_step {
    enum sicp_probe probe; /* to send next, or SICP_NO_PROBE at the end */
    const char *model;     /* at the end, the model's name, or NULL if it cannot be told */
};
struct sicp_fingerprint_step sicp_fingerprint_next(const struct sicp_fingerprint *fingerprint);

#endif
