/* One display's share of a command: its settings, checked against its model, as writes. */
#ifndef SICP2MQTT_SITE_COMMAND_PLAN_H
#define SICP2MQTT_SITE_COMMAND_PLAN_H

#include "parse.h"
#include "result.h"
#include "site/command.h"
#include "target.h"

/* A command being carried out. */
struct command {
    struct site *site;
    const struct command_message *message;
    struct target target;
    const struct parsed_payload *payload;
    struct pending_result *result;
    struct error *error;
};

/* A plan starts empty. A wall's switch stands for several writes, and `identify` for one more. */
struct plan {
    struct chain_write writes[SICP_MAX_PROPERTIES + SICP_MAX_WALL_STEPS + 1];
    size_t count;
    enum {
        PLAN_KEEPS_PLACE,
        PLAN_SETS_PLACE, /* by hand, and not through a wall's switch */
        PLAN_SHOWS_WHOLE_PICTURE,
    } place;
    const char *identify; /* the name under which `identify` was asked for, or NULL */
};

/* Whether `name` means "show yourself", which it does unless the model has such a property. */
bool plan_is_identify(const struct sicp_model *model, const char *name);

/*
 * Call plan_add() for each setting, and then plan_finish(). Each returns false, and sets the
 * command's error, if the display cannot do what is asked.
 */
bool plan_add(struct plan *plan, const struct command *command, const struct device *display,
              const struct setting *setting);
bool plan_finish(struct plan *plan, const struct command *command, const struct device *display);

/* Adds the writes that make the display the tile at `position` of a wall, or with `on` false,
 * whole. */
bool plan_add_tile(struct plan *plan, const struct command *command, const struct device *display,
                   const struct sicp_wall *wall, size_t position, bool on);

/* Hands the writes to the chain. */
void plan_submit(const struct plan *plan, const struct command *command, struct device *display);

#endif
