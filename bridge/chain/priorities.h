/* Which tasks a chain has, and the table of priorities that says which task gets the line. */
#ifndef SICP2MQTT_CHAIN_PRIORITIES_H
#define SICP2MQTT_CHAIN_PRIORITIES_H

#include "core/scheduler.h"

enum task_name {
    BROADCAST,
    RAW,
    WRITES,
    PUT_BACKS,
    READS,
    IDENTIFY,
    CONFLICT_CHECK,
    SCAN,
    POLLS,
    OFFLINE_POLL,
    GAP_TUNING,
    CLOCK_SYNC,
    SET_ID,
    TASK_COUNT,
};

/* Fills in all TASK_COUNT tasks. Release each task, and the scheduler, with free(). */
void priorities_new_tasks(struct task **tasks, const struct task_context *context,
                          struct wire *wire);
struct scheduler *priorities_new_scheduler(struct task *const *tasks);

#endif
