/* What chains and groups are called: a name for topics, and a title for people. */
#ifndef SICP2MQTT_CONFIG_NAMING_H
#define SICP2MQTT_CONFIG_NAMING_H

#include "fields.h"

/* For FIELD_TEXT: stores config_topic_name() of the text. */
field_reader naming_read_name;

/* The "name" in a chain's or group's `map` if it was a title, or NULL. */
const char *naming_implied_title(struct reader *reader, const struct node *map);

/* A chain or a group that has been read. */
struct named {
    const struct node *map;
    const char *name;
};

/* Fails with an error that quotes both names as written. `what` is "chain" or "group". */
bool naming_refuse_clash(struct reader *reader, struct named later, const char *what,
                         struct named earlier);

#endif
