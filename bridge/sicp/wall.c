#include "sicp/wall.h"

#include <string.h>

static bool add(struct sicp_wall_plan *plan, const struct sicp_model *model, const char *name,
                int value, struct error *error)
{
    const struct sicp_property *property = sicp_model_find(model, name, NULL);
    if (value == SICP_UNKNOWN) {
        return true;
    }
    if (!property || !property->write ||
        (property->type != SICP_NUMBER && property->type != SICP_SWITCH)) {
        return error_set(error, "model %s cannot set %s, so it cannot be part of this wall",
                         model->name, name);
    }
    int max = property->type == SICP_SWITCH ? SICP_ON : property->max;
    if (value < property->min || value > max) {
        return error_set(error, "%s of model %s takes %d to %d, not %d", name, model->name,
                         property->min, max, value);
    }
    plan->steps[plan->count++] = (struct sicp_wall_step){property, value};
    return true;
}

static bool add_layout(struct sicp_wall_plan *plan, const struct sicp_model *model,
                       const struct sicp_wall *wall, size_t tile, struct error *error)
{
    return add(plan, model, "wall_columns", wall->columns, error) &&
           add(plan, model, "wall_rows", wall->rows, error) &&
           add(plan, model, "wall_position", (int)tile + 1, error) &&
           add(plan, model, "wall_edge_horizontal", wall->bezel_horizontal, error) &&
           add(plan, model, "wall_edge_vertical", wall->bezel_vertical, error);
}

bool sicp_wall_plan(const struct sicp_model *model, const struct sicp_wall *wall, size_t tile,
                    bool on, struct sicp_wall_plan *plan, struct error *error)
{
    static const struct sicp_wall single = {1, 1, SICP_UNKNOWN, SICP_UNKNOWN};
    plan->count = 0;
    if (!sicp_model_find(model, SICP_WALL_SWITCH, NULL)) {
        return add_layout(plan, model, on ? wall : &single, on ? tile : 0, error);
    }
    return (!on || add_layout(plan, model, wall, tile, error)) &&
           add(plan, model, SICP_WALL_SWITCH, on ? SICP_ON : SICP_OFF, error);
}

bool sicp_wall_is_place(const struct sicp_property *property)
{
    const char *name = property->name;
    return strcmp(name, SICP_WALL_SWITCH) == 0 || strcmp(name, "wall_position") == 0 ||
           strcmp(name, "wall_columns") == 0 || strcmp(name, "wall_rows") == 0;
}
