#include "site/restore.h"

#include "change/settings.h"
#include "devices/device_list.h"
#include "devices/wall.h"
#include "last_known.h"
#include "problem/tracker.h"
#include "site/device.h"
#include "site/payload.h"

#include <stdlib.h>
#include <string.h>

#define MAX_DEVICES 20000
#define MAX_HOURS 1e6

static struct device *add_display(struct site *site, const struct parsed_path *path)
{
    struct site_chain *chain = site_find_chain(site, path->first.text);
    struct device *display = chain ? device_list_display(chain, path->id)
                                   : device_list_add(site, DEVICE_DISPLAY, path->whole.text);
    display->id = path->id;
    return display;
}

/* Adds the device as one that is gone. Returns NULL if the path is not valid. */
static struct device *add_device(struct site *site, const char *path)
{
    struct parsed_path parsed = site_path_parse(path);
    const char *first = parsed.first.text;
    if (site->device_count >= MAX_DEVICES || !config_is_name(first) || !strcmp(first, "bridge")) {
        return NULL;
    }
    if (strcmp(first, "group") == 0) {
        bool is_group = parsed.rest && config_is_name(parsed.rest);
        return is_group ? device_list_add(site, DEVICE_GROUP, path) : NULL;
    }
    if (!parsed.rest) {
        return device_list_add(site, DEVICE_CHAIN, path);
    }
    bool is_display = parsed.id > 0 && strcmp(parsed.whole.text, path) == 0;
    return is_display ? add_display(site, &parsed) : NULL;
}

struct device *restore_device(struct site *site, const char *path)
{
    struct device *device = device_list_find(site, path);
    if (device) {
        return device->forgotten ? NULL : device;
    }
    device = add_device(site, path);
    const struct site_chain *chain = device ? device->chain : NULL;
    if (chain && !chain->config->display_count) {
        chain_add_display(chain->engine, device->id, chain->config->settings.model);
    }
    return device;
}

const struct device *restore_find_forgotten(const struct site *site, const char *path)
{
    const struct device *device = device_list_find(site, path);
    return device && device->forgotten ? device : NULL;
}

void restore_forgotten(struct site *site, const char *path)
{
    struct device *device = device_list_find(site, path);
    device = device ? device : add_device(site, path);
    if (device && device_is_gone(device)) {
        last_known_clear(device);
        device->forgotten = true;
        device->seconds_on = device->kind == DEVICE_DISPLAY ? 0 : -1;
        device_mark_changed(device);
    }
}

int64_t restore_bridge_info(struct site *site, const cJSON *info)
{
    const char *run = json_get_string(info, "instance");
    int64_t changed_at = json_get_count(info, "changed");
    if (run && !cJSON_HasObjectItem(info, "changed")) {
        struct excerpt shown = text_excerpt(run);
        bool has_run_since = site->undated_run && !text_equals(shown.text, site->undated_run);
        /* Its time is not known, so it yields to whatever has changed without the broker. */
        changed_at = has_run_since ? usec_max(site->merged_at, 1) + 1 : 0;
        free(site->undated_run);
        site->undated_run = memory_copy_string(shown.text);
    }
    site->changed_at = usec_max(site->changed_at, changed_at);
    return changed_at > site->merged_at ? changed_at : 0;
}

void restore_end(struct site *site)
{
    site->has_been_on_broker = true;
    site->undated_run = site->undated_run ? site->undated_run : memory_copy_string("");
}

void restore_usage(struct device *device, const cJSON *usage)
{
    const cJSON *hours = cJSON_GetObjectItemCaseSensitive(usage, "hours_on");
    if (device->kind == DEVICE_DISPLAY && cJSON_IsNumber(hours) && hours->valuedouble >= 0 &&
        hours->valuedouble < MAX_HOURS) {
        site_raise_usage(device, (int64_t)(hours->valuedouble * 10 + 0.5) * PAYLOAD_USAGE_STEP);
    }
}

void restore_info(const struct device *device, const cJSON *info)
{
    const char *name = json_get_string(info, "model");
    const struct sicp_model *model =
        name ? sicp_library_find(&device->site->config->library, name, NULL) : NULL;
    if (model && device->kind == DEVICE_DISPLAY && !device_is_gone(device)) {
        chain_restore_model(device->chain->engine, device->id, model);
    }
}

/* The model's own name for a source that the earlier run showed under a user's name. */
static const char *plain_name(const cJSON *info, const cJSON *item)
{
    const cJSON *names = cJSON_GetObjectItemCaseSensitive(info, "source_names");
    const cJSON *name = NULL;
    if (strcmp(item->string, "source") != 0 || !cJSON_IsObject(names)) {
        return NULL;
    }
    cJSON_ArrayForEach (name, names) {
        if (cJSON_IsString(name) && strcmp(name->valuestring, item->valuestring) == 0) {
            return name->string;
        }
    }
    return NULL;
}

/* Clears `*current` unless the value would be shown in just that way today. */
static int read_value(const struct device *device, const struct sicp_property *property,
                      const cJSON *info, const cJSON *item, bool *current)
{
    char text[SICP_MAX_NAME + 2] = "";
    if (cJSON_IsNumber(item)) {
        text_format(text, sizeof text, "%.17g", item->valuedouble);
    } else if (cJSON_IsString(item)) {
        text_format(text, sizeof text, "%s", item->valuestring);
    }
    const char *plain = cJSON_IsString(item) ? plain_name(info, item) : NULL;
    struct sicp_value_context context = {device_source_names(device), SICP_UNKNOWN, SICP_UNKNOWN};
    struct error ignored;
    int value = plain ? sicp_options_find(&property->options, plain)
                      : sicp_value_parse(property, text, &context, &ignored);
    *current &= value != SICP_UNKNOWN &&
                strcmp(sicp_value_format(property, value, context.source_names).text, text) == 0;
    return value;
}

static enum problem_kind earlier_problem(const struct device *device, const cJSON *state)
{
    bool is_models_own = sicp_model_find(device_model(device), "problem", NULL);
    return is_models_own ? PROBLEM_NONE : problem_kind_named(json_get_string(state, "problem"));
}

static bool restore_values(struct device *device, const cJSON *info, const cJSON *state,
                           bool is_newest)
{
    const struct sicp_model *model = device_model(device);
    const char *earlier_model = json_get_string(info, "model");
    bool same_display =
        !device->group && (!earlier_model || text_same_name(earlier_model, model->name));
    bool current = true;
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        const cJSON *item = cJSON_GetObjectItemCaseSensitive(state, property->name);
        /* A restored OFF would excuse the silence of a display that was known to be at fault. */
        if (sicp_property_is_power(property) &&
            earlier_problem(device, state) == PROBLEM_NO_ANSWER) {
            continue;
        }
        bool given = item && !cJSON_IsNull(item) && sicp_property_has_state(property);
        int value = given ? read_value(device, property, info, item, &current) : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN && same_display && settings_include(property) &&
            (is_newest || !settings_was_known(device, property))) {
            settings_restore(device, property, value);
        }
    }
    return current;
}

static void restore_wall(struct device *wall, const cJSON *state, bool is_newest)
{
    const char *use = json_get_string(state, "wall");
    /* Release 1.1.0 showed only whether all the members held their places. */
    bool was_whole = !use && text_equals(json_get_string(state, SICP_WALL_SWITCH), "ON");
    if ((wall->wall_in_use != SICP_UNKNOWN && !is_newest) || (!use && !was_whole)) {
        return;
    }
    wall->wall_in_use = text_equals(use, WALL_UNUSED) ? SICP_OFF : SICP_ON;
    device_mark_changed(wall);
    for (size_t i = 0; wall->wall_in_use == SICP_OFF && i < wall->group->config->member_count;
         i++) {
        wall->group->members[i]->has_left_wall = true; /* it may have missed the wall's OFF */
    }
    if (text_equals(use, WALL_PARTLY_TAKEN)) {
        problems_restore(wall->site, wall, PROBLEM_WRONG_TILE, 0);
    }
}

/* Without this, a restart would end a problem, only to begin it again seconds later. */
static void restore_problem(struct device *display, const cJSON *state)
{
    enum problem_kind kind = earlier_problem(display, state);
    const char *phase = json_get_string(state, "phase");
    /* A model that cannot read power may look on while it boots. */
    bool may_look_on = !sicp_model_reads_power(device_model(display)) &&
                       text_equals(phase, display_phase_name(DISPLAY_PHASE_ON));
    bool was_starting =
        may_look_on || text_equals(phase, display_phase_name(DISPLAY_PHASE_STARTING));
    display->was_starting = was_starting && !device_is_online(display);
    bool was_excused =
        text_equals(phase, display_phase_name(DISPLAY_PHASE_UNREACHABLE)) &&
        text_equals(json_get_string(state, "problem"), problem_kind_name(PROBLEM_NONE));
    if (was_excused || text_equals(phase, display_phase_name(DISPLAY_PHASE_OFF))) {
        chain_restore_may_be_off(display->chain->engine, display->id, display->site->date_time_at);
    }
    display->has_left_wall |= kind == PROBLEM_WRONG_TILE;
    problems_restore(display->site, kind == PROBLEM_PORT_DOWN ? display->chain->device : display,
                     kind, 0);
}

bool restore_state(struct device *device, const cJSON *info, const cJSON *state, int64_t known_at)
{
    bool is_newest = known_at > device->restored_at;
    bool is_first = !device->restored_at;
    device->restored_at = usec_max(device->restored_at, known_at);
    if (!device_model(device)) {
        if ((is_newest || !device->last_known) && !device->forgotten) {
            last_known_store(device, info, state);
        }
        return true;
    }
    bool current = restore_values(device, info, state, is_newest);
    if (!device->group && (is_newest || is_first)) {
        restore_problem(device, state);
    } else if (device->group && device->group->tiles) {
        restore_wall(device, state, is_newest && !device->changed_at);
    }
    return current;
}
