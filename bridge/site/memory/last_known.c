#include "last_known.h"

#include "site/payload.h"

#include <stdlib.h>

static void set(cJSON *state, const char *key, cJSON *value)
{
    cJSON_DeleteItemFromObjectCaseSensitive(state, key);
    cJSON_AddItemToObject(state, key, value);
}

void last_known_store(struct device *device, const cJSON *info, const cJSON *state)
{
    cJSON *powerless = cJSON_Duplicate(state, true);
    set(powerless, "power", cJSON_CreateNull());
    if (cJSON_HasObjectItem(powerless, "phase")) {
        set(powerless, "phase", cJSON_CreateString(display_phase_name(DISPLAY_PHASE_UNREACHABLE)));
    }
    if (cJSON_HasObjectItem(powerless, "problem")) {
        set(powerless, "problem", cJSON_CreateNull()); /* the bridge no longer checks */
    }
    if (device->kind == DEVICE_GROUP && cJSON_HasObjectItem(powerless, "members_on")) {
        set(powerless, "members_on", cJSON_CreateNumber(0));
        set(powerless, "members_with_problem", cJSON_CreateNumber(0));
    }
    last_known_clear(device);
    device->last_known = memory_new(sizeof *device->last_known);
    *device->last_known =
        (struct last_known){info ? cJSON_PrintUnformatted(info) : NULL, json_finish(powerless)};
}

void last_known_store_current(struct device *device)
{
    cJSON *info = payload_info(device);
    cJSON *state = payload_state(device, false);
    cJSON_DeleteItemFromObject(info, "properties");
    last_known_store(device, info, state);
    cJSON_Delete(info);
    cJSON_Delete(state);
}

void last_known_clear(struct device *device)
{
    if (device->last_known) {
        free(device->last_known->info);
        free(device->last_known->state);
        free(device->last_known);
        device->last_known = NULL;
    }
}
