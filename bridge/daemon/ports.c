#include "ports.h"

#include "port/port_driver.h"
#include "util/clock.h"

#include <stdlib.h>

struct chain_port {
    struct chain_port *next;
    const struct device *device; /* the chain's */
    struct port_driver *driver;
};

struct ports {
    struct event_base *loop;
    struct site *site;
    struct chain_port *first;
    usec_t quiet_at; /* of the ports that were closed: a new one may be on the same line */
};

static void on_port_changed(void *context)
{
    const struct chain_port *chain_port = context;
    site_port_changed(chain_port->device->chain, port_driver_fault(chain_port->driver),
                      clock_now());
}

static struct chain_port *find(const struct ports *ports, const struct site_chain *chain)
{
    struct chain_port *chain_port = ports->first;
    while (chain_port && chain_port->device != chain->device) {
        chain_port = chain_port->next;
    }
    return chain_port;
}

static void remove_at(struct chain_port **link)
{
    struct chain_port *removed = *link;
    *link = removed->next;
    port_driver_free(removed->driver);
    free(removed);
}

void ports_before_reload(struct ports *ports, const struct config *next)
{
    for (struct chain_port **link = &ports->first; *link;) {
        struct site_chain *chain = (*link)->device->chain;
        const struct config_chain *kept = config_find_chain(next, chain->config->name);
        if (kept && port_driver_adapt((*link)->driver, kept->port, kept->settings.baud)) {
            link = &(*link)->next;
            continue;
        }
        usec_t quiet_at =
            port_driver_quiet_at((*link)->driver, chain->config->settings.reply_timeout);
        ports->quiet_at = usec_max(ports->quiet_at, quiet_at);
        remove_at(link);
        if (kept) {
            site_port_replaced(chain);
        }
    }
}

void ports_after_reload(struct ports *ports)
{
    for (size_t i = 0; i < ports->site->config->chain_count; i++) {
        const struct site_chain *chain = &ports->site->chains[i];
        if (!find(ports, chain)) {
            struct chain_port *chain_port = memory_new(sizeof *chain_port);
            *chain_port = (struct chain_port){.next = ports->first, .device = chain->device};
            chain_port->driver = port_driver_new(
                ports->loop, chain->config->port, chain->config->settings.baud, chain->engine,
                (struct port_driver_listener){chain_port, on_port_changed});
            port_driver_pause_until(chain_port->driver, ports->quiet_at);
            ports->first = chain_port;
        }
    }
    ports_wake(ports);
}

struct ports *ports_new(struct event_base *loop, struct site *site)
{
    struct ports *ports = memory_new(sizeof *ports);
    *ports = (struct ports){.loop = loop, .site = site};
    ports_after_reload(ports);
    return ports;
}

void ports_free(struct ports *ports)
{
    while (ports->first) {
        remove_at(&ports->first);
    }
    free(ports);
}

void ports_wake(const struct ports *ports)
{
    for (const struct chain_port *chain_port = ports->first; chain_port;
         chain_port = chain_port->next) {
        port_driver_wake(chain_port->driver);
    }
}

const struct error *ports_fault(const struct ports *ports, const struct site_chain *chain)
{
    return port_driver_fault(find(ports, chain)->driver);
}
