#include "ports.h"

#include "port/port_driver.h"

#include <stdlib.h>

struct station {
    struct station *next;
    const struct device *device; /* the chain's */
    struct port_driver *line;
    bool tried;
};

struct ports {
    struct event_base *loop;
    struct site *site;
    struct station *first;
    usec_t quiet_at; /* of the lines that were closed: a new one may be on the same wire */
};

static void on_port_changed(void *context)
{
    struct station *station = context;
    struct site_chain *chain = station->device->chain;
    const char *fault = port_driver_fault(station->line);
    if (fault) {
        log_write(LOG_WARNING, "%s: %s", chain->config->name, fault);
    } else {
        /* In other words than at start, or the log would count it as a repeat. */
        log_write(LOG_INFO, "%s: opened %s%s", chain->config->name, chain->config->port,
                  station->tried ? ", which is back" : "");
    }
    station->tried = true;
    site_port_changed(chain);
}

static struct station *find(const struct ports *ports, const struct site_chain *chain)
{
    struct station *station = ports->first;
    while (station && station->device != chain->device) {
        station = station->next;
    }
    return station;
}

static void remove_at(struct station **link)
{
    struct station *removed = *link;
    *link = removed->next;
    port_driver_free(removed->line);
    free(removed);
}

void ports_before_reload(struct ports *ports, const struct config *next)
{
    for (struct station **link = &ports->first; *link;) {
        struct site_chain *chain = (*link)->device->chain;
        const struct config_chain *kept = site_find_config(next, chain->config->name);
        if (kept && port_driver_adapt((*link)->line, kept->port, kept->settings.baud)) {
            link = &(*link)->next;
            continue;
        }
        usec_t quiet_at =
            port_driver_quiet_at((*link)->line, chain->config->settings.reply_timeout);
        ports->quiet_at = usec_max(ports->quiet_at, quiet_at);
        remove_at(link);
        if (kept) {
            chain_port_closed(chain->engine);
            site_port_changed(chain);
        }
    }
}

void ports_after_reload(struct ports *ports)
{
    for (size_t i = 0; i < ports->site->config->chain_count; i++) {
        const struct site_chain *chain = &ports->site->chains[i];
        if (!find(ports, chain)) {
            struct station *station = memory_new(sizeof *station);
            *station = (struct station){.next = ports->first, .device = chain->device};
            station->line = port_driver_new(
                ports->loop, chain->config->port, chain->config->settings.baud, chain->engine,
                (struct port_driver_listener){station, on_port_changed});
            port_driver_pause_until(station->line, ports->quiet_at);
            ports->first = station;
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
    for (const struct station *station = ports->first; station; station = station->next) {
        port_driver_wake(station->line);
    }
}

const char *ports_fault(const struct ports *ports, const struct site_chain *chain)
{
    const struct station *station = find(ports, chain);
    return station ? port_driver_fault(station->line) : "the port is being opened";
}
