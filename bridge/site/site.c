#include "site/site.h"

#include "change/settings.h"
#include "command/reload_request.h"
#include "devices/device_list.h"
#include "devices/group.h"
#include "devices/observers.h"
#include "devices/stagger.h"
#include "devices/wall.h"
#include "memory/last_known.h"
#include "problem/tracker.h"

#include <stdlib.h>

struct site *site_new(const struct config *config, usec_t now)
{
    static const struct config nothing;
    struct site *site = memory_new(sizeof *site);
    site->config = &nothing;
    site->end = &site->devices;
    site->reported_problem = PROBLEM_NONE;
    site->reload_requests = reload_requests_new();
    site_reconfigure(site, config, now);
    return site;
}

void site_free(struct site *site)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        chain_free(site->chains[i].engine);
        free(site->chains[i].port_fault);
    }
    for (struct device *device = site->devices, *next = NULL; device; device = next) {
        next = device->next;
        group_free(device->group);
        last_known_clear(device);
        problems_free(device->problems);
        free(device->followed);
        free(device->path);
        free(device);
    }
    staggers_free(site->staggers);
    reload_requests_free(site->reload_requests);
    problems_free(site->problems);
    free(site->broker_fault);
    free(site->storage_fault);
    free(site->undated_run);
    free(site->groups);
    free(site->chains);
    free(site);
}

bool site_end_blinks(struct site *site)
{
    bool is_under_way = false;
    for (size_t i = 0; i < site->config->chain_count; i++) {
        is_under_way |= chain_end_blinks(site->chains[i].engine);
    }
    if (is_under_way) {
        site_wake_lines(site);
    }
    return is_under_way;
}

void site_set_host(struct site *site, struct site_host host)
{
    reload_requests_cancel(site->reload_requests);
    site->host = host;
}

static void set_port_state(struct site_chain *chain, enum site_port_state state, const char *fault)
{
    chain->port_state = state;
    free(chain->port_fault);
    chain->port_fault = fault ? memory_copy_string(fault) : NULL;
    site_mark_chain_changed(chain);
}

void site_port_changed(struct site_chain *chain, const struct error *fault, usec_t now)
{
    struct site_event event = {
        .kind = SITE_PORT_FAULT, .path = chain->config->name, .fault = fault};
    if (!fault) {
        event.kind = chain->port_state == SITE_PORT_IS_DOWN ? SITE_PORT_REOPENED : SITE_PORT_OPENED;
        event.port = chain->config->port;
    }
    if (!fault || problem_is_active(chain->device->problems, PROBLEM_PORT_DOWN)) {
        observers_notify_event(chain->site, &event);
    }
    set_port_state(chain, fault ? SITE_PORT_IS_DOWN : SITE_PORT_IS_OPEN,
                   fault ? fault->text : NULL);
    problems_judge(chain->site, chain->device, now);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain->displays[id]) {
            problems_judge(chain->site, chain->displays[id], now);
        }
    }
}

void site_port_replaced(struct site_chain *chain)
{
    chain_port_closed(chain->engine);
    set_port_state(chain, SITE_PORT_IS_REPLACED, NULL);
}

void site_set_broker_fault(struct site *site, const struct error *fault)
{
    free(site->broker_fault);
    site->broker_fault = fault ? memory_new(sizeof *fault) : NULL;
    if (fault) {
        *site->broker_fault = *fault;
    }
}

void site_set_storage(struct site *site, enum site_storage storage, const char *fault)
{
    free(site->storage_fault);
    site->storage_fault = fault ? memory_copy_string(fault) : NULL;
    site->storage = storage;
}

void site_advance(struct site *site, usec_t now)
{
    bool has_reads = false;
    walls_update(site);
    problems_judge(site, NULL, now);
    for (struct device *device = site->devices; device; device = device->next) {
        problems_judge(site, device, now);
        settings_advance(device, now);
        has_reads |= device->kind == DEVICE_DISPLAY && problems_recheck_place(device, now);
    }
    if (has_reads) {
        site_wake_lines(site);
    }
}

void site_stop(struct site *site)
{
    site->is_stopping = true;
    FOR_EACH_DEVICE (device, site) {
        settings_stop(device);
    }
}

void site_set_date_time(struct site *site, struct date_time date_time, usec_t now)
{
    usec_t expected = site_date_time(site, now).since_epoch;
    if (!date_time_is_set(expected) && date_time_is_set(date_time.since_epoch)) {
        problems_redate(site, NULL, date_time.since_epoch - expected);
        FOR_EACH_DEVICE (device, site) {
            problems_redate(site, device, date_time.since_epoch - expected);
        }
    }
    site->date_time = date_time;
    site->date_time_at = now;
    bool syncs_clocks = false;
    for (size_t i = 0; i < site->config->chain_count; i++) {
        if (site->config->chains[i].sync_clock) {
            chain_sync_clocks(site->chains[i].engine, date_time_of_day(date_time), now);
            syncs_clocks = true;
        }
    }
    if (syncs_clocks) {
        site_wake_lines(site);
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
    observers_notify_sampled(site);
}
