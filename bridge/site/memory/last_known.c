#include "last_known.h"

#include "site/payload.h"

#include <stdlib.h>

static void set(cJSON *state, const char *key, cJSON *value)
{
    cJSON_DeleteItemFromObjectCaseSensitive(state, key);
    cJSON_AddItemToObject(state, key, value);
}

void remains_keep(struct device *device, const cJSON *info, const cJSON *state)
{
    cJSON *powerless = cJSON_Duplicate(state, true);
    set(powerless, "power", cJSON_CreateNull());
    if (cJSON_HasObjectItem(powerless, "phase")) {
        set(powerless, "phase", cJSON_CreateString(display_phase_name(DISPLAY_PHASE_UNREACHABLE)));
    }
    remains_drop(device);
    device->remains = memory_new(sizeof *device->remains);
    *device->remains =
        (struct remains){info ? cJSON_PrintUnformatted(info) : NULL, json_finish(powerless)};
}

void remains_leave(struct device *device)
{
    cJSON *info = payload_info(device);
    cJSON *state = payload_state(device, false);
    cJSON_DeleteItemFromObject(info, "properties");
    remains_keep(device, info, state);
    cJSON_Delete(info);
    cJSON_Delete(state);
}

void remains_drop(struct device *device)
{
    if (device->remains) {
        free(device->remains->info);
        free(device->remains->state);
        free(device->remains);
        device->remains = NULL;
    }
}
