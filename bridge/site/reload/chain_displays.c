#include "chain_displays.h"

#include "config_equal.h"
#include "memory/last_known.h"
#include "model/device_list.h"
#include "site/device.h"
#include "site/restore.h"

#include <string.h>

void seating_reclaim(struct site_chain *chain)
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

/* NULL if it is to be identified. */
static const struct sicp_model *configured_model(const struct device *display)
{
    return display->configured ? display->configured->model
                               : display->chain->config->settings.model;
}

static void revive(struct device *display)
{
    cJSON *info = cJSON_Parse(display->remains->info);
    cJSON *state = cJSON_Parse(display->remains->state);
    restore_info(display, info);
    restore_state(display, info, state);
    cJSON_Delete(info);
    cJSON_Delete(state);
    remains_drop(display);
}

struct device *seating_expect(struct site_chain *chain, int id)
{
    struct device *display = roster_display(chain, id);
    if (device_is_gone(display)) {
        chain_add_display(chain->engine, id, configured_model(display));
        if (display->remains) {
            revive(display);
        }
    }
    return display;
}

void seating_admit(struct site_chain *chain, const struct config_chain *before)
{
    const struct config_chain *config = chain->config;
    bool alike = before && likeness_of_chains(before, config);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        struct device *display = chain->displays[id];
        if (!display) {
            continue;
        }
        const struct config_display *listed = config_find_display(config, id);
        bool changed = !alike || !likeness_of_displays(display->configured, listed);
        display->chain = chain;
        display->configured = listed;
        if (changed && !device_is_gone(display)) {
            roster_reshape(display);
        }
        if (!config->display_count && !display->forgotten) {
            seating_expect(chain, id);
        }
    }
    for (size_t i = 0; i < config->display_count; i++) {
        seating_expect(chain, config->displays[i].id);
    }
}

bool seating_keeps(const struct config_chain *before, const struct config_chain *after, int id)
{
    if (!after || !before) {
        return after != NULL;
    }
    bool was_extra = before->display_count && !config_find_display(before, id);
    return !after->display_count || config_find_display(after, id) || was_extra;
}

static void dismiss(struct device *display)
{
    chain_remove_display(display->chain->engine, display->id);
    display->last_model = NULL;
    roster_reshape(display);
}

void seating_settle(struct site_chain *chain, const struct config_chain *before)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        struct device *display = chain->displays[id];
        if (!display || device_is_gone(display)) {
            continue;
        }
        if (seating_keeps(before, chain->config, id)) {
            chain_configure_display(chain->engine, id, configured_model(display));
        } else {
            dismiss(display);
        }
    }
}

void seating_clear(struct site_chain *chain)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain_view(chain->engine, id).model) {
            dismiss(chain->displays[id]);
        }
    }
    chain_free(chain->engine);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain->displays[id]) {
            chain->displays[id]->chain = NULL;
            chain->displays[id]->configured = NULL;
        }
    }
    chain->device->chain = NULL;
    roster_reshape(chain->device);
}
