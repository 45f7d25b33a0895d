/*
 * From one configuration to the next, of which the first is a case. A chain or a group is the same
 * one if it has the same name.
 *
 * First all that is new is added, which ends no command, and the observers are told nothing. Then
 * the site is whole again, and what is left over is taken away, as might happen at any time.
 */
#include "chain_displays.h"
#include "chain_listener.h"
#include "config_equal.h"
#include "memory/last_known.h"
#include "model/device_list.h"
#include "model/group.h"
#include "model/observers.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

/* What the site had. */
struct former {
    const struct config *config;
    struct site_chain *chains;
    struct device **groups;
};

const struct config_chain *site_find_config(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->chain_count; i++) {
        if (strcmp(config->chains[i].name, name) == 0) {
            return &config->chains[i];
        }
    }
    return NULL;
}

static bool has_group(const struct config *config, const char *name)
{
    bool found = false;
    for (size_t i = 0; !found && i < config->group_count; i++) {
        found = strcmp(config->groups[i].name, name) == 0;
    }
    return found;
}

/* ---- What goes ---- */

static bool is_to_go(const struct device *device, const struct config *next)
{
    if (device->kind == DEVICE_CHAIN || device_is_gone(device)) {
        return false;
    }
    if (device->group) {
        return !has_group(next, device->group->config->name);
    }
    const struct config_chain *chain = device->chain->config;
    return !seating_keeps(chain, site_find_config(next, chain->name), device->id);
}

static void log_departures(const struct device *first, size_t count)
{
    char others[48] = " is";
    if (count > 1) {
        text_format(others, sizeof others, " and %zu more are", count - 1);
    }
    log_write(LOG_INFO,
              "%s%s no longer configured, and will show as offline until a message to %s/forget%s",
              first->path, others, first->path, count > 1 ? " and so on" : "");
}

/* While they still show what they did under the old configuration. */
static void note_those_that_go(const struct site *site, const struct config *next)
{
    const struct device *first = NULL;
    size_t count = 0;
    FOR_EACH_DEVICE (device, site) {
        if (is_to_go(device, next)) {
            remains_leave(device);
            first = count++ ? first : device;
        }
    }
    if (first) {
        log_departures(first, count);
    }
}

/* ---- Chains ---- */

static void start_chain(struct site *site, struct site_chain *chain,
                        const struct config_chain *config, usec_t now)
{
    *chain = (struct site_chain){
        .site = site, .config = config, .scan_progress = 100, .sampled_at = now, .reply_time = -1};
    chain->device = roster_enlist(site, DEVICE_CHAIN, config->name);
    chain->device->chain = chain;
    chain->engine = engine_new(chain->device, &config->settings);
    seating_reclaim(chain);
    roster_reshape(chain->device);
}

static void continue_chain(struct site_chain *chain, const struct site_chain *before,
                           const struct config_chain *config, usec_t now)
{
    *chain = *before;
    chain->config = config;
    chain->device->chain = chain;
    chain_configure(chain->engine, &config->settings, now);
    if (!config->sync_clock) {
        chain_sync_clocks(chain->engine, SICP_UNKNOWN, now);
    }
    if (!likeness_of_chains(before->config, config)) {
        roster_reshape(chain->device);
    }
}

static void place_chains(struct site *site, const struct former *former, usec_t now)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        const struct config_chain *config = &site->config->chains[i];
        const struct config_chain *before = site_find_config(former->config, config->name);
        if (before) {
            continue_chain(&site->chains[i], &former->chains[before - former->config->chains],
                           config, now);
        } else {
            start_chain(site, &site->chains[i], config, now);
        }
        seating_admit(&site->chains[i], before);
    }
}

static bool changes_a_scan(const struct config_chain *before, const struct config_chain *after)
{
    return strcmp(before->port, after->port) != 0 ||
           before->settings.baud != after->settings.baud ||
           before->settings.model != after->settings.model;
}

static void direct_scan(struct site_chain *chain, const struct config_chain *before)
{
    bool is_listed = chain->config->display_count;
    bool was_listed = !before || before->display_count;
    bool is_scanning = !is_listed || chain->scan_progress < 100;
    if (is_listed && !was_listed) {
        chain_stop_background_scan(chain->engine);
    }
    if ((was_listed && !is_listed) ||
        (before && is_scanning && changes_a_scan(before, chain->config))) {
        roster_scan(chain);
    }
}

/* ---- Groups ---- */

static bool looks_the_same(const struct group *a, const struct group *b)
{
    return likeness_of_groups(a->config, b->config) && likeness_of_models(&a->model, &b->model) &&
           memcmp(a->members, b->members, a->config->member_count * sizeof(struct device *)) == 0;
}

static void place_group(struct site *site, size_t position)
{
    const struct config_group *config = &site->config->groups[position];
    struct site_path path;
    text_format(path.text, sizeof path.text, "group/%s", config->name);
    struct device *device = roster_enlist(site, DEVICE_GROUP, path.text);
    /* On a scanned chain, a group's members are expected, and so exist before they are found. */
    for (size_t i = 0; i < config->member_count; i++) {
        seating_expect(&site->chains[config->members[i].chain], config->members[i].id);
    }
    struct group *before = device->group;
    device->group = group_new(site, config);
    if (!before || !looks_the_same(before, device->group)) {
        roster_reshape(device);
    }
    roster_touch(device); /* its state may rest on its members' names for their sources */
    group_free(before);
    remains_drop(device);
    site->groups[position] = device;
}

/* A display tells its groups of its changes, so it must be in none while they are being made. */
static void disband_groups(const struct site *site, const struct former *former)
{
    for (struct device *device = site->devices; device; device = device->next) {
        device->in_group = false;
    }
    for (size_t i = 0; i < former->config->group_count; i++) {
        struct device *device = former->groups[i];
        if (!has_group(site->config, device->group->config->name)) {
            group_free(device->group);
            device->group = NULL;
            roster_reshape(device);
        }
    }
}

static void place_groups(struct site *site)
{
    for (size_t i = 0; i < site->config->group_count; i++) {
        place_group(site, i);
    }
    for (size_t i = 0; i < site->config->group_count; i++) {
        const struct group *group = site->groups[i]->group;
        for (size_t j = 0; j < group->config->member_count; j++) {
            group->members[j]->in_group = true;
        }
    }
}

/* ---- The whole ---- */

static void add_what_is_new(struct site *site, const struct former *former,
                            const struct config *config, usec_t now)
{
    struct observer *observers = site->observers;
    site->observers = NULL;
    site->config = config;
    site->chains = memory_new(config->chain_count * sizeof *site->chains);
    site->groups = memory_new(config->group_count * sizeof(struct device *));
    disband_groups(site, former);
    place_chains(site, former, now);
    place_groups(site);
    site->observers = observers;
}

void site_reconfigure(struct site *site, const struct config *config, usec_t now)
{
    struct former former = {site->config, site->chains, site->groups};
    note_those_that_go(site, config);
    add_what_is_new(site, &former, config, now);
    for (size_t i = 0; i < former.config->chain_count; i++) {
        if (!site_find_config(config, former.config->chains[i].name)) {
            seating_clear(&former.chains[i]);
        }
    }
    for (size_t i = 0; i < config->chain_count; i++) {
        const struct config_chain *before = site_find_config(former.config, config->chains[i].name);
        seating_settle(&site->chains[i], before);
        direct_scan(&site->chains[i], before);
    }
    free(former.chains);
    free(former.groups);
    observers_tell_reloaded(site);
    observers_tell_changed(site);
}
