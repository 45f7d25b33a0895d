/* The site's own look-up in the table of verbs. site/verb.h describes a verb. */
#ifndef SICP2MQTT_SITE_COMMAND_VERBS_H
#define SICP2MQTT_SITE_COMMAND_VERBS_H

#include "devices/path.h"
#include "site/verb.h"

/* "lobby/001/set/power" has the path lobby/001, the verb set, and the property power. */
struct verb_topic {
    struct site_path path;
    const struct verb *verb; /* NULL if the topic takes no commands */
    const char *property;    /* points into the topic, or is NULL */
};
struct verb_topic verb_parse_topic(const char *topic);

#endif
