/* What the site remembers about one kind of problem on one device. tracker.c changes it. */
#ifndef SICP2MQTT_SITE_PROBLEM_RECORD_H
#define SICP2MQTT_SITE_PROBLEM_RECORD_H

#include "site/problem.h"

enum problem_stage {
    STAGE_NONE,
    STAGE_SUSPECTED, /* the cause is present, but has not lasted for the rule's delay */
    STAGE_ACTIVE,
    STAGE_HIDDEN, /* it has begun, but a graver problem has kept the bridge from checking since */
};

/* A record starts zeroed. */
struct problem_record {
    enum problem_stage stage;
    struct problem problem;
    usec_t first_seen_at;
    usec_t last_seen_at;
    int variant;
    unsigned recurrences; /* how often in a row the problem began again soon after it had ended */
    usec_t ended_at;
};

/* `record` may be NULL. */
static inline bool problem_has_begun(const struct problem_record *record)
{
    return record && (record->stage == STAGE_ACTIVE || record->stage == STAGE_HIDDEN);
}

/* `records` is an array with a record for each kind, or NULL. */
static inline bool problem_is_active(const struct problem_record *records, enum problem_kind kind)
{
    return records && records[kind].stage == STAGE_ACTIVE;
}

#endif
