/* Finding out which of a scan's IDs drew noise. The scan cannot tell, as it does not wait for slow
 * replies. So afterwards each suspect ID is sent all probes, and then given a whole timeout. */
#ifndef SICP2MQTT_CHAIN_SCAN_CONFLICT_CHECK_H
#define SICP2MQTT_CHAIN_SCAN_CONFLICT_CHECK_H

#include "core/task.h"

enum conflict_check_kind {
    CONFLICT_CHECK_IDLE,
    CONFLICT_CHECK_FOREGROUND, /* after a foreground scan, which somebody waits for */
    CONFLICT_CHECK_BACKGROUND, /* after a pass of the background scan */
};

struct task *conflict_check_new(const struct task_context *context);

/* Noise that the scan cannot explain has come while this ID could still answer a probe. */
void conflict_check_suspect(struct task *check, int id);

/* Starts to check the suspects, and forgets the conflicts of all other IDs without a display. */
void conflict_check_start(struct task *check, enum conflict_check_kind kind);

/* Drops the suspects that are left. */
void conflict_check_stop(struct task *check);
enum conflict_check_kind conflict_check_kind(const struct task *check);

#endif
