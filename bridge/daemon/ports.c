#include "ports.h"

#include "port/port_driver.h"

#include <stdlib.h>

struct station {
    struct station *next;
    const struct device *device; /* the chain's */
    struct line *line;
    bool tried;
};

struct stations {
    struct event_base *loop;
    struct site *site;
    struct station *first;
    usec_t quiet_at; /* of the lines that were closed: a new one may be on the same wire */
};

static void on_port_changed(void *context)
{
    struct station *station = context;
    struct site_chain *chain = station->device->chain;
    const char *fault = line_fault(station->line);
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

static struct station *find(const struct stations *stations, const struct site_chain *chain)
{
    struct station *station = stations->first;
    while (station && station->device != chain->device) {
        station = station->next;
    }
    return station;
}

static void remove_at(struct station **link)
{
    struct station *removed = *link;
    *link = removed->next;
    line_free(removed->line);
    free(removed);
}

void stations_before_reload(struct stations *stations, const struct config *next)
{
    for (struct station **link = &stations->first; *link;) {
        struct site_chain *chain = (*link)->device->chain;
        const struct config_chain *kept = site_find_config(next, chain->config->name);
        if (kept && line_adapt((*link)->line, kept->port, kept->settings.baud)) {
            link = &(*link)->next;
            continue;
        }
        usec_t quiet_at = line_quiet_at((*link)->line, chain->config->settings.reply_timeout);
        stations->quiet_at = usec_max(stations->quiet_at, quiet_at);
        remove_at(link);
        if (kept) {
            chain_port_closed(chain->engine);
            site_port_changed(chain);
        }
    }
}

void stations_after_reload(struct stations *stations)
{
    for (size_t i = 0; i < stations->site->config->chain_count; i++) {
        const struct site_chain *chain = &stations->site->chains[i];
        if (!find(stations, chain)) {
            struct station *station = memory_new(sizeof *station);
            *station = (struct station){.next = stations->first, .device = chain->device};
            station->line =
                line_new(stations->loop, chain->config->port, chain->config->settings.baud,
                         chain->engine, (struct line_listener){station, on_port_changed});
            line_hush(station->line, stations->quiet_at);
            stations->first = station;
        }
    }
    stations_wake(stations);
}

struct stations *stations_new(struct event_base *loop, struct site *site)
{
    struct stations *stations = memory_new(sizeof *stations);
    *stations = (struct stations){.loop = loop, .site = site};
    stations_after_reload(stations);
    return stations;
}

void stations_free(struct stations *stations)
{
    while (stations->first) {
        remove_at(&stations->first);
    }
    free(stations);
}

void stations_wake(const struct stations *stations)
{
    for (const struct station *station = stations->first; station; station = station->next) {
        line_wake(station->line);
    }
}

const char *stations_fault(const struct stations *stations, const struct site_chain *chain)
{
    const struct station *station = find(stations, chain);
    return station ? line_fault(station->line) : "the port is being opened";
}
