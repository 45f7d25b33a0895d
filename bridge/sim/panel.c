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

enum panel_stage {
    STANDBY,
    WARMING,
    RUNNING,
    COOLING,
};

static enum panel_stage stage_of(const struct sim_panel *panel, usec_t now)
{
    if (is_off(panel)) {
        return now < panel->settled_at ? COOLING : STANDBY;
    }
    return now < panel->settled_at ? WARMING : RUNNING;
}

static int stored_value(const struct sim_panel *panel, const struct sicp_property *property,
                        usec_t now)
{
    int value = panel->values[sicp_model_position(panel->model, property)];
    return property->type == SICP_CLOCK ? sicp_time_after(value, now) : value;
}

int sim_panel_get(const struct sim_panel *panel, const struct sicp_property *property, usec_t now)
{
    int no_power = sicp_options_find(&property->options, "power_off");
    bool says_so = is_off(panel) && no_power != SICP_UNKNOWN && !panel->faults.stale_signal;
    return says_so ? no_power : stored_value(panel, property, now);
}

static bool changes_power(const struct sim_panel *panel, const struct sicp_property *property,
                          int value)
{
    return sicp_property_is_power(property) && is_off(panel) != (value == SICP_OFF);
}

void sim_panel_set(struct sim_panel *panel, const struct sicp_property *property, int value,
                   usec_t now)
{
    if (changes_power(panel, property, value)) {
        panel->settled_at = now + (is_off(panel) ? panel->faults.warm_up : panel->faults.cool_down);
        panel->ignored_an_on = false;
    }
    if (property->type == SICP_CLOCK) {
        value = (value + SICP_SECONDS_PER_DAY - sicp_time_after(0, now)) % SICP_SECONDS_PER_DAY;
    }
    panel->values[sicp_model_position(panel->model, property)] = value;
    panel->actions += property->type == SICP_ACTION;
    if (property->destructive) {
        reset(panel);
    }
}

void sim_panel_cut(struct sim_panel *panel, usec_t now)
{
    panel->settled_at = is_off(panel) ? now : now + panel->faults.warm_up;
    panel->ignored_an_on = false;
    for (size_t i = 0; i < panel->model->property_count; i++) {
        if (panel->model->properties[i].type == SICP_CLOCK) {
            sim_panel_set(panel, &panel->model->properties[i], 0, now);
        }
    }
}

void sim_panel_swap(struct sim_panel *panel, int id, const struct sicp_model *model, usec_t now)
{
    struct sim_faults faults = panel->faults;
    *panel = sim_panel_make(id, model);
    panel->faults = faults;
    sim_panel_cut(panel, now);
}

static bool refuse(const struct sicp_frame *request, struct sicp_frame *reply)
{
    *reply = sicp_frame_make(request->id, request->command, SICP_REFUSAL, "RROR");
    return true;
}

static bool handle_set_id(struct sim_panel *panel, const struct sicp_frame *request,
                          struct sicp_frame *reply)
{
    const struct sim_faults *faults = &panel->faults;
    int old_id = panel->id;
    char data[16] = "";
    memcpy(data, request->data, 3);
    if (strcmp(request->command, "SID") != 0) {
        return false;
    }
    bool writes =
        request->mode == SICP_WRITE || (faults->read_as_write && strcmp(data, "000") != 0);
    if (writes && !parse_integer(data, 1, SICP_ID_MAX, &panel->id)) {
        return false;
    }
    text_format(data, sizeof data, "%03d#", faults->stale_ack ? old_id : panel->id);
    *reply = sicp_frame_make(faults->ack_from_old_id ? old_id : panel->id, "SID", SICP_REPLY, data);
    return true;
}

/* What becomes of a valid write. */
enum write_effect {
    OBEYED,
    DROPPED, /* though acknowledged */
    REFUSED,
};

static enum write_effect effect_of_setting(const struct sim_panel *panel, enum panel_stage stage)
{
    const struct sim_faults *faults = &panel->faults;
    if (stage == STANDBY) {
        return faults->forgetful_standby && !faults->refusing_standby ? DROPPED : REFUSED;
    }
    if (stage == WARMING) {
        return faults->forgetful_warm_up && !faults->refusing_warm_up ? DROPPED : REFUSED;
    }
    return stage == RUNNING ? OBEYED : REFUSED;
}

static enum write_effect effect_of_power(struct sim_panel *panel, enum panel_stage stage, int value)
{
    if (stage == STANDBY && value == SICP_ON && panel->faults.ignore_first_on &&
        !panel->ignored_an_on) {
        panel->ignored_an_on = true;
        return DROPPED;
    }
    return stage == COOLING ? REFUSED : OBEYED;
}

static int within_limit(const struct sim_panel *panel, const struct sicp_property *property,
                        int value)
{
    int limit = panel->faults.volume_limit;
    return limit && value > limit && strcmp(property->name, "volume") == 0 ? limit : value;
}

static bool handle_write(struct sim_panel *panel, const struct sicp_frame *request,
                         const struct sicp_property *property, usec_t now, struct sicp_frame *reply)
{
    const struct sim_faults *faults = &panel->faults;
    enum panel_stage stage = stage_of(panel, now);
    int value = within_limit(panel, property, sicp_decode_value(request, property));
    if (value == SICP_UNKNOWN) {
        return refuse(request, reply);
    }
    enum write_effect effect = sicp_property_is_power(property)
                                   ? effect_of_power(panel, stage, value)
                                   : effect_of_setting(panel, stage);
    if (effect == REFUSED) {
        return refuse(request, reply);
    }
    bool stale = faults->stale_ack && sicp_property_has_state(property);
    bool switches = effect == OBEYED && changes_power(panel, property, value);
    *reply =
        sicp_encode_reply(request, property, stale ? stored_value(panel, property, now) : value);
    if (property->destructive && faults->reset_from_wildcard) {
        reply->id = SICP_ID_WILDCARD;
    }
    if (effect == OBEYED) {
        sim_panel_set(panel, property, value, now);
    }
    return !(switches && faults->unacknowledged_power);
}

/* The value that a read gets, or SICP_UNKNOWN if it is refused. */
static int reported_value(const struct sim_panel *panel, const struct sicp_property *property,
                          usec_t now)
{
    const struct sim_faults *faults = &panel->faults;
    enum panel_stage stage = stage_of(panel, now);
    bool about_power = sicp_property_is_power(property);
    if (stage == COOLING) {
        return about_power ? SICP_ON : stored_value(panel, property, now);
    }
    if ((stage == STANDBY && faults->refusing_standby) ||
        (stage == WARMING && !faults->refusing_warm_up && !faults->forgetful_warm_up)) {
        return about_power ? SICP_OFF : SICP_UNKNOWN;
    }
    return sim_panel_get(panel, property, now);
}

/* Whether the panel runs without a signal, and `property` is of no use in getting one back. */
static bool lacks_signal_for(const struct sim_panel *panel, const struct sicp_property *property,
                             usec_t now)
{
    if (!panel->faults.silent_no_signal && !panel->faults.refusing_no_signal) {
        return false;
    }
    const struct sicp_property *signal = sicp_model_find(panel->model, "signal", NULL);
    return signal && stage_of(panel, now) == RUNNING && property != signal &&
           !sicp_property_is_power(property) && strcmp(property->name, "source") != 0 &&
           stored_value(panel, signal, now) != sicp_options_find(&signal->options, "normal");
}

static bool heeds_only_power_writes(const struct sim_panel *panel, usec_t now)
{
    enum panel_stage stage = stage_of(panel, now);
    return (stage == STANDBY && panel->faults.error_standby) ||
           (stage == WARMING && panel->faults.error_warm_up);
}

static bool is_forced(const struct sim_panel *panel, const struct sicp_frame *request)
{
    return strcmp(panel->forced_command, request->command) == 0;
}

static bool handle_addressed(struct sim_panel *panel, const struct sicp_frame *request,
                             const struct sicp_property *property, usec_t now,
                             struct sicp_frame *reply)
{
    if (is_forced(panel, request)) {
        *reply = sicp_frame_make(panel->id, request->command, SICP_REPLY, panel->forced_data);
        return strcmp(panel->forced_data, "ERROR") == 0 ? refuse(request, reply)
                                                        : *panel->forced_data != '\0';
    }
    if (!property) {
        return !panel->faults.silent_unknown && refuse(request, reply);
    }
    if (lacks_signal_for(panel, property, now)) {
        return !panel->faults.silent_no_signal && refuse(request, reply);
    }
    bool switches = request->mode == SICP_WRITE && sicp_property_is_power(property);
    if (!switches && heeds_only_power_writes(panel, now)) {
        return refuse(request, reply);
    }
    if (request->mode == SICP_WRITE) {
        return handle_write(panel, request, property, now, reply);
    }
    int value = reported_value(panel, property, now);
    if (value == SICP_UNKNOWN) {
        return refuse(request, reply);
    }
    *reply = sicp_encode_reply(request, property, value);
    return true;
}

static bool ignores_request(const struct sim_panel *panel, bool switches_on, usec_t now)
{
    enum panel_stage stage = stage_of(panel, now);
    return (stage == STANDBY && panel->faults.silent_standby && !switches_on) ||
           (stage == WARMING && panel->faults.silent_warm_up);
}

/* Firmware that ignores the R takes a read for a write, if its data is a value. */
static struct sicp_frame as_understood(const struct sim_panel *panel,
                                       const struct sicp_frame *request)
{
    struct sicp_frame write = *request;
    write.mode = SICP_WRITE;
    const struct sicp_property *property =
        panel->faults.read_as_write ? sicp_decode_property(&write, panel->model) : NULL;
    return property && sicp_decode_value(&write, property) != SICP_UNKNOWN ? write : *request;
}

bool sim_panel_handle(struct sim_panel *panel, const struct sicp_frame *request, usec_t now,
                      struct sicp_frame *reply)
{
    if (panel->unplugged || (request->id > 0 && request->id != panel->id)) {
        return false;
    }
    struct sicp_frame understood = as_understood(panel, request);
    const struct sicp_property *property = sicp_decode_property(&understood, panel->model);
    bool writes = property && understood.mode == SICP_WRITE;
    bool switches = writes && sicp_property_is_power(property);
    if (ignores_request(panel, switches && sicp_decode_value(&understood, property) == SICP_ON,
                        now)) {
        return false;
    }
    if (understood.id == SICP_ID_ANY) {
        return !is_forced(panel, &understood) && handle_set_id(panel, &understood, reply);
    }
    if (understood.id == SICP_ID_WILDCARD) {
        bool obeys =
            !panel->faults.ignore_wildcard && (switches || (writes && property->destructive));
        return obeys && handle_write(panel, &understood, property, now, reply) && !switches;
    }
    return handle_addressed(panel, &understood, property, now, reply);
}
