/*
 * What happens on the site, as typed events for its observers. The site writes no log itself: the
 * log is one observer, in daemon/event_log.c.
 */
#ifndef SICP2MQTT_SITE_EVENT_H
#define SICP2MQTT_SITE_EVENT_H

#include "chain/chain.h"
#include "site/change.h"
#include "site/problem.h"

enum site_event_kind {
    SITE_NOTICE,         /* a chain has found out something, such as that a display is offline */
    SITE_PORT_OPENED,    /* for the first time */
    SITE_PORT_REOPENED,  /* after a fault */
    SITE_PORT_FAULT,     /* the port is down for a new reason, and has that problem already */
    SITE_COMMAND_FAILED, /* its status is not ok */
    SITE_REMOVED,        /* a reload has taken devices out of the configuration */
    SITE_FORGOTTEN,
    SITE_PROBLEM_BEGAN,
    SITE_PROBLEM_ENDED,
    SITE_CHANGE,
};

/* An event, and all that it points to, lasts only for the observer's call. */
struct site_event {
    enum site_event_kind kind;
    const char *path; /* of the chain, display or group; for SITE_REMOVED, of the first */
    union {
        const struct notice *notice;   /* SITE_NOTICE */
        const char *port;              /* SITE_PORT_OPENED and SITE_PORT_REOPENED */
        const struct error *fault;     /* SITE_PORT_FAULT */
        const struct problem *problem; /* SITE_PROBLEM_BEGAN and SITE_PROBLEM_ENDED */
        const struct change *change;   /* SITE_CHANGE */
        size_t removed_count;          /* SITE_REMOVED */
        struct {
            const char *origin; /* the sender's; see observer_new() */
            enum chain_outcome outcome;
            const char *error;
        } command; /* SITE_COMMAND_FAILED */
    };
};

#endif
