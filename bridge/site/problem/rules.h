/* The table of rules for problems. A rule only looks at the site; tracker.c keeps the time. */
#ifndef SICP2MQTT_SITE_PROBLEM_RULES_H
#define SICP2MQTT_SITE_PROBLEM_RULES_H

#include "site/problem.h"
#include "site/site.h"

/* What a rule is asked about. */
struct problem_subject {
    const struct site *site;
    const struct device *device; /* NULL for the bridge */
    bool has_problem;            /* the problem of this rule has begun, and has not ended */
};

enum cause_state {
    CAUSE_ABSENT,
    CAUSE_PRESENT,
    CAUSE_UNKNOWN, /* as while a value is unread: a problem neither begins nor ends */
};

/* What a rule tells of a cause that is present. The tracker fills in the rule's defaults first. */
struct cause {
    usec_t delay;   /* how long the cause must last to become a problem */
    usec_t seen_at; /* when a display last confirmed the cause; by default, now */
    int variant;    /* the delay starts again when this changes */
    const struct device *wall;
    struct error description;
};

enum problem_scope {
    SCOPE_BRIDGE,
    SCOPE_CHAIN,
    SCOPE_DISPLAY,
    SCOPE_WALL,
};

struct problem_rule {
    enum problem_kind kind;
    enum problem_scope scope;
    enum cause_state (*judge)(const struct problem_subject *subject, struct cause *cause);
    usec_t delay;
    bool hides_rest;  /* while it lasts, nothing else can be known of the device */
    const char *text; /* unless `judge` describes the cause more exactly */
};

/* The gravest come first. A row without `judge` ends the table. */
extern const struct problem_rule problem_rules[];

#endif
