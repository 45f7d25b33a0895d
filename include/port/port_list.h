/* Lists the serial ports that this process can reach, with names that survive a reboot. */
#ifndef SICP2MQTT_PORT_PORT_LIST_H
#define SICP2MQTT_PORT_PORT_LIST_H

#include "util/common.h"

/* The strings last as long as the visit. All but `device` may be NULL. */
struct port_list_port {
    const char *device;
    const char *stable_name; /* under /dev/serial/by-id, or by-path if that is safer */
    const char *note; /* sentences on why the name is the USB socket's, or why none is stable */
    const char *maker;
    const char *product;
};

/* Calls `visit` for each port, and returns their number. */
size_t port_list_visit(void (*visit)(void *context, const struct port_list_port *port),
                       void *context);

/* Logs a warning if `path` is a by-id name that several of the present adapters claim. */
void port_list_warn_of_shared_name(const char *path);

#endif
