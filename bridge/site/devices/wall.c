#include "wall.h"

#include "device_list.h"
#include "site/device.h"

/* Compares the display with the writes that would switch the wall on, or off. Bezels do not count.
 */
static int compare_with_plan(const struct device *display, struct sicp_wall layout, size_t position,
                             bool on, value_getter *get_value)
{
    struct sicp_wall_plan plan;
    struct error ignored;
    layout.bezel_horizontal = SICP_UNKNOWN;
    layout.bezel_vertical = SICP_UNKNOWN;
    if (!sicp_wall_plan(device_model(display), &layout, position, on, &plan, &ignored)) {
        return SICP_UNKNOWN;
    }
    int value = SICP_UNKNOWN;
    for (size_t i = 0; i < plan.count; i++) {
        value = get_value(display->chain->engine, display->id, plan.steps[i].property);
        if (value != SICP_UNKNOWN && value != plan.steps[i].value) {
            return SICP_OFF;
        }
    }
    return value == SICP_UNKNOWN ? SICP_UNKNOWN : SICP_ON;
}

int tile_state(const struct tile *tile, value_getter *get_value)
{
    return compare_with_plan(tile->display, tile->wall->group->config->wall, tile->position, true,
                             get_value);
}

static int compare_with_whole_picture(const struct device *display)
{
    return compare_with_plan(display, (struct sicp_wall){0}, 0, false, chain_value);
}

bool wall_shows_a_part(const struct device *display)
{
    return compare_with_whole_picture(display) == SICP_OFF;
}

bool wall_place_is_current(const struct device *display, usec_t *read_at)
{
    const struct chain *chain = display->chain->engine;
    const struct sicp_model *model = device_model(display);
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (!sicp_wall_is_place(property)) {
            continue;
        }
        usec_t at =
            property->read ? chain_value_checked_at(chain, display->id, property) : *read_at;
        if (at == NEVER || chain_intended_value(chain, display->id, property) !=
                               chain_value(chain, display->id, property)) {
            return false;
        }
        *read_at = usec_min(*read_at, at);
    }
    return true;
}

const struct tile *wall_place_held(const struct device *display)
{
    for (const struct tile *tile = display->tiles; tile; tile = tile->next) {
        if (tile->wall->wall_in_use == SICP_ON && tile_state(tile, chain_value) == SICP_ON) {
            return tile;
        }
    }
    return NULL;
}

bool tile_is_taken(const struct tile *tile)
{
    return tile->display->tiles->next && tile_state(tile, chain_value) == SICP_OFF &&
           wall_place_held(tile->display);
}

/* ---- Reloading ---- */

/* Every display of a wall in use counts as having left. One that stays holds its place again. */
void walls_unlink(struct site *site)
{
    for (struct device *device = site->devices; device; device = device->next) {
        for (const struct tile *tile = device->tiles; tile; tile = tile->next) {
            device->has_left_wall |= tile->wall->wall_in_use == SICP_ON;
            chain_set_in_wall(device->chain->engine, device->id, false);
        }
        device->tiles = NULL;
    }
}

static void link_tiles(struct device *wall)
{
    struct group *group = wall->group;
    for (size_t i = 0; i < group->config->member_count; i++) {
        struct device *display = group->members[i];
        group->tiles[i] =
            (struct tile){.next = display->tiles, .wall = wall, .display = display, .position = i};
        display->tiles = &group->tiles[i];
        chain_set_in_wall(display->chain->engine, display->id, true);
    }
}

void walls_link(struct site *site)
{
    for (struct device *device = site->devices; device; device = device->next) {
        if (device->group && device->group->tiles) {
            link_tiles(device);
        } else {
            device->wall_in_use = SICP_UNKNOWN;
        }
    }
}

/* ---- Whether a wall is in use ---- */

static void set_in_use(struct device *wall, int in_use)
{
    if (wall->wall_in_use != in_use) {
        wall->wall_in_use = in_use;
        device_mark_changed(wall);
    }
}

static bool is_lost(const struct tile *tile)
{
    return tile->last_command == TILE_SET_BY_OTHER_WALL || tile_is_taken(tile) ||
           (tile->last_command == TILE_SET_BY_HAND &&
            tile_state(tile, chain_intended_value) == SICP_OFF);
}

static bool is_held(const struct tile *tile)
{
    return tile_state(tile, chain_value) == SICP_ON;
}

static bool all_tiles(const struct device *wall, bool (*test)(const struct tile *tile))
{
    for (size_t i = 0; i < wall->group->config->member_count; i++) {
        if (!test(&wall->group->tiles[i])) {
            return false;
        }
    }
    return true;
}

static void update_wall(struct device *wall)
{
    if (wall->wall_in_use == SICP_ON && all_tiles(wall, is_lost)) {
        set_in_use(wall, SICP_OFF);
    } else if (wall->wall_in_use == SICP_UNKNOWN && all_tiles(wall, is_held)) {
        set_in_use(wall, SICP_ON); /* as after a restart without a broker, or under a new name */
    }
}

void walls_update(struct site *site)
{
    FOR_EACH_DEVICE (device, site) {
        if (device->group && device->group->tiles) {
            update_wall(device);
        } else if (device->has_left_wall && device_is_online(device) &&
                   compare_with_whole_picture(device) == SICP_ON) {
            device->has_left_wall = false;
        }
    }
}

void wall_on_switched(struct device *wall, bool on)
{
    set_in_use(wall, on ? SICP_ON : SICP_OFF);
    device_note_change(wall, wall->site->date_time_at);
    for (size_t i = 0; i < wall->group->config->member_count; i++) {
        struct device *display = wall->group->members[i];
        display->has_left_wall = !on;
        for (struct tile *tile = display->tiles; tile; tile = tile->next) {
            tile->last_command = tile->wall == wall ? TILE_SET_BY_ITS_WALL : TILE_SET_BY_OTHER_WALL;
        }
    }
}

void wall_on_display_placed(struct device *display, bool whole_picture)
{
    display->has_left_wall &= whole_picture;
    for (struct tile *tile = display->tiles; tile; tile = tile->next) {
        tile->last_command = TILE_SET_BY_HAND;
    }
}
