/*
 * Reads the kernel's serial ports from /sys. A container sees the host's /sys, so a port that is
 * listed here may have another name in /dev, or none.
 */
#ifndef SICP2MQTT_PORT_SYSFS_TTY_H
#define SICP2MQTT_PORT_SYSFS_TTY_H

#include "util/memory.h"

#include <sys/types.h>

/* Each string but `name` may be NULL. */
struct sysfs_tty {
    const char *name; /* such as ttyUSB0 */
    dev_t number;     /* or 0 if /sys does not tell */
    bool is_in_doubt; /* it may be one of the ttyS that the kernel sets up without any hardware */
    const char *maker;
    const char *product;
    const char *usb_identity; /* what udev makes the by-id name of; NULL unless it is on USB */
    bool has_serial_number;
};

struct sysfs_ttys {
    struct sysfs_tty *items; /* in the order of their names */
    size_t count;
};

/* The result lives in `arena`. Without /sys, it has the usual names of serial ports in /dev. */
struct sysfs_ttys sysfs_tty_list(struct arena *arena);

#endif
