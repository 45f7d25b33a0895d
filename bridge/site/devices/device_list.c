#include "device_list.h"

#include "observers.h"
#include "site/payload.h"

#include <string.h>

struct site_chain *site_find_chain(const struct site *site, const char *name)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        if (strcmp(site->config->chains[i].name, name) == 0) {
            return &site->chains[i];
        }
    }
    return NULL;
}

struct device *device_list_find(const struct site *site, const char *path)
{
    for (struct device *device = site->devices; device; device = device->next) {
        if (strcmp(device->path, path) == 0) {
            return device;
        }
    }
    return NULL;
}

struct device *device_list_add(struct site *site, enum device_kind kind, const char *path)
{
    struct device *device = memory_new(sizeof *device);
    *device = (struct device){.site = site,
                              .index = site->device_count++,
                              .kind = kind,
                              .path = memory_copy_string(path),
                              .wall_in_use = SICP_UNKNOWN,
                              .reported_problem = PROBLEM_NONE,
                              .seconds_on = -1,
                              .revision = 1};
    *site->end = device;
    site->end = &device->next;
    return device;
}

struct device *device_list_find_or_add(struct site *site, enum device_kind kind, const char *path)
{
    struct device *device = device_list_find(site, path);
    device = device ? device : device_list_add(site, kind, path);
    device->forgotten = false;
    return device;
}

void device_mark_info_changed(struct device *device)
{
    device->info_revision++;
    device_mark_changed(device);
}

void device_mark_changed(struct device *device)
{
    struct site *site = device->site;
    device->revision++;
    for (size_t i = 0; device->in_group && i < site->config->group_count; i++) {
        site->groups[i]->revision++;
    }
    observers_notify_changed(site);
}

void site_raise_usage(struct device *display, int64_t seconds_on)
{
    int64_t before = display->seconds_on;
    display->seconds_on = usec_max(before, seconds_on);
    if (seconds_on > before &&
        (before < 0 || seconds_on / PAYLOAD_USAGE_STEP > before / PAYLOAD_USAGE_STEP)) {
        display->site->usage_revision++;
        device_mark_changed(display);
    }
}

void site_mark_chain_changed(const struct site_chain *chain)
{
    device_mark_changed(chain->device);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain->displays[id] && !chain->displays[id]->forgotten) {
            device_mark_changed(chain->displays[id]);
        }
    }
}

struct device *device_list_display(struct site_chain *chain, int id)
{
    if (!chain->displays[id]) {
        struct device *device = device_list_add(chain->site, DEVICE_DISPLAY,
                                                site_path_of_display(chain->config->name, id).text);
        device->chain = chain;
        device->id = id;
        device->configured = config_find_display(chain->config, id);
        chain->displays[id] = device;
    }
    return chain->displays[id];
}

void site_start_scan(struct site_chain *chain)
{
    struct sicp_ids all = sicp_ids_all();
    chain_scan(chain->engine, &all, !chain->config->display_count);
    site_update_scan_progress(chain);
}

void site_update_scan_progress(struct site_chain *chain)
{
    int percent = chain_scan_progress(chain->engine);
    if (percent != chain->scan_progress) {
        chain->scan_progress = percent;
        observers_notify_scanned(chain);
    }
}
