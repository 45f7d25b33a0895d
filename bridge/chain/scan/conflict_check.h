/*
 * Finding out which of a scan's IDs drew noise. The scan cannot tell, as it does not wait for slow
 * replies. So afterwards each suspect gets a *hearing*: all probes, and then a whole timeout.
 */
#ifndef SICP2MQTT_CHAIN_SCAN_CONFLICT_CHECK_H
#define SICP2MQTT_CHAIN_SCAN_CONFLICT_CHECK_H

#include "core/task.h"

enum inquest_kind {
    INQUEST_CLOSED,
    INQUEST_AWAITED,   /* after a round that somebody waits for */
    INQUEST_LEISURELY, /* after a sweep */
};

struct source *inquest_new(const struct source_context *context);

/* Noise that the scan cannot explain has come while this ID could still answer a probe. */
void inquest_suspect(struct source *inquest, int id);

/* Hears the suspects, and acquits every other ID that the lineup lacks. */
void inquest_open(struct source *inquest, enum inquest_kind kind);

/* Drops the suspects that are left. */
void inquest_close(struct source *inquest);
enum inquest_kind inquest_kind(const struct source *inquest);

#endif
