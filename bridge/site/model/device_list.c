#include "device_list.h"

#include "observers.h"

#include <string.h>

struct site_chain *roster_find_chain(const struct site *site, const char *name)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        if (strcmp(site->config->chains[i].name, name) == 0) {
            return &site->chains[i];
        }
    }
    return NULL;
}

struct device *roster_find(const struct site *site, const char *path)
{
    for (struct device *device = site->devices; device; device = device->next) {
        if (strcmp(device->path, path) == 0) {
            return device;
        }
    }
    return NULL;
}

struct device *roster_add(struct site *site, enum device_kind kind, const char *path)
{
    struct device *device = memory_new(sizeof *device);
    *device = (struct device){.site = site,
                              .index = site->device_count++,
                              .kind = kind,
                              .path = memory_copy_string(path),
                              .revision = 1};
    *site->end = device;
    site->end = &device->next;
    return device;
}

struct device *roster_enlist(struct site *site, enum device_kind kind, const char *path)
{
    struct device *device = roster_find(site, path);
    device = device ? device : roster_add(site, kind, path);
    device->forgotten = false;
    return device;
}

void roster_reshape(struct device *device)
{
    device->shape++;
    roster_touch(device);
}

void roster_touch(struct device *device)
{
    struct site *site = device->site;
    device->revision++;
    for (size_t i = 0; device->in_group && i < site->config->group_count; i++) {
        site->groups[i]->revision++;
    }
    observers_tell_changed(site);
}

struct device *roster_display(struct site_chain *chain, int id)
{
    if (!chain->displays[id]) {
        struct device *device = roster_add(chain->site, DEVICE_DISPLAY,
                                           roster_display_path(chain->config->name, id).text);
        device->chain = chain;
        device->id = id;
        device->configured = config_find_display(chain->config, id);
        chain->displays[id] = device;
    }
    return chain->displays[id];
}

void roster_scan(struct site_chain *chain)
{
    struct sicp_ids all = sicp_ids_all();
    chain_scan(chain->engine, &all, !chain->config->display_count);
    roster_note_scan(chain);
}

void roster_note_scan(struct site_chain *chain)
{
    int percent = chain_scan_progress(chain->engine);
    if (percent != chain->scan_progress) {
        chain->scan_progress = percent;
        observers_tell_scanned(chain);
    }
}

struct site_path roster_display_path(const char *chain, int id)
{
    struct site_path path;
    text_format(path.text, sizeof path.text, "%s/%03d", chain, id);
    return path;
}
