#include "derived_entities.h"

/* Returns NULL if the key is taken. */
static cJSON *add_diagnostic(const struct entity_builder *builder, const char *key,
                             const char *platform, struct sicp_entity appearance)
{
    appearance.category = "diagnostic";
    appearance.enabled = true;
    return entity_key_is_free(builder, key) ? entity_add(builder, key, platform, &appearance)
                                            : NULL;
}

static void add_connectivity(const struct entity_builder *builder, const char *key)
{
    cJSON *entity = add_diagnostic(builder, key, "binary_sensor",
                                   (struct sicp_entity){.device_class = "connectivity"});
    if (entity) {
        entity_add_topic(entity, "state_topic", builder->device, "status");
        cJSON_AddStringToObject(entity, "payload_on", "online");
        cJSON_AddStringToObject(entity, "payload_off", "offline");
        entity_add_availability(entity, builder->device, AVAILABLE_WITH_PORT);
    }
}

/* A superseded command is no failure: every slider makes them. */
static void add_failures(const struct entity_builder *builder, const char *leaf)
{
    static const char *const types[] = {"invalid", "refused", "timeout", "unavailable", "busy"};
    cJSON *entity = add_diagnostic(builder, "command_failed", "event",
                                   (struct sicp_entity){.icon = "mdi:alert-circle-outline"});
    if (entity) {
        cJSON_AddItemToObject(entity, "event_types",
                              cJSON_CreateStringArray(types, COUNT_OF(types)));
        entity_add_topic(entity, "state_topic", builder->device, leaf);
        cJSON_AddStringToObject(
            entity, "value_template",
            "{% set r = value_json|default({}) %}"
            "{% if r.get('status', 'ok') not in ['ok', 'superseded'] %}"
            "{{ {'event_type': r.status, 'error': r.get('error'), 'details': r.get('details'), "
            "'request_id': r.get('request_id')}|to_json }}{% endif %}");
        /* Coming back from unavailable, the last failure would trigger automations again. */
        entity_add_availability(entity, builder->device, AVAILABLE_ALWAYS);
    }
}

static void add_phase(const struct entity_builder *builder)
{
    static const enum display_phase phases[] = {DISPLAY_PHASE_ON, DISPLAY_PHASE_STARTING,
                                                DISPLAY_PHASE_OFF, DISPLAY_PHASE_UNREACHABLE};
    struct sicp_entity appearance = {.icon = "mdi:power-settings", .device_class = "enum"};
    cJSON *entity = entity_has_phase(builder->device)
                        ? add_diagnostic(builder, "phase", "sensor", appearance)
                        : NULL;
    if (entity) {
        cJSON *options = cJSON_AddArrayToObject(entity, "options");
        for (size_t i = 0; i < COUNT_OF(phases); i++) {
            cJSON_AddItemToArray(options, cJSON_CreateString(display_phase_name(phases[i])));
        }
        entity_add_state(entity, builder->device, "state", "phase", "");
        entity_add_availability(entity, builder->device, AVAILABLE_WITH_PORT);
    }
}

/* DPMS counts as no signal, because a display that has lost its picture may go on to DPMS. */
static void add_no_signal(const struct entity_builder *builder, const struct sicp_model *model)
{
    const struct sicp_property *signal = sicp_model_find(model, "signal", NULL);
    cJSON *entity = signal && sicp_options_find(&signal->options, "no_signal") != SICP_UNKNOWN
                        ? add_diagnostic(builder, "no_signal", "binary_sensor",
                                         (struct sicp_entity){.device_class = "problem"})
                        : NULL;
    if (entity) {
        entity_add_topic(entity, "state_topic", builder->device, "state");
        cJSON_AddStringToObject(
            entity, "value_template",
            "{% set s = value_json|default({}) %}"
            "{{ 'ON' if s.get('signal') in ['no_signal', 'abnormal', 'dpms'] else "
            "'OFF' if s.get('signal') or s.get('power') == 'OFF' else None }}");
        entity_add_availability(entity, builder->device, AVAILABLE_UNLESS_UNREACHABLE);
    }
}

static bool can_identify(const struct sicp_model *model)
{
    const struct sicp_property *backlight = sicp_model_find(model, "backlight", NULL);
    const struct sicp_property *key = sicp_model_find(model, "key", NULL);
    return (backlight && backlight->write && backlight->type == SICP_NUMBER) ||
           (key && key->type == SICP_ACTION &&
            sicp_options_find(&key->options, "menu") != SICP_UNKNOWN &&
            sicp_options_find(&key->options, "exit") != SICP_UNKNOWN);
}

static void add_identify(const struct entity_builder *builder, const struct sicp_model *model)
{
    static const struct sicp_entity appearance = {
        .device_class = "identify", .category = "diagnostic", .enabled = true};
    if (can_identify(model) && !sicp_model_find(model, "identify", NULL)) {
        entity_add_button(builder, "identify", &appearance, "set/identify", "ON");
    }
}

/* Media players press these buttons, because only administrators may publish a step directly. */
static void add_volume_steps(const struct entity_builder *builder, const struct sicp_model *model)
{
    static const char *const steps[][3] = {{"volume_up", "mdi:volume-plus", "5"},
                                           {"volume_down", "mdi:volume-minus", "-5"}};
    const struct sicp_property *volume = sicp_model_find_stepped(model, "volume_step");
    for (size_t i = 0; volume && volume->write && i < COUNT_OF(steps); i++) {
        struct sicp_entity appearance = {
            .icon = steps[i][1], .category = "config", .enabled = true, .hidden = true};
        if (entity_key_is_free(builder, steps[i][0])) {
            entity_add_button(builder, steps[i][0], &appearance, "set/volume_step", steps[i][2]);
        }
    }
}

static void add_chain_buttons(const struct entity_builder *builder)
{
    static const struct {
        const char *key;
        const char *leaf;
        const char *payload;
        struct sicp_entity appearance;
    } buttons[] = {
        {"all_on", "000/set/power", "ON", {.icon = "mdi:television", .enabled = true}},
        {"all_off", "000/set/power", "OFF", {.icon = "mdi:television-off", .enabled = true}},
        {"scan", "scan", "PRESS", {.icon = "mdi:magnify", .category = "config", .enabled = true}},
    };
    for (size_t i = 0; i < COUNT_OF(buttons); i++) {
        entity_add_button(builder, buttons[i].key, &buttons[i].appearance, buttons[i].leaf,
                          buttons[i].payload);
    }
}

static void add_counters(const struct entity_builder *builder)
{
    /* Counters that change with every message are disabled by default, to spare the history. */
    static const struct {
        const char *key;
        const char *unit;
        const char *state_class;
        struct sicp_entity appearance;
    } sensors[] = {
        {"displays_online", NULL, "measurement", {.icon = "mdi:monitor-multiple", .enabled = true}},
        {"line_load", "%", "measurement", {.icon = "mdi:gauge", .enabled = true}},
        {"reply_time", "ms", "measurement", {.device_class = "duration"}},
        {"exchanges", NULL, "total_increasing", {.icon = "mdi:swap-horizontal"}},
        {"timeouts", NULL, "total_increasing", {.icon = "mdi:timer-alert", .enabled = true}},
        {"refusals", NULL, "total_increasing", {.icon = "mdi:cancel", .enabled = true}},
        {"noise", NULL, "total_increasing", {.icon = "mdi:waveform", .enabled = true}},
    };
    for (size_t i = 0; i < COUNT_OF(sensors); i++) {
        struct sicp_entity appearance = sensors[i].appearance;
        appearance.category = "diagnostic";
        cJSON *entity = entity_add(builder, sensors[i].key, "sensor", &appearance);
        entity_add_state(entity, builder->device, "stats", sensors[i].key, "");
        json_add_optional(entity, "unit_of_measurement", sensors[i].unit);
        cJSON_AddStringToObject(entity, "state_class", sensors[i].state_class);
    }
}

void derived_entities_add(const struct entity_builder *builder)
{
    const struct sicp_model *model = device_model(builder->device);
    if (builder->device->kind == DEVICE_CHAIN) {
        add_chain_buttons(builder);
        add_counters(builder);
        add_connectivity(builder, "port");
        add_failures(builder, "000/result");
    } else if (model) {
        add_phase(builder);
        add_no_signal(builder, model);
        add_identify(builder, model);
        add_volume_steps(builder, model);
        add_failures(builder, "result");
    }
    if (builder->device->kind == DEVICE_DISPLAY) {
        add_connectivity(builder, "connectivity");
    }
}
