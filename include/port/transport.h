/* An open port of any kind. Nothing here blocks. */
#ifndef SICP2MQTT_PORT_TRANSPORT_H
#define SICP2MQTT_PORT_TRANSPORT_H

#include "util/parse.h"

#include <sys/types.h>

struct port;

/* Both return the number of bytes, which may be 0, or -1 with errno set if the port is lost. */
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

/* Reads, writes and closes `descriptor` itself. */
extern const struct transport plain_transport;
ssize_t plain_read(struct port *port, uint8_t *bytes, size_t size);
ssize_t plain_write(struct port *port, const uint8_t *bytes, size_t count);

/* ---- serial.c ---- */

/* Opens a serial device or a pseudo-terminal as 8N1 without handshake, and locks it. */
bool serial_open(struct port *port, const char *path, int baud, struct error *error);

/* Whether `path` still leads to the device that is open. */
bool serial_is_current(const struct port *port, const char *path);

/* ---- diagnosis.c ---- */

/* Says why `path` would not open, given errno, and what to do about it. Returns false. */
bool serial_error_explain(const char *path, int cause, struct error *error);

/* ---- tcp.c ---- */

/*
 * Looks the host up and connects, on a thread of its own. Returns a descriptor that becomes
 * readable when tcp_finish() has the outcome, or -1 with errno set. Closing it gives the attempt
 * up.
 */
int tcp_dial(const struct address *address);

/* Closes `dialling`. */
bool tcp_finish(struct port *port, int dialling, const char *name, struct error *error);

#endif
