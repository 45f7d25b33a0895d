#include "site/payload.h"

#include "group.h"
#include "group_state.h"
#include "memory/last_known.h"
#include "site/device.h"
#include "site/problem.h"
#include "wall.h"

static void describe_property(cJSON *object, const struct device *device,
                              const struct sicp_property *property)
{
    cJSON_AddStringToObject(object, "type", sicp_type_names[property->type]);
    cJSON_AddBoolToObject(object, "readable", property->read != NULL);
    cJSON_AddBoolToObject(object, "writable", device_may_write(device, property));
    if (property->destructive) {
        cJSON_AddTrueToObject(object, "destructive");
    }
    if (property->type == SICP_NUMBER) {
        cJSON_AddNumberToObject(object, "min", property->min);
        cJSON_AddNumberToObject(object, "max", property->max);
        json_add_optional(object, "unit", property->unit);
    }
    sicp_value_add_options(object, property, device_source_names(device));
}

static void describe_display(cJSON *info, const struct device *device)
{
    const struct sicp_model *model = device_model(device);
    const struct sicp_source_names *names = device_source_names(device);
    cJSON_AddItemToObject(info, "model",
                          device_is_identified(device) ? cJSON_CreateString(model->name)
                                                       : cJSON_CreateNull());
    json_add_optional(info, "maker", model->maker);
    json_add_optional(info, "area", device->configured ? device->configured->area : NULL);
    if (names) {
        sicp_value_add_source_names(info, names);
    }
}

cJSON *payload_properties(const struct device *device)
{
    const struct sicp_model *model = device_model(device);
    cJSON *properties = cJSON_CreateObject();
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        describe_property(cJSON_AddObjectToObject(properties, property->name), device, property);
    }
    return properties;
}

struct payload_kind payload_kind_of(const struct device *display)
{
    const struct sicp_source_names *names = device_source_names(display);
    return (struct payload_kind){device_model(display), names && names->count ? names->items : NULL,
                                 display->chain->config->allow_factory_reset};
}

bool payload_is_same_kind(struct payload_kind a, struct payload_kind b)
{
    return a.model == b.model && a.source_names == b.source_names && a.may_reset == b.may_reset;
}

cJSON *payload_info_around(const struct device *device, cJSON *properties)
{
    cJSON *info = cJSON_CreateObject();
    cJSON_AddStringToObject(info, "name", device_name(device).text);
    if (device->group) {
        cJSON *members = cJSON_AddArrayToObject(info, "displays");
        for (size_t i = 0; i < device->group->config->member_count; i++) {
            cJSON_AddItemToArray(members, cJSON_CreateString(device->group->members[i]->path));
        }
    } else {
        describe_display(info, device);
    }
    cJSON_AddItemToObject(info, "properties", properties);
    return info;
}

cJSON *payload_info(const struct device *device)
{
    return payload_info_around(device, payload_properties(device));
}

static int value_of(const struct device *device, const struct sicp_property *property)
{
    return device->group ? group_state_value(device->group, property)
                         : chain_value(device->chain->engine, device->id, property);
}

/* Takes ownership of `value`. A property of that name in a user's own model wins. */
static void add_conclusion(cJSON *state, const struct sicp_model *model, const char *key,
                           cJSON *value)
{
    const struct sicp_property *own = sicp_model_find(model, key, NULL);
    if (own && sicp_property_has_state(own)) {
        cJSON_Delete(value);
    } else {
        cJSON_AddItemToObject(state, key, value);
    }
}

static cJSON *describe_wall(const struct device *wall)
{
    if (wall->wall_in_use != SICP_ON) {
        return wall->wall_in_use == SICP_OFF ? cJSON_CreateString(WALL_UNUSED) : cJSON_CreateNull();
    }
    return cJSON_CreateString(device_is_broken_wall(wall) ? WALL_PARTLY_TAKEN : WALL_IN_USE);
}

static void add_group_conclusions(cJSON *state, const struct device *device)
{
    const struct group *group = device->group;
    const struct sicp_model *model = &group->model;
    int on = 0;
    for (size_t i = 0; i < group->config->member_count; i++) {
        const struct device *member = group->members[i];
        on += value_of(member, sicp_model_power(device_model(member))) == SICP_ON;
    }
    add_conclusion(state, model, "members",
                   cJSON_CreateNumber((double)group->config->member_count));
    add_conclusion(state, model, "members_on", cJSON_CreateNumber(on));
    add_conclusion(state, model, "members_with_problem",
                   cJSON_CreateNumber((double)device_members_with_problem(device)));
    if (group->tiles) {
        add_conclusion(state, model, "wall", describe_wall(device));
    }
}

cJSON *payload_state(const struct device *device, bool blank)
{
    const struct sicp_model *model = device_model(device);
    cJSON *state = cJSON_CreateObject();
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (sicp_property_has_state(property)) {
            sicp_value_add_json(state, property,
                                blank && i > 0 ? SICP_UNKNOWN : value_of(device, property),
                                device_source_names(device));
        }
    }
    const char *phase = display_phase_name(device_phase(device));
    add_conclusion(state, model, "phase", phase ? cJSON_CreateString(phase) : cJSON_CreateNull());
    add_conclusion(state, model, "problem",
                   cJSON_CreateString(problem_kind_name(device_problem(device))));
    if (device->group) {
        add_group_conclusions(state, device);
    }
    return state;
}

cJSON *payload_last_state(const struct device *device)
{
    return device->last_known ? cJSON_Parse(device->last_known->state) : NULL;
}

cJSON *payload_gone(const struct device *device)
{
    if (device->forgotten || !device_is_gone(device)) {
        return NULL;
    }
    cJSON *info = device->last_known ? cJSON_Parse(device->last_known->info) : NULL;
    cJSON *gone = cJSON_CreateObject();
    json_add_optional(gone, "name", json_get_string(info, "name"));
    cJSON_Delete(info);
    return gone;
}

struct problem_list {
    cJSON *items;
    int count;
};

static void list_problem(void *context, const struct problem *problem)
{
    struct problem_list *list = context;
    if (++list->count > PAYLOAD_MAX_PROBLEMS) {
        return;
    }
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "path", problem_path(problem));
    cJSON_AddStringToObject(item, "kind", problem_kind_name(problem->kind));
    cJSON_AddStringToObject(item, "since", date_time_format(problem->since).text);
    cJSON_AddStringToObject(item, "text", problem->text);
    json_add_optional(item, "wall", problem->wall ? problem->wall->path : NULL);
    cJSON_AddItemToArray(list->items, item);
}

cJSON *payload_problems(const struct site *site)
{
    struct problem_list list = {.items = cJSON_CreateArray()};
    problems_visit(site, list_problem, &list);
    cJSON *document = cJSON_CreateObject();
    cJSON_AddNumberToObject(document, "count", list.count);
    cJSON_AddItemToObject(document, "problems", list.items);
    return document;
}

cJSON *payload_usage(const struct device *device)
{
    if (device->seconds_on < 0 || device->forgotten) {
        return NULL;
    }
    int64_t tenths = device->seconds_on / PAYLOAD_USAGE_STEP;
    cJSON *usage = cJSON_CreateObject();
    cJSON_AddNumberToObject(usage, "hours_on", (double)tenths / 10);
    return usage;
}

static cJSON *tenths_or_null(double number)
{
    return number < 0 ? cJSON_CreateNull()
                      : cJSON_CreateNumber((double)(int64_t)(number * 10 + 0.5) / 10);
}

cJSON *payload_stats(const struct site_chain *chain)
{
    struct chain_stats stats = chain_stats(chain->engine);
    int online = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        online += chain_view(chain->engine, id).presence == CHAIN_ONLINE;
    }
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToObject(object, "line_load", tenths_or_null(chain->line_load));
    cJSON_AddItemToObject(object, "reply_time", tenths_or_null(chain->reply_time));
    cJSON_AddNumberToObject(object, "exchanges", (double)stats.exchanges);
    cJSON_AddNumberToObject(object, "timeouts", (double)stats.timeouts);
    cJSON_AddNumberToObject(object, "refusals", (double)stats.refusals);
    cJSON_AddNumberToObject(object, "noise", (double)stats.noise);
    cJSON_AddNumberToObject(object, "queue", (double)stats.queued);
    cJSON_AddNumberToObject(object, "displays_online", online);
    return object;
}

cJSON *payload_set_id(enum chain_outcome outcome, int id, const char *explanation)
{
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "status", chain_outcome_name(outcome));
    if (outcome == CHAIN_OK) {
        cJSON_AddNumberToObject(result, "id", id);
    } else {
        json_add_format(
            result, "error", "%s%s", explanation ? explanation : chain_outcome_explanation(outcome),
            outcome == CHAIN_TIMEOUT ? "; check the cable, and switch the display on" : "");
    }
    return result;
}
