/* Commands, from a topic and a payload to work on the chains and exactly one result. */
#ifndef SICP2MQTT_SITE_COMMAND_H
#define SICP2MQTT_SITE_COMMAND_H

#include "site/site.h"

struct command_message {
    const char *topic; /* below the base topic */
    const char *payload;
    size_t length;
    bool overloaded; /* it waited behind too many others: refuse it as busy */
    usec_t now;
    int time_of_day;
};

/* Whether the topic, below the base topic, is one that takes commands. */
bool command_has_topic(const char *topic);

/* Ignores any other topic. The caller then wakes the lines. */
void command_execute(struct site *site, const struct command_message *message);

#endif
