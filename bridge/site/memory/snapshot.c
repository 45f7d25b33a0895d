#include "site/snapshot.h"

#include "change/settings.h"
#include "last_known.h"
#include "problem/tracker.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/restore.h"

/* A scan has found the display on a chain that lists others, so nothing else would bring it back.
 */
static bool is_only_found(const struct device *device)
{
    return device->kind == DEVICE_DISPLAY && !device_is_gone(device) && !device->configured &&
           device->chain->config->display_count;
}

static void add_flag(cJSON *snapshot, const char *key, bool flag)
{
    if (flag) {
        cJSON_AddTrueToObject(snapshot, key);
    }
}

static bool get_flag(const cJSON *snapshot, const char *key)
{
    return cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(snapshot, key));
}

/* ---- Taking a snapshot ---- */

static bool cannot_be_read_back(const struct sicp_property *property)
{
    return !property->read || sicp_property_is_power(property); /* standby may be silent */
}

/* Readings of sensors and clocks are left out: they are soon wrong, and would cost writes. */
static int value_to_keep(const struct device *display, const struct sicp_property *property)
{
    if (!settings_include(property)) {
        return SICP_UNKNOWN;
    }
    return cannot_be_read_back(property)
               ? chain_value(display->chain->engine, display->id, property)
               : settings_last_known(display, property);
}

static void add_display(cJSON *snapshot, const struct device *display)
{
    const struct sicp_model *model = device_model(display);
    cJSON *info = payload_info_around(display, cJSON_CreateNull());
    cJSON *state = payload_state(display, true);
    cJSON *lost = cJSON_CreateArray();
    cJSON_DeleteItemFromObject(info, "properties");
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        int value = value_to_keep(display, property);
        if (value != SICP_UNKNOWN) {
            cJSON_DeleteItemFromObjectCaseSensitive(state, property->name);
            sicp_value_add_json(state, property, value, device_source_names(display));
        } else if (settings_include(property) && settings_was_known(display, property)) {
            cJSON_AddItemToArray(lost, cJSON_CreateString(property->name));
        }
    }
    cJSON_AddItemToObject(snapshot, "info", info);
    cJSON_AddItemToObject(snapshot, "state", state);
    cJSON_AddItemToObject(snapshot, "lost", lost);
    struct sicp_frame put_back;
    if (chain_put_back(display->chain->engine, display->id, &put_back)) {
        cJSON_AddStringToObject(snapshot, "put_back", sicp_frame_format(&put_back).text);
    }
    json_add_optional(snapshot, "switched_on_by", settings_switched_on_by(display));
    add_flag(snapshot, "found", is_only_found(display));
    add_flag(snapshot, "has_left_wall", display->has_left_wall);
}

static void add_problems(cJSON *snapshot, const struct problem_record *records)
{
    cJSON *problems = cJSON_AddObjectToObject(snapshot, "problems");
    for (enum problem_kind kind = 0; records && kind < PROBLEM_NONE; kind++) {
        if (problem_has_begun(&records[kind]) &&
            date_time_is_set(records[kind].problem.since.since_epoch)) {
            usec_t seconds = records[kind].problem.since.since_epoch / SECONDS(1);
            cJSON_AddNumberToObject(problems, problem_kind_name(kind), (double)seconds);
        }
    }
}

cJSON *snapshot_of_device(const struct device *device)
{
    cJSON *snapshot = cJSON_CreateObject();
    if (device->group) {
        cJSON_AddItemToObject(snapshot, "state", payload_state(device, true));
    } else if (device_model(device)) {
        add_display(snapshot, device);
    } else if (device->last_known) {
        cJSON_AddItemToObject(snapshot, "info", cJSON_Parse(device->last_known->info));
        cJSON_AddItemToObject(snapshot, "state", cJSON_Parse(device->last_known->state));
    }
    cJSON_AddNumberToObject(snapshot, "changed",
                            (double)usec_max(device->changed_at, device->restored_at));
    add_problems(snapshot, device->problems);
    return snapshot;
}

cJSON *snapshot_of_bridge(const struct site *site)
{
    cJSON *snapshot = cJSON_CreateObject();
    cJSON_AddNumberToObject(snapshot, "changed", (double)site->changed_at);
    cJSON_AddNumberToObject(
        snapshot, "merged",
        (double)(site->has_been_on_broker ? site->changed_at : site->merged_at));
    /* After a mains cut, an older release's messages are what the broker last saved, and not new.
     */
    json_add_optional(snapshot, "undated_run", site->is_stopping ? site->undated_run : NULL);
    add_problems(snapshot, site->problems);
    return snapshot;
}

static void mix(uint64_t *hash, int64_t number)
{
    *hash = (*hash ^ (uint64_t)number) * 0x100000001b3;
}

static void mix_display(struct snapshot_digest *digest, const struct device *display)
{
    const struct sicp_model *model = device_model(display);
    struct sicp_frame put_back;
    if (chain_put_back(display->chain->engine, display->id, &put_back)) {
        mix(&digest->essential, (int64_t)text_hash(sicp_frame_format(&put_back).text));
    }
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        mix(cannot_be_read_back(property) ? &digest->essential : &digest->rest,
            value_to_keep(display, property));
    }
    mix(&digest->essential, settings_switched_on_by(display) != NULL);
    mix(&digest->rest, device_phase(display));
    mix(&digest->rest, device_problem(display));
}

struct snapshot_digest snapshot_digest(const struct device *device)
{
    struct snapshot_digest digest = {text_hash(device->path), text_hash(device->path)};
    mix(&digest.essential, device->info_revision); /* which a new model raises */
    mix(&digest.essential, device->forgotten);
    mix(&digest.rest, usec_max(device->changed_at, device->restored_at));
    mix(&digest.essential, device->wall_in_use);
    mix(&digest.essential, device->has_left_wall);
    for (size_t kind = 0; device->problems && kind < PROBLEM_NONE; kind++) {
        const struct problem_record *record = &device->problems[kind];
        mix(&digest.rest, problem_has_begun(record) ? record->problem.since.since_epoch : -1);
    }
    if (device->followed) {
        mix_display(&digest, device);
    }
    return digest;
}

/* ---- Restoring ---- */

static void restore_problems(struct site *site, struct device *device, const cJSON *snapshot)
{
    const cJSON *problems = cJSON_GetObjectItemCaseSensitive(snapshot, "problems");
    enum problem_kind gravest = PROBLEM_NONE;
    for (enum problem_kind kind = 0; kind < PROBLEM_NONE; kind++) {
        if (cJSON_IsObject(problems) && cJSON_HasObjectItem(problems, problem_kind_name(kind))) {
            int64_t since = json_get_count(problems, problem_kind_name(kind));
            problems_restore(site, device, kind, since < UINT32_MAX ? SECONDS(since) : 0);
            gravest = gravest < kind ? gravest : kind;
        }
    }
    problems_restore_reported(site, device, gravest);
}

void snapshot_restore_bridge(struct site *site, const cJSON *snapshot)
{
    const char *undated_run = json_get_string(snapshot, "undated_run");
    site->changed_at = usec_max(site->changed_at, json_get_count(snapshot, "changed"));
    site->merged_at = json_get_count(snapshot, "merged");
    if (undated_run && !site->undated_run) {
        site->undated_run = memory_copy_string(undated_run);
    }
    restore_problems(site, NULL, snapshot);
}

static void restore_lost(struct device *display, const cJSON *lost)
{
    const cJSON *name = NULL;
    cJSON_ArrayForEach (name, lost) {
        const struct sicp_property *property =
            cJSON_IsString(name) ? sicp_model_find(device_model(display), name->valuestring, NULL)
                                 : NULL;
        if (property && settings_include(property)) {
            settings_restore(display, property, SICP_UNKNOWN);
        }
    }
}

static void restore_put_back(const struct device *display, const char *text)
{
    struct sicp_frame frame;
    if (text && sicp_frame_parse(text, &frame)) {
        chain_restore_put_back(display->chain->engine, display->id, &frame);
        site_wake_lines(display->site);
    }
}

void snapshot_restore_device(struct device *device, const cJSON *snapshot)
{
    int64_t known_at = usec_max(json_get_count(snapshot, "changed"), 1);
    const cJSON *info = cJSON_GetObjectItemCaseSensitive(snapshot, "info");
    const cJSON *state = cJSON_GetObjectItemCaseSensitive(snapshot, "state");
    bool is_newest = known_at > device->restored_at;
    if (device->kind == DEVICE_DISPLAY && device->chain && get_flag(snapshot, "found")) {
        chain_add_display(device->chain->engine, device->id, device->chain->config->settings.model);
    }
    restore_info(device, info);
    if (cJSON_IsObject(state) && device->kind != DEVICE_CHAIN) {
        restore_state(device, info, state, known_at);
    }
    if (is_newest && device->followed) {
        restore_lost(device, cJSON_GetObjectItemCaseSensitive(snapshot, "lost"));
        settings_restore_switching_on(device, json_get_string(snapshot, "switched_on_by"));
        device->has_left_wall |= get_flag(snapshot, "has_left_wall");
    }
    if (device->chain && device->followed) {
        restore_put_back(device, json_get_string(snapshot, "put_back"));
    }
    if (is_newest) {
        restore_problems(device->site, device, snapshot);
    }
}
