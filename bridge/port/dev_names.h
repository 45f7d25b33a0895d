/* Finds the names under which this process can open one of the kernel's serial ports. */
#ifndef SICP2MQTT_PORT_DEV_NAMES_H
#define SICP2MQTT_PORT_DEV_NAMES_H

#include "sysfs_tty.h"

/* Each name is NULL if there is none. Without `node`, there are no others. */
struct dev_names {
    const char *node;
    const char *by_id;
    const char *by_path;
};

/* Opens no device. The names live in `arena`. */
struct dev_names dev_names_find(struct arena *arena, const struct sysfs_tty *tty);

#endif
