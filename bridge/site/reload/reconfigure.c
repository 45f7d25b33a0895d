/*
 * Moves the site from one configuration to the next. The start is the same step, from an empty
 * configuration. A chain or a group stays the same one if it keeps its name.
 *
 * The first phase adds all that is new. It ends no command, and observers are told nothing, because
 * the site is half built. The second phase removes what is left over, which ends commands. By then
 * the site is consistent again, so observers may look at it.
 */
#include "chain_displays.h"
#include "chain_listener.h"
#include "devices/device_list.h"
#include "devices/group.h"
#include "devices/observers.h"
#include "devices/stagger.h"
#include "devices/wall.h"
#include "memory/last_known.h"
#include "problem/tracker.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

/* The site's members as they were before the reload. */
struct previous {
    const struct config *config;
    struct site_chain *chains;
    struct device **groups;
};

/* ---- Removed devices ---- */

static bool will_be_removed(const struct device *device, const struct config *next)
{
    if (device->kind == DEVICE_CHAIN || device_is_gone(device)) {
        return false;
    }
    if (device->group) {
        return !config_find_group(next, device->group->config->name);
    }
    const struct config_chain *chain = device->chain->config;
    return !chain_displays_keeps(chain, config_find_chain(next, chain->name), device->id);
}

/* Runs first, while the devices still have their payloads from the old configuration. */
static void remember_removed_devices(const struct site *site, const struct config *next)
{
    const struct device *first = NULL;
    size_t count = 0;
    FOR_EACH_DEVICE (device, site) {
        if (will_be_removed(device, next)) {
            last_known_store_current(device);
            first = count++ ? first : device;
        }
    }
    if (first) {
        observers_notify_event(site, &(struct site_event){.kind = SITE_REMOVED,
                                                          .path = first->path,
                                                          .removed_count = count});
    }
}

/* ---- Chains ---- */

static void start_chain(struct site *site, struct site_chain *chain,
                        const struct config_chain *config, usec_t now)
{
    *chain = (struct site_chain){
        .site = site, .config = config, .scan_progress = 100, .sampled_at = now, .reply_time = -1};
    chain->device = device_list_find_or_add(site, DEVICE_CHAIN, config->name);
    chain->device->chain = chain;
    chain->engine = chain_listener_new_engine(chain->device, &config->settings);
    chain_displays_adopt(chain);
    device_mark_info_changed(chain->device);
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
    if (!config_chain_equal(before->config, config)) {
        device_mark_info_changed(chain->device);
    }
}

static void configure_chains(struct site *site, const struct previous *previous, usec_t now)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        const struct config_chain *config = &site->config->chains[i];
        const struct config_chain *before = config_find_chain(previous->config, config->name);
        if (before) {
            continue_chain(&site->chains[i], &previous->chains[before - previous->config->chains],
                           config, now);
        } else {
            start_chain(site, &site->chains[i], config, now);
        }
        chain_displays_add_configured(&site->chains[i], before);
    }
}

static bool needs_new_scan(const struct config_chain *before, const struct config_chain *after)
{
    return strcmp(before->port, after->port) != 0 ||
           before->settings.baud != after->settings.baud ||
           before->settings.model != after->settings.model;
}

static void configure_scan(struct site_chain *chain, const struct config_chain *before)
{
    bool is_listed = chain->config->display_count;
    bool was_listed = !before || before->display_count;
    bool is_scanning = !is_listed || chain->scan_progress < 100;
    if (is_listed && !was_listed) {
        chain_stop_background_scan(chain->engine);
    }
    if ((was_listed && !is_listed) ||
        (before && is_scanning && needs_new_scan(before, chain->config))) {
        site_start_scan(chain);
    }
}

/* A chain that is renamed is a new chain, but has the displays that a blink may have left changed.
 */
static void hand_over_put_backs(const struct site *site, const struct site_chain *removed)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        bool is_same_line = strcmp(site->chains[i].config->port, removed->config->port) == 0;
        for (int id = 1; is_same_line && id <= SICP_ID_MAX; id++) {
            struct sicp_frame frame;
            if (chain_put_back(removed->engine, id, &frame)) {
                chain_restore_put_back(site->chains[i].engine, id, &frame);
            }
        }
    }
}

/* ---- Groups ---- */

static bool groups_equal(const struct group *a, const struct group *b)
{
    return config_group_equal(a->config, b->config) && config_model_equal(&a->model, &b->model) &&
           memcmp(a->members, b->members, a->config->member_count * sizeof(struct device *)) == 0;
}

static void configure_group(struct site *site, size_t position)
{
    const struct config_group *config = &site->config->groups[position];
    struct site_path path;
    text_format(path.text, sizeof path.text, "group/%s", config->name);
    struct device *device = device_list_find_or_add(site, DEVICE_GROUP, path.text);
    /* On a scanned chain, a group's members are expected, and so exist before they are found. */
    for (size_t i = 0; i < config->member_count; i++) {
        chain_displays_add(&site->chains[config->members[i].chain], config->members[i].id);
    }
    struct group *before = device->group;
    device->group = group_new(site, config);
    if (!before || !groups_equal(before, device->group)) {
        device_mark_info_changed(device);
    }
    device_mark_changed(device); /* its state may show its members' source_names */
    group_free(before);
    last_known_clear(device);
    site->groups[position] = device;
}

/* A display tells its groups of its changes, so it must be in no group while they are rebuilt. */
static void clear_groups(const struct site *site, const struct previous *previous)
{
    for (struct device *device = site->devices; device; device = device->next) {
        device->in_group = false;
    }
    for (size_t i = 0; i < previous->config->group_count; i++) {
        struct device *device = previous->groups[i];
        if (!config_find_group(site->config, device->group->config->name)) {
            group_free(device->group);
            device->group = NULL;
            device_mark_info_changed(device);
        }
    }
}

static void configure_groups(struct site *site)
{
    for (size_t i = 0; i < site->config->group_count; i++) {
        configure_group(site, i);
    }
    for (size_t i = 0; i < site->config->group_count; i++) {
        const struct group *group = site->groups[i]->group;
        for (size_t j = 0; j < group->config->member_count; j++) {
            group->members[j]->in_group = true;
        }
    }
}

/* ---- The two phases ---- */

static void add_what_is_new(struct site *site, const struct previous *previous,
                            const struct config *config, usec_t now)
{
    site->state = SITE_REBUILDING;
    walls_unlink(site);
    site->config = config;
    site->chains = memory_new(config->chain_count * sizeof *site->chains);
    site->groups = memory_new(config->group_count * sizeof(struct device *));
    clear_groups(site, previous);
    configure_chains(site, previous, now);
    configure_groups(site);
    if (!config_homeassistant_equal(&previous->config->homeassistant, &config->homeassistant)) {
        FOR_EACH_DEVICE (device, site) {
            device_mark_info_changed(device);
        }
    }
    walls_link(site);
    staggers_link(site);
    site->state = SITE_RUNNING;
}

void site_reconfigure(struct site *site, const struct config *config, usec_t now)
{
    struct previous previous = {site->config, site->chains, site->groups};
    remember_removed_devices(site, config);
    add_what_is_new(site, &previous, config, now);
    for (size_t i = 0; i < previous.config->chain_count; i++) {
        if (!config_find_chain(config, previous.config->chains[i].name)) {
            hand_over_put_backs(site, &previous.chains[i]);
            chain_displays_remove_all(&previous.chains[i]);
        }
    }
    for (size_t i = 0; i < config->chain_count; i++) {
        const struct config_chain *before =
            config_find_chain(previous.config, config->chains[i].name);
        chain_displays_update(&site->chains[i], before);
        configure_scan(&site->chains[i], before);
    }
    free(previous.chains);
    free(previous.groups);
    FOR_EACH_DEVICE (device, site) {
        if (device->problems && device_is_gone(device)) {
            problems_judge(site, device, now);
        }
    }
    observers_notify_reloaded(site);
    observers_notify_changed(site);
}
