#include "plan.h"

#include "change/settings.h"
#include "devices/wall.h"
#include "site/device.h"

#include <string.h>

static void add(struct plan *plan, struct chain_write write)
{
    plan->writes[plan->count++] = write;
}

static const struct chain_write *find_write(const struct plan *plan,
                                            const struct sicp_property *property)
{
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->writes[i].property == property) {
            return &plan->writes[i];
        }
    }
    return NULL;
}

/* The value that the display will have after this plan and the writes that are waiting. */
static int intended(const struct plan *plan, const struct device *display,
                    const struct sicp_property *property)
{
    const struct chain_write *write = find_write(plan, property);
    return write ? write->value
                 : chain_intended_value(display->chain->engine, display->id, property);
}

/* ---- Values ---- */

static const struct sicp_property *find_writable(const struct device *device, const char *name,
                                                 struct error *error)
{
    const struct sicp_property *property = sicp_model_find(device_model(device), name, error);
    if (!property && !device_is_identified(device)) {
        error_set(error,
                  "%s takes only power until its model is known; switch it on, or give its "
                  "model in the configuration",
                  device->path);
    } else if (property && !property->write) {
        error_set(error, "%s can only be read", property->name);
    } else if (property && !device_may_write(device, property)) {
        error_set(error,
                  "%s erases the display's settings; it needs allow_factory_reset: true on "
                  "the chain",
                  property->name);
    } else {
        return property;
    }
    return NULL;
}

static int parse_value(const struct command *command, const struct device *display,
                       const struct sicp_property *property, const struct setting *setting)
{
    if (property->destructive && strcmp(setting->value, property->options.items[0].name) != 0) {
        error_set(command->error, "%s takes only %s, in exactly that spelling", property->name,
                  property->options.items[0].name);
        return SICP_UNKNOWN;
    }
    struct sicp_value_context context = {
        device_source_names(display),
        chain_intended_value(display->chain->engine, display->id, property),
        date_time_of_day(site_date_time(command->site, command->message->now))};
    int value = property->type == SICP_CHOICE
                    ? sicp_value_find_option(property, setting->literal, context.source_names)
                    : SICP_UNKNOWN;
    return value != SICP_UNKNOWN
               ? value
               : sicp_value_parse(property, setting->value, &context, command->error);
}

static int parse_step(const struct command *command, const struct device *display,
                      const struct sicp_property *number, const struct setting *setting)
{
    int from = chain_intended_value(display->chain->engine, display->id, number);
    int step = 0;
    if (!sicp_value_parse_step(number, setting->value, &step, command->error)) {
        return SICP_UNKNOWN;
    }
    if (from == SICP_UNKNOWN) {
        error_set(command->error,
                  "%s is not known, so there is nothing to step from; set %s itself", number->name,
                  number->name);
        return SICP_UNKNOWN;
    }
    result_add_alias(command->result, setting->name, number->name);
    return sicp_value_step(number, from, step);
}

bool plan_add_tile(struct plan *plan, const struct command *command, const struct device *display,
                   const struct sicp_wall *wall, size_t position, bool on)
{
    struct sicp_wall_plan tile;
    if (!sicp_wall_plan(device_model(display), wall, position, on, &tile, command->error)) {
        return false;
    }
    for (size_t i = 0; i < tile.count; i++) {
        add(plan, (struct chain_write){.property = tile.steps[i].property,
                                       .value = tile.steps[i].value,
                                       .needs_earlier = i > 0});
    }
    return true;
}

/* Whether the setting is the wall switch, for a model that can be a tile but has no such switch. */
static bool lacks_wall_switch(const struct device *display, const struct setting *setting)
{
    const struct sicp_model *model = device_model(display);
    return text_same_name(setting->name, SICP_WALL_SWITCH) &&
           !sicp_model_find(model, SICP_WALL_SWITCH, NULL) &&
           sicp_model_find(model, "wall_position", NULL);
}

static bool add_whole_picture(struct plan *plan, const struct command *command,
                              const struct device *display, const struct setting *setting)
{
    bool on = true;
    size_t first = plan->count;
    if (!parse_boolean(setting->value, &on) || on) {
        return error_set(command->error,
                         "model %s has no switch for wall mode, so it takes only video_wall OFF; "
                         "to make it a tile, put it in a wall and switch that on",
                         device_model(display)->name);
    }
    if (plan->place != PLAN_KEEPS_PLACE) {
        return error_set(command->error, "video_wall OFF sets the place in the wall too; keep one");
    }
    plan->place = PLAN_SHOWS_WHOLE_PICTURE;
    bool ok = plan_add_tile(plan, command, display, &(struct sicp_wall){0}, 0, false);
    for (size_t i = first; i < plan->count; i++) {
        result_add_alias(command->result, setting->name, plan->writes[i].property->name);
    }
    return ok;
}

static void note_place(struct plan *plan, const struct sicp_property *property, int value)
{
    if (property->type == SICP_SWITCH && value == SICP_OFF) {
        plan->place = PLAN_SHOWS_WHOLE_PICTURE;
    } else if (plan->place == PLAN_KEEPS_PLACE) {
        plan->place = PLAN_SETS_PLACE;
    }
}

bool plan_is_identify(const struct sicp_model *model, const char *name)
{
    return text_same_name(name, "identify") && !sicp_model_find(model, name, NULL);
}

bool plan_add(struct plan *plan, const struct command *command, const struct device *display,
              const struct setting *setting)
{
    if (plan_is_identify(device_model(display), setting->name)) {
        bool wanted = true;
        parse_boolean(setting->value, &wanted);
        plan->identify = setting->name;
        return wanted || error_set(command->error, "identify ends by itself; to start it, send ON");
    }
    if (lacks_wall_switch(display, setting)) {
        return add_whole_picture(plan, command, display, setting);
    }
    const struct sicp_property *number =
        sicp_model_find_stepped(device_model(display), setting->name);
    const struct sicp_property *property =
        find_writable(display, number ? number->name : setting->name, command->error);
    if (!property) {
        return false;
    }
    if (find_write(plan, property)) {
        return error_set(command->error, "%s is both set and stepped; keep one", property->name);
    }
    int value = number ? parse_step(command, display, property, setting)
                       : parse_value(command, display, property, setting);
    add(plan, (struct chain_write){.property = property, .value = value});
    if (sicp_wall_is_place(property)) {
        note_place(plan, property, value);
    }
    return value != SICP_UNKNOWN;
}

/* ---- identify ---- */

static const struct sicp_property *find_setting(const struct device *display, const char *name,
                                                enum sicp_type type)
{
    const struct sicp_property *property = sicp_model_find(device_model(display), name, NULL);
    return property && property->write && property->type == type ? property : NULL;
}

static bool add_blinking(struct plan *plan, const struct device *display)
{
    const struct sicp_property *backlight = find_setting(display, "backlight", SICP_NUMBER);
    const struct sicp_property *dimming = find_setting(display, "auto_dimming", SICP_SWITCH);
    int usual = backlight ? intended(plan, display, backlight) : SICP_UNKNOWN;
    if (usual == SICP_UNKNOWN || (dimming && intended(plan, display, dimming) == SICP_ON)) {
        return false;
    }
    add(plan, (struct chain_write){.property = backlight, .value = usual, .blinks = true});
    return true;
}

static bool add_menu(struct plan *plan, const struct device *display)
{
    const struct sicp_property *key = find_setting(display, "key", SICP_ACTION);
    int open = key ? sicp_options_find(&key->options, "menu") : SICP_UNKNOWN;
    int close = key ? sicp_options_find(&key->options, "exit") : SICP_UNKNOWN;
    if (open == SICP_UNKNOWN || close == SICP_UNKNOWN) {
        return false;
    }
    add(plan, (struct chain_write){.property = key, .value = close, .blinks = true});
    return true;
}

bool plan_finish(struct plan *plan, const struct command *command, const struct device *display)
{
    if (!plan->identify) {
        return true;
    }
    if (!add_blinking(plan, display) && !add_menu(plan, display)) {
        return error_set(command->error,
                         "identify needs a backlight whose value is known, or the keys menu and "
                         "exit; switch the display on, and check its model");
    }
    result_add_alias(command->result, plan->identify, plan->writes[plan->count - 1].property->name);
    return true;
}

/* ---- Handing over ---- */

/* Power-on goes first and power-off last, so that the display is awake for the rest. */
void plan_submit(const struct plan *plan, const struct command *command, struct device *display)
{
    enum {
        FIRST,
        BETWEEN,
        LAST
    };
    if (plan->place != PLAN_KEEPS_PLACE) {
        wall_on_display_placed(display, plan->place == PLAN_SHOWS_WHOLE_PICTURE);
    }
    for (int turn = FIRST; turn <= LAST; turn++) {
        for (size_t i = 0; i < plan->count; i++) {
            struct chain_write write = plan->writes[i];
            int power_turn = write.value == SICP_ON ? FIRST : LAST;
            if (turn == (sicp_property_is_power(write.property) ? power_turn : BETWEEN)) {
                settings_on_command(display, write.property, command->message->now);
                chain_write(display->chain->engine, display->id, write,
                            result_expect_work(command->result, 1), command->message->now);
            }
        }
    }
}
