/*
 * A source of work for the line. It owns the state of its work, offers the next exchange when it is
 * asked, and is told how that ended. Its own struct begins with a `struct source`.
 */
#ifndef SICP2MQTT_CHAIN_CORE_TASK_H
#define SICP2MQTT_CHAIN_CORE_TASK_H

#include "chain/chain.h"
#include "display_table.h"
#include "id_conflicts.h"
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
    struct source *source;   /* that is told of it */
    struct display *display; /* NULL unless it goes to one on the lineup */
    struct sicp_frame frame;
    const struct sicp_property *property; /* of that display's model, or NULL */
    void *subject;                        /* the source's own */
    enum wire_patience patience;
    bool yields;     /* a waiting command may cut it short once the reply is overdue */
    bool is_a_probe; /* silence or a refusal is an answer, and no fault */
    bool keeps_turn; /* the same lane is to have the next background turn too */
};

/* All but `offer` may be NULL. */
struct source_type {
    /* Returns true, with `work`, if some is due. `kind` tells a source's lanes apart. An offer
     * need not be taken up, so it must not count on that. */
    bool (*offer)(struct source *source, int kind, struct moment *moment, struct work *work);
    void (*started)(struct source *source, const struct work *work, usec_t now);

    /* Any reply during its exchange, of which FFF may draw many. The answer comes here first. */
    void (*heard)(struct source *source, const struct sicp_frame *reply);

    /* Not called if the port closes first, or the display leaves or changes its model. */
    void (*ended)(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome);

    /* Any source's exchange with a display has met a silence that was no answer. */
    void (*overhear)(struct source *source, struct display *display,
                     const struct wire_outcome *silence);

    /* A reply has come to a request of this source that had been given up. */
    void (*answered_late)(struct source *source, const struct wire_arrival *late, usec_t now);
    void (*follow)(struct source *source, struct display *display, enum display_event event,
                   usec_t now);

    /* The port is closed: end all work that somebody waits for. */
    void (*cancel)(struct source *source, usec_t now);
};

/* What every source is given. All of it belongs to the chain. */
struct source_context {
    const struct chain_settings *settings;
    const struct chain_listener *listener;
    struct lineup *lineup;
    const struct wire *wire;
    struct clashes *clashes;
};

struct source {
    const struct source_type *type;
    const struct source_context *context;
};

/* Returns `size` bytes that begin with the source and are otherwise zero. Release with free(). */
void *source_new(size_t size, const struct source_type *type, const struct source_context *context);

/* A read of `property`, which gives way to commands. */
struct work source_plan_read(struct source *source, struct display *display,
                             const struct sicp_property *property, enum wire_patience patience);

/* A slow display must get a whole timeout now and then, or it would never be heard. */
enum wire_patience source_patience_after(unsigned silences);

/* A read that nobody has asked for, and so is only as patient as the display deserves. */
struct work source_plan_poll(struct source *source, struct display *display,
                             const struct sicp_property *property);

/* The value that the reply carries, or SICP_UNKNOWN. */
int source_value_in(const struct work *work, const struct wire_outcome *outcome);

/* Hands the end of a read to its display. An interrupted one says nothing, and is passed over. */
void source_take_reading(const struct work *work, const struct wire_outcome *outcome, bool routine);

enum chain_outcome source_outcome_of(enum wire_verdict verdict);

#endif
