/*
 * The verbs of commands, such as `set` in lobby/001/set/power. One table in command/verbs.c lists
 * them all. The site dispatches by that table, and MQTT subscribes by it.
 */
#ifndef SICP2MQTT_SITE_VERB_H
#define SICP2MQTT_SITE_VERB_H

#include "chain/chain.h"

/* What a verb may follow in a topic. */
enum verb_target {
    VERB_FOR_DISPLAYS = 1 << 0, /* two levels: a display, a group, or a chain's ID 000 */
    VERB_FOR_CHAIN = 1 << 1,    /* one level: a chain */
    VERB_FOR_BRIDGE = 1 << 2,   /* the level "bridge" */
};

/* Who may use a verb. Whoever reaches the bridge over MQTT or HTTP counts as an administrator. */
enum verb_role {
    VERB_ADMIN,    /* the verb changes which devices there are */
    VERB_OPERATOR, /* the verb only reads or sets values */
};

struct command;

struct verb {
    const char *name;
    unsigned targets; /* of enum verb_target */
    enum verb_role role;

    /* The payload holds settings, and a property's name may follow the verb. Any other verb takes
     * any payload, and heeds only a request_id in it. */
    bool takes_settings;

    /* The verb is newer than the access lists that users have copied from release 1.0.0, so the
     * bridge must work on a broker that refuses the subscription. */
    bool broker_may_deny;

    /* Returns CHAIN_OK if the command was accepted. CHAIN_INVALID sets the command's error. */
    enum chain_outcome (*handle)(const struct command *command);
};

/* An MQTT filter, below the base topic, for one verb and one of its targets: "+/+/set/#". */
struct verb_filter {
    const struct verb *verb;
    char text[32];
};

/* Positions count from 0. After the last filter, `verb` is NULL. */
struct verb_filter verb_filter_at(size_t position);

#endif
