/*
 * What is wrong on the site. The site judges that by the table in problem/rules.c, whenever a
 * display changes and at each site_advance(). docs/problems.md describes the kinds for users.
 */
#ifndef SICP2MQTT_SITE_PROBLEM_H
#define SICP2MQTT_SITE_PROBLEM_H

#include "util/date_time.h"

struct site;
struct device;

/* The gravest kind comes first. */
enum problem_kind {
    PROBLEM_BROKER_DOWN,
    PROBLEM_PORT_DOWN,
    PROBLEM_ID_CONFLICT,
    PROBLEM_NO_ANSWER,
    PROBLEM_OVERHEATING,
    PROBLEM_WRONG_TILE,
    PROBLEM_NO_SIGNAL,
    PROBLEM_STORAGE_FAILED,
    PROBLEM_CLOCK_UNSET,
    PROBLEM_NONE, /* also the number of kinds */
};

/* The kind's word in payloads, such as "no_signal" or "none". */
const char *problem_kind_name(enum problem_kind kind);

/* Returns PROBLEM_NONE for any other word, and for NULL. */
enum problem_kind problem_kind_named(const char *name);

struct problem {
    enum problem_kind kind;
    const struct device *device; /* NULL for a problem of the bridge itself */
    struct date_time since;      /* when the cause was first seen */
    bool is_restored;            /* it began in an earlier run */
    char *text;                  /* the cause and the cure */
    const struct device *wall; /* for wrong_tile, the wall to switch on; NULL if it has left one */
};

/* The path of the problem's device, or "bridge". */
const char *problem_path(const struct problem *problem);

/*
 * The gravest problem of a device. A display also has its chain's port_down, and a group has its
 * members' problems.
 */
enum problem_kind device_problem(const struct device *device);

/* How many of a group's members have a problem, or have been lost to another wall. */
size_t device_members_with_problem(const struct device *device);

/* Whether a wall has the problem wrong_tile itself, because another wall has taken a display. */
bool device_is_broken_wall(const struct device *device);

/* Visits every problem of the site, the gravest first. A port that is down is one problem. */
void problems_visit(const struct site *site,
                    void (*visit)(void *context, const struct problem *problem), void *context);

#endif
