/* Lists the serial ports of this machine. */
#ifndef SICP2MQTT_PORT_PORT_LIST_H
#define SICP2MQTT_PORT_PORT_LIST_H

#include "util/common.h"

/* The strings last as long as the visit. All but `device` may be NULL. */
struct port_list_port {
    const char *device;
    const char *stable_name; /* under /dev/serial/by-id */
    const char *maker;
    const char *product;
};

/* Calls `visit` for each port, and returns their number. */
size_t port_list_visit(void (*visit)(void *context, const struct port_list_port *port),
                       void *context);

#endif
