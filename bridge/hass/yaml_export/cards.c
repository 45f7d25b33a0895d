#include "cards.h"

#include "util/yaml_quote.h"

#define PRESS "tap_action: {action: toggle}" /* which presses a button */

struct tile_card {
    const char *platform; /* NULL ends a table */
    const char *key;
    const char *name;
    const char *options; /* or NULL */
};

void cards_add_heading(struct text *out, const char *heading)
{
    text_append(
        out, "      - type: grid\n        cards:\n" CARDS_INDENT "- {type: heading, heading: %s}\n",
        yaml_quote(heading).text);
}

/* The prefix keeps the path from being "overview", or a number, which would mean a position. */
struct identifier cards_view_path(const struct entity_ids *ids)
{
    struct identifier path;
    text_format(path.text, sizeof path.text, "%s-%s", ids->device->group ? "group" : "display",
                ids->stem.text);
    return path;
}

/* The path is relative, because the user chooses the dashboard's own. */
void cards_add_link(struct text *out, const struct entity_ids *ids, const char *indent,
                    bool vertical)
{
    if (!entity_ids_has_player(ids)) {
        return;
    }
    text_append(out, "%s- type: tile\n%s  entity: %s\n%s  name: %s\n", indent, indent,
                ids->player.text, indent, yaml_quote(ids->name.text).text);
    text_append(out, "%s  state_content: [state, source]\n", indent);
    if (vertical) {
        text_append(out, "%s  vertical: true\n", indent);
    }
    text_append(out, "%s  tap_action: {action: navigate, navigation_path: %s}\n", indent,
                cards_view_path(ids).text);
    text_append(out, "%s  icon_tap_action: {action: toggle}\n", indent);
}

static void add_tiles(struct text *out, const struct entity_ids *ids, const struct tile_card *tiles)
{
    for (const struct tile_card *tile = tiles; tile->platform; tile++) {
        const char *entity = entity_ids_find(ids, tile->platform, tile->key);
        if (entity) {
            text_append(out, CARDS_INDENT "- {type: tile, entity: %s, name: %s%s%s}\n", entity,
                        tile->name, tile->options ? ", " : "", tile->options ? tile->options : "");
        }
    }
}

/* The card is hidden until a command has failed. The error is escaped, as it may quote any
 * input. */
static void add_last_failure(struct text *out, const struct entity_ids *ids)
{
    const char *event = entity_ids_find(ids, "event", "command_failed");
    if (event) {
        text_append(out,
                    CARDS_INDENT "- type: markdown\n" CARDS_INDENT
                                 "  content: \"<p><b>Last failed command</b>, {{ "
                                 "as_timestamp(states('%s'), 0) | timestamp_custom('%%d %%b "
                                 "%%H:%%M') }}<br>{{ state_attr('%s', 'error') | e }}</p>\"\n",
                    event, event);
        text_append(out,
                    CARDS_INDENT "  visibility: [{condition: state, entity: %s, "
                                 "state_not: [unknown, unavailable]}]\n",
                    event);
    }
}

void cards_add_controls(struct text *out, const struct entity_ids *ids)
{
    static const char toggle[] = "features: [{type: toggle}]";
    static const char slider[] = "features: [{type: numeric-input, style: slider}]";
    static const struct tile_card tiles[] = {
        {"switch", "power", "Power", toggle},
        {"select", "source", "Source", "features: [{type: select-options}]"},
        {"number", "volume", "Volume", slider},
        {"switch", "mute", "Mute", toggle},
        {"number", "backlight", "Backlight", slider},
        {0},
    };
    static const struct tile_card wall[] = {{"switch", "video_wall", "One picture", toggle}, {0}};
    const struct group *group = ids->device->group;
    cards_add_heading(out, "Controls");
    add_tiles(out, ids, tiles);
    if (group && group->config->wall.columns) {
        add_tiles(out, ids, wall);
    }
}

/* A key that the model lacks keeps its place, so that the arrows stay where fingers expect. */
void cards_add_remote(struct text *out, const struct entity_ids *ids)
{
    static const char *const pad[][2] = {
        {"key_menu", "Menu"}, {"key_up", "Up"},       {"key_source", "Source"},
        {"key_left", "Left"}, {"key_enter", "Enter"}, {"key_right", "Right"},
        {"key_exit", "Exit"}, {"key_down", "Down"},
    };
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(pad); i++) {
        count = entity_ids_find(ids, "button", pad[i][0]) ? i + 1 : count;
    }
    if (!count) {
        return;
    }
    cards_add_heading(out, "Remote control");
    for (size_t i = 0; i < count; i++) {
        const char *entity = entity_ids_find(ids, "button", pad[i][0]);
        if (entity) {
            text_append(out,
                        CARDS_INDENT "- {type: tile, entity: %s, name: %s, vertical: true, "
                                     "hide_state: true, " PRESS ", icon_" PRESS ", ",
                        entity, pad[i][1]);
        } else {
            text_append(out, CARDS_INDENT "- {type: heading, ");
        }
        text_append(out, "grid_options: {columns: 4}}\n");
    }
}

void cards_add_status(struct text *out, const struct entity_ids *ids)
{
    static const struct tile_card tiles[] = {
        {"sensor", "phase", "Phase", NULL},
        {"binary_sensor", "connectivity", "Connection", NULL},
        {"binary_sensor", "no_signal", "Signal", "color: red"},
        {"sensor", "temperature", "Temperature", NULL},
        {"button", "identify", "Identify", "hide_state: true, " PRESS},
        {0},
    };
    cards_add_heading(out, "Status");
    add_tiles(out, ids, tiles);
    add_last_failure(out, ids);
}

void cards_add_chain(struct text *out, const struct entity_ids *ids)
{
    static const struct tile_card tiles[] = {
        {"button", "all_on", "All on", "hide_state: true, " PRESS},
        {"button", "all_off", "All off", "hide_state: true, " PRESS},
        {"binary_sensor", "port", "Port", NULL},
        {"sensor", "displays_online", "Displays online", NULL},
        {0},
    };
    cards_add_heading(out, ids->name.text);
    add_tiles(out, ids, tiles);
    add_last_failure(out, ids);
}
