/* A task is one kind of work for the line, such as polling or scanning. A task owns the state of
 * its work, offers its next exchange when the scheduler asks, and is told how that exchange ended.
 * Each task's own struct begins with a `struct task`. */
#ifndef SICP2MQTT_CHAIN_CORE_TASK_H
#define SICP2MQTT_CHAIN_CORE_TASK_H

#include "chain/chain.h"
#include "display_table.h"
#include "id_conflicts.h"
#include "put_back_list.h"
#include "wire/wire.h"

/* The present, and the earliest later time that anybody has asked about. */
struct moment {
    usec_t now;
    usec_t deadline;
};

/* Whether `time` has come. If not, the chain is woken by then. */
static inline bool moment_has_come(struct moment *moment, usec_t time)
{
    if (time > moment->now) {
        moment->deadline = usec_min(moment->deadline, time);
    }
    return time <= moment->now;
}

/* One exchange. */
struct work {
    struct task *task;       /* whose callbacks are called for it */
    struct display *display; /* NULL unless the frame goes to a known display */
    struct sicp_frame frame;
    const struct sicp_property *property; /* of that display's model, or NULL */
    void *subject;                        /* for the task's own use */
    enum wire_wait_policy wait_policy;
    bool preemptible; /* a waiting command may cut it short once the reply is overdue */
    bool is_a_probe;  /* silence or a refusal is an answer, and no failure */
    bool keeps_turn;  /* the same priority gets the next background turn too */
    bool takes_turn;  /* may start a staggered display; see turns.h */
};

/* A task's callbacks. All but `offer` may be NULL. */
struct task_type {
    /* Returns true, and fills `work`, if work of this `kind` is due: see priorities.c. The
     * scheduler may drop an offer, so the task must not count on its being sent. */
    bool (*offer)(struct task *task, int kind, struct moment *moment, struct work *work);
    void (*on_start)(struct task *task, const struct work *work, usec_t now);

    /* Called for every reply during the task's exchange, before on_end(). FFF may draw many. */
    void (*on_reply)(struct task *task, const struct sicp_frame *reply);

    /* Not called if the port closes first, or the display is removed or changes its model. */
    void (*on_end)(struct task *task, const struct work *work, const struct wire_outcome *outcome);

    /* A display has missed a reply, in any task's exchange. Only the miss observer is called. */
    void (*on_miss)(struct task *task, struct display *display, const struct wire_outcome *silence);

    /* A reply has come to a request of this task that had been given up. */
    void (*on_late_reply)(struct task *task, const struct wire_arrival *late, usec_t now);
    void (*on_display_event)(struct task *task, struct display *display, enum display_event event,
                             usec_t now);

    /* The port is closed: end all work that somebody waits for. */
    void (*cancel)(struct task *task, usec_t now);
};

/* What every task is given. All of it belongs to the chain. */
struct task_context {
    const struct chain_settings *settings;
    const struct chain_listener *listener;
    struct display_table *displays;
    const struct wire *wire;
    struct id_conflicts *conflicts;
    struct put_back_list *put_backs;
    const struct chain_stagger *stagger;
};

struct task {
    const struct task_type *type;
    const struct task_context *context;
};

/* Returns `size` bytes that begin with the task and are otherwise zero. Release with free(). */
void *task_new(size_t size, const struct task_type *type, const struct task_context *context);

/* The chain's display at this ID, or NULL. */
static inline struct display *task_find_display(const struct task *task, int id)
{
    return display_table_find(task->context->displays, id);
}

/* Plans a read of `property`, which gives way to commands. */
struct work task_plan_read(struct task *task, struct display *display,
                           const struct sicp_property *property, enum wire_wait_policy wait_policy);

/* A slow display must get a whole timeout now and then, or it would never be heard. */
enum wire_wait_policy task_wait_policy_after(unsigned silences);

/* Plans a read that nobody has asked for, which waits less for a display that keeps missing. */
struct work task_plan_poll(struct task *task, struct display *display,
                           const struct sicp_property *property);

/* The value that the reply carries, or SICP_UNKNOWN. */
int task_value_in(const struct work *work, const struct wire_outcome *outcome);

/* Hands the end of a read to its display. An interrupted read says nothing, and is skipped. */
void task_deliver_reading(const struct work *work, const struct wire_outcome *outcome,
                          bool routine);

enum chain_outcome task_outcome_of(enum wire_outcome_kind kind);

#endif
