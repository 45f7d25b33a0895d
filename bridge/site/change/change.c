#include "site/change.h"

const char *change_cause_name(enum change_cause cause)
{
    static const char *const names[] = {
        [CHANGE_BY_MQTT] = "mqtt", [CHANGE_BY_HTTP] = "http", [CHANGE_FROM_OUTSIDE] = "outside"};
    return names[cause];
}

cJSON *change_to_json(const struct change *change)
{
    struct date_time_text time = date_time_format(change->time);
    cJSON *json = cJSON_CreateObject();
    json_add_nullable(json, "time", date_time_is_set(change->time.since_epoch) ? time.text : NULL);
    cJSON_AddStringToObject(json, "path", change->path);
    cJSON_AddStringToObject(json, "what", change->what);
    cJSON_AddItemToObject(json, "from", cJSON_Duplicate(change->from, false));
    cJSON_AddItemToObject(json, "to", cJSON_Duplicate(change->to, false));
    cJSON_AddStringToObject(json, "cause", change->cause);
    return json;
}
