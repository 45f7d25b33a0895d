/* What a command is for: the path in its topic, and the displays that the path stands for. */
#ifndef SICP2MQTT_SITE_COMMAND_TARGET_H
#define SICP2MQTT_SITE_COMMAND_TARGET_H

#include "devices/path.h"
#include "site/site.h"

struct target {
    struct site_path path;
    struct site_chain *chain; /* NULL unless the path's first level names a chain */
    struct device *device;    /* NULL if no device has the path, or if that one is forgotten */
    bool is_wildcard;         /* the path is the chain's ID 000 */
};

struct target target_find(const struct site *site, const char *path);

/* Whether the target is a group or the wildcard. */
bool target_is_many(const struct target *target);

/* The target's displays, by position from 0. Returns NULL after the last. */
struct device *target_display_at(const struct target *target, size_t position);

/* Says that the target is not known, and lists the devices that are. Returns CHAIN_INVALID. */
enum chain_outcome target_refuse(const struct site *site, const struct target *target,
                                 struct error *error);

#endif
