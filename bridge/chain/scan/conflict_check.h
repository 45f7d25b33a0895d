/*
 * Finding out which of a scan's IDs drew noise. The scan cannot tell, as it does not wait for slow
 * replies. So afterwards each suspect gets a *hearing*: all probes, and then a whole timeout.
 */
#ifndef SICP2MQTT_CHAIN_SCAN_CONFLICT_CHECK_H
#define SICP2MQTT_CHAIN_SCAN_CONFLICT_CHECK_H

#include "core/task.h"

enum conflict_check_kind {
    CONFLICT_CHECK_IDLE,
    CONFLICT_CHECK_FOREGROUND, /* after a round that somebody waits for */
    CONFLICT_CHECK_BACKGROUND, /* after a sweep */
};

struct task *conflict_check_new(const struct task_context *context);

/* Noise that the scan cannot explain has come while this ID could still answer a probe. */
void conflict_check_suspect(struct task *check, int id);

/* Hears the suspects, and acquits every other ID that the lineup lacks. */
void conflict_check_start(struct task *check, enum conflict_check_kind kind);

/* Drops the suspects that are left. */
void conflict_check_stop(struct task *check);
enum conflict_check_kind conflict_check_kind(const struct task *check);

#endif
