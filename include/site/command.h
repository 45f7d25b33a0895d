/* Commands, from a topic and a payload to work on the chains and exactly one result. */
#ifndef SICP2MQTT_SITE_COMMAND_H
#define SICP2MQTT_SITE_COMMAND_H

#include "site/observer.h"

/* In bytes. A longer payload is invalid, so a front end need keep only one byte more. */
#define COMMAND_MAX_PAYLOAD 8192

/* This command reloads the configuration; see reload.h. Its result's path is "bridge". */
#define COMMAND_RELOAD_TOPIC "bridge/reload"

/* A message's strings need last only for the call. */
struct command_message {
    const char *topic; /* a device's path and a verb, such as "lobby/001/set/power" */
    const char *payload;
    size_t length;
    uint64_t tag;            /* chosen by the sender, and given back with the result */
    bool overloaded;         /* too many commands were waiting, so this one is refused as busy */
    enum change_cause cause; /* of whatever the command changes */
    usec_t now;
};

/* Whether the topic is one that takes commands. */
bool command_has_topic(const char *topic);

/*
 * Carries out the command, and has the lines woken. The result goes to `sender` alone, perhaps
 * before this returns. A topic that takes no commands, and a `set` with no payload, get no result.
 *
 * Returns the display, if the command was a `set` for just one and was accepted; otherwise NULL.
 */
const struct device *command_execute(struct observer *sender,
                                     const struct command_message *message);

#endif
