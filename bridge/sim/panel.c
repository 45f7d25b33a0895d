#include "sim/panel.h"

#include "sicp/codec.h"
#include "sicp/value.h"
#include "util/parse.h"

#include <string.h>

static int factory_value(const struct sicp_property *property)
{
    static const char *const values[][2] = {
        {"power", "ON"},
        {"source", "HDMI1"},
        {"signal", "normal"},
        {"volume", "30"},
        {"backlight", "80"},
        {"temperature", "41"},
        {"illuminance", "320"},
        {"fan_start_temperature", "50"},
        {"fan_hysteresis", "3"},
        {"ambient_max", "700"},
        {"shutdown_temperature", "85"},
        {"ambient_min", "200"},
        {"on_time", "08:00"},
        {"off_time", "18:00"},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        struct error ignored;
        int value = strcmp(values[i][0], property->name) == 0
                        ? sicp_value_parse(property, values[i][1], NULL, &ignored)
                        : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN) {
            return value;
        }
    }
    if (property->type != SICP_NUMBER) {
        return 0;
    }
    return property->index == SICP_NO_INDEX ? property->min : (property->min + property->max) / 2;
}

static void reset(struct sim_panel *panel)
{
    for (size_t i = 0; i < panel->model->property_count; i++) {
        panel->values[i] = factory_value(&panel->model->properties[i]);
    }
}

struct sim_panel sim_panel_make(int id, const struct sicp_model *model)
{
    struct sim_panel panel = {.id = id, .model = model};
    reset(&panel);
    return panel;
}

static bool is_off(const struct sim_panel *panel)
{
    return panel->values[0] == SICP_OFF;
}

static int ticks_at(usec_t now)
{
    return (int)(now / SECONDS(1) % SICP_SECONDS_PER_DAY);
}

int sim_panel_get(const struct sim_panel *panel, const struct sicp_property *property, usec_t now)
{
    int value = panel->values[sicp_model_position(panel->model, property)];
    int no_power = sicp_options_find(&property->options, "power_off");
    if (is_off(panel) && no_power != SICP_UNKNOWN) {
        return no_power;
    }
    return property->type == SICP_CLOCK ? (value + ticks_at(now)) % SICP_SECONDS_PER_DAY : value;
}

void sim_panel_set(struct sim_panel *panel, const struct sicp_property *property, int value,
                   usec_t now)
{
    if (sicp_property_is_power(property) && value == SICP_ON && is_off(panel)) {
        panel->ready_at = now + panel->faults.warm_up;
    }
    if (property->type == SICP_CLOCK) {
        value = (value + SICP_SECONDS_PER_DAY - ticks_at(now)) % SICP_SECONDS_PER_DAY;
    }
    panel->values[sicp_model_position(panel->model, property)] = value;
    if (property->destructive) {
        reset(panel);
    }
}

static bool refuse(const struct sicp_frame *request, struct sicp_frame *reply)
{
    *reply = sicp_frame_make(request->id, request->command, SICP_REFUSAL, "RROR");
    return true;
}

static bool handle_set_id(struct sim_panel *panel, const struct sicp_frame *request,
                          struct sicp_frame *reply)
{
    char data[16] = "";
    memcpy(data, request->data, 3);
    if (strcmp(request->command, "SID") != 0 ||
        (request->mode == SICP_WRITE && !parse_integer(data, 1, SICP_ID_MAX, &panel->id))) {
        return false;
    }
    text_format(data, sizeof data, "%03d#", panel->id);
    *reply = sicp_frame_make(panel->id, "SID", SICP_REPLY, data);
    return true;
}

static bool handle_write(struct sim_panel *panel, const struct sicp_frame *request,
                         const struct sicp_property *property, usec_t now, struct sicp_frame *reply)
{
    int value = sicp_decode_value(request, property);
    if (value == SICP_UNKNOWN || (is_off(panel) && !sicp_property_is_power(property))) {
        return refuse(request, reply);
    }
    sim_panel_set(panel, property, value, now);
    *reply = sicp_encode_reply(request, property, value);
    return true;
}

static bool is_forced(const struct sim_panel *panel, const struct sicp_frame *request)
{
    return strcmp(panel->forced_command, request->command) == 0;
}

static bool handle_addressed(struct sim_panel *panel, const struct sicp_frame *request,
                             const struct sicp_property *property, usec_t now,
                             struct sicp_frame *reply)
{
    bool about_power = property && sicp_property_is_power(property);
    bool warming = !is_off(panel) && now < panel->ready_at;
    if (is_forced(panel, request)) {
        *reply = sicp_frame_make(panel->id, request->command, SICP_REPLY, panel->forced_data);
        return strcmp(panel->forced_data, "ERROR") == 0 ? refuse(request, reply)
                                                        : *panel->forced_data != '\0';
    }
    if (!property) {
        return !panel->faults.silent_unknown && refuse(request, reply);
    }
    if (!about_power && (warming || (is_off(panel) && panel->faults.refusing_standby))) {
        return refuse(request, reply);
    }
    if (request->mode == SICP_WRITE) {
        return handle_write(panel, request, property, now, reply);
    }
    *reply = sicp_encode_reply(request, property,
                               warming ? SICP_OFF : sim_panel_get(panel, property, now));
    return true;
}

static bool is_deaf(const struct sim_panel *panel, bool switches_on, usec_t now)
{
    if (is_off(panel)) {
        return panel->faults.silent_standby && !switches_on;
    }
    return panel->faults.silent_warm_up && now < panel->ready_at;
}

bool sim_panel_handle(struct sim_panel *panel, const struct sicp_frame *request, usec_t now,
                      struct sicp_frame *reply)
{
    if (panel->unplugged || (request->id > 0 && request->id != panel->id)) {
        return false;
    }
    const struct sicp_property *property = sicp_decode_property(request, panel->model);
    bool writes = property && request->mode == SICP_WRITE;
    bool switches = writes && sicp_property_is_power(property);
    if (is_deaf(panel, switches && sicp_decode_value(request, property) == SICP_ON, now)) {
        return false;
    }
    if (request->id == SICP_ID_ANY) {
        return !is_forced(panel, request) && handle_set_id(panel, request, reply);
    }
    if (request->id == SICP_ID_WILDCARD) {
        bool obeys =
            !panel->faults.ignore_wildcard && (switches || (writes && property->destructive));
        return obeys && handle_write(panel, request, property, now, reply) && !switches;
    }
    return handle_addressed(panel, request, property, now, reply);
}
