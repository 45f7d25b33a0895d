/* The serial ports of this machine. */
#ifndef SICP2MQTT_PORT_PORT_LIST_H
#define SICP2MQTT_PORT_PORT_LIST_H

#include "util/common.h"

/* The strings last as long as the visit. All but `device` may be NULL. */
struct inventory_port {
    const char *device;
    const char *stable_name; /* under /dev/serial/by-id */
    const char *maker;
    const char *product;
};

/* Returns how many it visited. */
size_t inventory_visit(void (*visit)(void *context, const struct inventory_port *port),
                       void *context);

#endif
