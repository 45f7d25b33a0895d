/* The task for commands that write, and for the check of each display after a broadcast. */
#ifndef SICP2MQTT_CHAIN_COMMAND_WRITES_H
#define SICP2MQTT_CHAIN_COMMAND_WRITES_H

#include "core/task.h"

enum writes_kind {
    WRITES_NEW,              /* a command's first frame */
    WRITES_FOLLOW_UPS,       /* the next few exchanges, which decide most writes */
    WRITES_AFTER_BROADCAST,  /* the first few exchanges of a check after a broadcast */
    WRITES_LONG_RUNNING,     /* the rest: for displays that boot, or are dead */
    WRITES_BEFORE_BROADCAST, /* older than a broadcast, to answering displays: a new write, or its
                                first read */
};

struct task *writes_new(const struct task_context *context);

void writes_add(struct task *writes, int id, struct chain_write write, void *token, usec_t now);

/* A broadcast of `value` is waiting, and this display is to be checked afterwards. */
void writes_add_check(struct task *writes, int id, int value, void *token, usec_t now);

/* The broadcast's frame is going out. */
void writes_note_broadcast(struct task *writes, int value, usec_t now);

/* The broadcast ON that was waiting will not go out. */
void writes_skip_broadcast(struct task *writes, usec_t now);

/* Ends every blink as superseded. */
void writes_end_blinks(struct task *writes, const char *explanation);

/* Whether a blink of the display has begun, and is not over. */
bool writes_is_blinking(const struct task *writes, int id);

/* Counts the jobs that wait for one display, or with ID 0 for any. */
size_t writes_count(const struct task *writes, int id);

/* Whether a job is sending the display's liveness read already, or is about to. */
bool writes_is_reading_liveness(const struct task *writes, int id);

/* As chain_place_in_stagger(). */
usec_t writes_place_in_stagger(const struct task *writes, int id, usec_t now);

/* The value of the last waiting job for `property` that is no blink, or SICP_UNKNOWN. */
int writes_last_value(const struct task *writes, int id, const struct sicp_property *property);

#endif
