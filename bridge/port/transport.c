#include "transport.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

static ssize_t unless_waiting(ssize_t count)
{
    return count < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : count;
}

ssize_t plain_read(struct port *port, uint8_t *bytes, size_t size)
{
    return unless_waiting(read(port->descriptor, bytes, size));
}

ssize_t plain_write(struct port *port, const uint8_t *bytes, size_t count)
{
    return unless_waiting(write(port->descriptor, bytes, count));
}

static void plain_close(struct port *port)
{
    close(port->descriptor);
}

const struct transport plain_transport = {plain_read, plain_write, plain_close};

bool transport_has_hung_up(const struct port *port)
{
    struct pollfd query = {.fd = port->descriptor, .events = POLLRDHUP};
    return poll(&query, 1, 0) > 0;
}

void transport_close(struct port *port)
{
    if (port->transport) {
        port->transport->close(port);
        port->transport = NULL;
    }
}
