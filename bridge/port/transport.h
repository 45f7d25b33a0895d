/* Reads, writes and closes an open port of any kind. Nothing here blocks. */
#ifndef SICP2MQTT_PORT_TRANSPORT_H
#define SICP2MQTT_PORT_TRANSPORT_H

#include "util/common.h"

#include <sys/types.h>

struct port;

/* `read` and `write` return a count, which may be 0, or -1 with errno set if the port is lost. */
struct transport {
    ssize_t (*read)(struct port *port, uint8_t *bytes, size_t size);
    ssize_t (*write)(struct port *port, const uint8_t *bytes, size_t count);
    void (*close)(struct port *port);
};

struct port {
    const struct transport *transport; /* NULL while closed */
    int descriptor;
    struct sp_port *serial; /* if libserialport opened it */
    dev_t device;           /* what the path led to when it was opened */
};

/* The transport of a port that is nothing but its descriptor, such as a socket. */
extern const struct transport plain_transport;
ssize_t plain_read(struct port *port, uint8_t *bytes, size_t size);
ssize_t plain_write(struct port *port, const uint8_t *bytes, size_t count);

/* Tells the two reasons apart for which a read gives 0 bytes: none yet, and none ever again. */
bool transport_has_hung_up(const struct port *port);

/* Does nothing if the port is closed already. */
void transport_close(struct port *port);

#endif
