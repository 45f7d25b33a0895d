#include "chain_displays.h"

#include "change/settings.h"
#include "devices/device_list.h"
#include "memory/last_known.h"
#include "site/device.h"
#include "site/restore.h"

#include <stdlib.h>
#include <string.h>

void chain_displays_adopt(struct site_chain *chain)
{
    const char *name = chain->config->name;
    size_t length = strlen(name);
    for (struct device *device = chain->site->devices; device; device = device->next) {
        if (device->kind == DEVICE_DISPLAY && strncmp(device->path, name, length) == 0 &&
            device->path[length] == '/') {
            device->chain = chain;
            chain->displays[device->id] = device;
        }
    }
}

/* Returns NULL if the display's model is to be identified. */
static const struct sicp_model *configured_model(const struct device *display)
{
    return display->configured ? display->configured->model
                               : display->chain->config->settings.model;
}

static void restore_last_known(struct device *display)
{
    cJSON *info = cJSON_Parse(display->last_known->info);
    cJSON *state = cJSON_Parse(display->last_known->state);
    restore_info(display, info);
    restore_state(display, info, state, display->restored_at + 1);
    cJSON_Delete(info);
    cJSON_Delete(state);
    last_known_clear(display);
}

struct device *chain_displays_add(struct site_chain *chain, int id)
{
    struct device *display = device_list_display(chain, id);
    if (device_is_gone(display)) {
        chain_add_display(chain->engine, id, configured_model(display));
        if (display->last_known) {
            restore_last_known(display);
        }
    }
    return display;
}

void chain_displays_add_configured(struct site_chain *chain, const struct config_chain *before)
{
    const struct config_chain *config = chain->config;
    bool chain_is_equal = before && config_chain_equal(before, config);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        struct device *display = chain->displays[id];
        if (!display) {
            continue;
        }
        const struct config_display *listed = config_find_display(config, id);
        bool changed = !chain_is_equal || !config_display_equal(display->configured, listed);
        display->chain = chain;
        display->configured = listed;
        if (changed && !device_is_gone(display)) {
            device_mark_info_changed(display);
        }
        if (!config->display_count && !display->forgotten) {
            chain_displays_add(chain, id);
        }
    }
    for (size_t i = 0; i < config->display_count; i++) {
        chain_displays_add(chain, config->displays[i].id);
    }
}

bool chain_displays_keeps(const struct config_chain *before, const struct config_chain *after,
                          int id)
{
    if (!after || !before) {
        return after != NULL;
    }
    bool was_extra = before->display_count && !config_find_display(before, id);
    return !after->display_count || config_find_display(after, id) || was_extra;
}

static void remove_display(struct device *display)
{
    chain_remove_display(display->chain->engine, display->id);
    settings_update(display, site_chain_now(display->chain));
    display->last_model = NULL;
    device_mark_info_changed(display);
}

void chain_displays_update(struct site_chain *chain, const struct config_chain *before)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        struct device *display = chain->displays[id];
        if (!display || device_is_gone(display)) {
            continue;
        }
        if (chain_displays_keeps(before, chain->config, id)) {
            chain_configure_display(chain->engine, id, configured_model(display));
        } else {
            remove_display(display);
        }
    }
}

void chain_displays_remove_all(struct site_chain *chain)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain_view(chain->engine, id).model) {
            remove_display(chain->displays[id]);
        }
    }
    chain_free(chain->engine);
    free(chain->port_fault);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain->displays[id]) {
            chain->displays[id]->chain = NULL;
            chain->displays[id]->configured = NULL;
        }
    }
    chain->device->chain = NULL;
    device_mark_info_changed(chain->device);
}
