/* The package: a media player for each display and group, on top of its other entities. */
#include "entity_ids.h"
#include "util/yaml_quote.h"

#include <stdlib.h>

/* The IDs of the entities that a player controls. All but `power` may be NULL. */
struct controls {
    const char *power;
    const char *source;
    const char *volume;
    const char *up;
    const char *down;
    const char *mute;
    double volume_min;
    double volume_max;
};

static struct controls controls_of(const struct entity_ids *ids)
{
    const struct sicp_property *volume = sicp_model_find(device_model(ids->device), "volume", NULL);
    return (struct controls){.power = entity_ids_find(ids, "switch", "power"),
                             .source = entity_ids_find(ids, "select", "source"),
                             .volume = entity_ids_find(ids, "number", "volume"),
                             .up = entity_ids_find(ids, "button", "volume_up"),
                             .down = entity_ids_find(ids, "button", "volume_down"),
                             .mute = entity_ids_find(ids, "switch", "mute"),
                             .volume_min = volume ? volume->min : 0,
                             .volume_max = volume ? volume->max : 0};
}

/* A player's level runs from 0 to 1, whereas a model's volume may start above 0. */
static void append_level(struct text *out, const struct controls *controls, const char *filter)
{
    if (controls->volume_min > 0) {
        text_append(out, "(states('%s') | %s - %g)", controls->volume, filter,
                    controls->volume_min);
    } else {
        text_append(out, "states('%s') | %s", controls->volume, filter);
    }
    text_append(out, " / %g", controls->volume_max - controls->volume_min);
}

/* The device's own name goes to its power switch, and a voice assistant gives up on two entities
 * of one name. So the player is called "<name> player". */
static struct identifier player_name(const struct entity_ids *ids)
{
    struct identifier name;
    text_format(name.text, sizeof name.text, "%s player", ids->name.text);
    return name;
}

/* Quotes a value that Home Assistant renders as a template. All of Jinja's syntax begins with {. */
static struct yaml_quoted quote_for_template(const char *text)
{
    struct text escaped = {0};
    for (const char *at = text; *at; at++) {
        if (*at == '{') {
            text_append(&escaped, "{{'{'}}");
        } else {
            text_append_bytes(&escaped, at, 1);
        }
    }
    struct yaml_quoted quoted = yaml_quote(escaped.data ? escaped.data : "");
    free(escaped.data);
    return quoted;
}

/* Both platforms take an action in this form, at this depth. */
static void add_action(struct text *out, const char *command, const char *action,
                       const char *entity, const char *data)
{
    text_append(out, "        %s:\n          action: %s\n          target: {entity_id: %s}\n",
                command, action, entity);
    if (data) {
        text_append(out, "          data: {%s}\n", data);
    }
}

static void add_volume_set(struct text *out, const struct controls *controls)
{
    struct text data = {0};
    text_append(&data, "value: \"{{ (volume_level * %g",
                controls->volume_max - controls->volume_min);
    if (controls->volume_min > 0) {
        text_append(&data, " + %g", controls->volume_min);
    }
    text_append(&data, ") | round }}\"");
    add_action(out, "volume_set", "number.set_value", controls->volume, data.data);
    free(data.data);
}

/* Adds every action but turn_on, which differs between the platforms. */
static void add_actions(struct text *out, const struct controls *controls)
{
    add_action(out, "turn_off", "switch.turn_off", controls->power, NULL);
    if (controls->source) {
        add_action(out, "select_source", "select.select_option", controls->source,
                   "option: \"{{ source }}\"");
    }
    if (controls->volume) {
        add_volume_set(out, controls);
    }
    if (controls->up && controls->down) {
        add_action(out, "volume_up", "button.press", controls->up, NULL);
        add_action(out, "volume_down", "button.press", controls->down, NULL);
    }
    if (controls->mute) {
        add_action(out, "volume_mute", "\"switch.turn_{{ 'on' if is_volume_muted else 'off' }}\"",
                   controls->mute, NULL);
    }
}

/* ---- The template platform ---- */

static void add_template_values(struct text *out, const struct controls *controls)
{
    text_append(out,
                "        availability: \"{{ not is_state('%s', 'unavailable') }}\"\n"
                "        state: \"{{ states('%s') if has_value('%s') else none }}\"\n",
                controls->power, controls->power, controls->power);
    if (controls->source) {
        text_append(out,
                    "        source: \"{{ states('%s') if has_value('%s') else none }}\"\n"
                    "        source_list: \"{{ state_attr('%s', 'options') or [] }}\"\n",
                    controls->source, controls->source, controls->source);
    }
    if (controls->volume) {
        text_append(out, "        volume_level: \"{{ ");
        append_level(out, controls, "float");
        text_append(out, " if has_value('%s') else none }}\"\n", controls->volume);
    }
    if (controls->mute) {
        text_append(out,
                    "        is_volume_muted: \"{{ is_state('%s', 'on') if has_value('%s') "
                    "else none }}\"\n",
                    controls->mute, controls->mute);
    }
}

/* A display that was unreachable is starting a moment later, and only then takes settings. */
static void add_template_turn_on(struct text *out, const struct controls *controls)
{
    const char *setting = controls->source ? controls->source : controls->volume;
    text_append(out,
                "        turn_on:\n"
                "          - action: switch.turn_on\n"
                "            target: {entity_id: %s}\n",
                controls->power);
    if (setting) {
        text_append(out,
                    "          - wait_template: \"{{ not is_state('%s', 'unavailable') }}\"\n"
                    "            timeout: 5\n",
                    setting);
    }
}

static void add_template(struct text *out, const struct entity_ids *ids,
                         const struct controls *controls)
{
    text_append(out,
                "      - name: %s\n        unique_id: %s\n        default_entity_id: %s\n"
                "        device_class: tv\n%s",
                quote_for_template(player_name(ids).text).text, ids->player_unique_id.text,
                ids->player.text,
                entity_ids_power_is_assumed(ids) ? "        optimistic: true\n" : "");
    add_template_values(out, controls);
    add_template_turn_on(out, controls);
    add_actions(out, controls);
}

/* ---- The universal platform ---- */

/* The three sections that each player has a part in. */
struct universal {
    struct text customize;
    struct text sensors;
    struct text players;
};

/* A universal player needs its volume from 0 to 1. Adds a sensor for that, and returns its ID. */
static struct identifier add_level(struct text *out, const struct entity_ids *ids,
                                   const struct controls *controls)
{
    struct identifier unique_id = naming_join(naming_device_id(ids->device).text, "level");
    struct identifier id = naming_entity_id("sensor", ids->stem.text, "volume level");
    text_append(out,
                "      - name: %s volume level\n        unique_id: %s\n"
                "        availability: \"{{ has_value('%s') }}\"\n"
                "        state: \"{{ ",
                ids->stem.text, unique_id.text, controls->volume);
    append_level(out, controls, "float(0)");
    text_append(out, " }}\"\n");
    const char *known = entity_ids_look_up(ids, unique_id.text, NULL);
    if (known) {
        text_format(id.text, sizeof id.text, "%s", known);
    }
    return id;
}

/* A universal player's entity ID follows from its name, so the name for people is a
 * customization. */
static void add_universal(struct universal *parts, const struct entity_ids *ids,
                          const struct controls *controls)
{
    struct text *out = &parts->players;
    text_append(&parts->customize, "    %s: {friendly_name: %s%s}\n", ids->player.text,
                yaml_quote(player_name(ids).text).text,
                entity_ids_power_is_assumed(ids) ? ", assumed_state: true" : "");
    text_append(out,
                "    - platform: universal\n      name: %s\n      unique_id: %s\n"
                "      device_class: tv\n      state_template: \"{{ states('%s') }}\"\n"
                "      attributes:\n        state: %s\n",
                yaml_quote(ids->stem.text).text, ids->player_unique_id.text, controls->power,
                controls->power);
    if (controls->source) {
        text_append(out, "        source: %s\n        source_list: %s|options\n", controls->source,
                    controls->source);
    }
    if (controls->volume) {
        text_append(out, "        volume_level: %s\n",
                    add_level(&parts->sensors, ids, controls).text);
    }
    if (controls->mute) {
        text_append(out, "        is_volume_muted: %s\n", controls->mute);
    }
    text_append(out, "      commands:\n");
    add_action(out, "turn_on", "switch.turn_on", controls->power, NULL);
    add_actions(out, controls);
}

/* ---- The package ---- */

/* Appends the section unless it is empty, and frees `body`. */
static void add_section(struct text *out, const char *heading, struct text *body)
{
    if (body->length) {
        text_append(out, "%s%s", heading, body->data);
    }
    free(body->data);
}

void yaml_export_media_players(struct text *out, const struct site *site,
                               const struct yaml_export_options *options)
{
    struct text templates = {0};
    struct universal universal = {0};
    FOR_EACH_DEVICE (device, site) {
        struct entity_ids ids = entity_ids_open(device, options);
        if (entity_ids_has_player(&ids)) {
            struct controls controls = controls_of(&ids);
            if (options->universal) {
                add_universal(&universal, &ids, &controls);
            } else {
                add_template(&templates, &ids, &controls);
            }
        }
        entity_ids_close(&ids);
    }
    text_append(out,
                "# From \"sicp2mqtt home-assistant package%s\": a media player for each display "
                "and group.\n# Save it in Home Assistant's folder of packages, and restart.\n",
                options->universal ? " --universal" : "");
    add_section(out, "template:\n  - media_player:\n", &templates);
    add_section(out, "homeassistant:\n  customize:\n", &universal.customize);
    add_section(out, "template:\n  - sensor:\n", &universal.sensors);
    add_section(out, "media_player:\n", &universal.players);
}
