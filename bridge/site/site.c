#include "site/site.h"

#include "command/reload_request.h"
#include "memory/last_known.h"
#include "model/device_list.h"
#include "model/group.h"
#include "model/observers.h"

#include <stdlib.h>

struct site *site_new(const struct config *config, usec_t now)
{
    static const struct config nothing;
    struct site *site = memory_new(sizeof *site);
    site->config = &nothing;
    site->end = &site->devices;
    site->reloads = reloads_new();
    site_reconfigure(site, config, now);
    return site;
}

void site_free(struct site *site)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        chain_free(site->chains[i].engine);
    }
    for (struct device *device = site->devices, *next = NULL; device; device = next) {
        next = device->next;
        group_free(device->group);
        remains_drop(device);
        free(device->path);
        free(device);
    }
    reloads_free(site->reloads);
    free(site->groups);
    free(site->chains);
    free(site);
}

void site_port_changed(struct site_chain *chain)
{
    chain->port_tried = true;
    FOR_EACH_DEVICE (device, chain->site) {
        if (device->chain == chain) {
            roster_touch(device);
        }
    }
}

void site_tell_time(struct site *site, int time_of_day, usec_t now)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        if (site->config->chains[i].sync_clock) {
            chain_sync_clocks(site->chains[i].engine, time_of_day, now);
        }
    }
}

static void sample(struct site_chain *chain, usec_t now)
{
    struct chain_stats stats = chain_stats(chain->engine);
    double replies = (double)(stats.replies - chain->sampled.replies);
    double load = 100.0 * (double)(stats.line_time - chain->sampled.line_time) /
                  (double)usec_max(now - chain->sampled_at, 1);
    chain->line_load = load > 100 ? 100 : load;
    chain->reply_time =
        replies > 0 ? (double)(stats.reply_time - chain->sampled.reply_time) / 1e3 / replies : -1;
    chain->sampled = stats;
    chain->sampled_at = now;
}

void site_sample(struct site *site, usec_t now)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        sample(&site->chains[i], now);
    }
    observers_tell_sampled(site);
}
