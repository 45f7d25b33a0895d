/* Reading the site's problems, for payloads and front ends. */
#include "site/problem.h"

#include "devices/wall.h"
#include "record.h"

static const char *const names[] = {
    [PROBLEM_BROKER_DOWN] = "broker_down", [PROBLEM_PORT_DOWN] = "port_down",
    [PROBLEM_ID_CONFLICT] = "id_conflict", [PROBLEM_NO_ANSWER] = "no_answer",
    [PROBLEM_OVERHEATING] = "overheating", [PROBLEM_WRONG_TILE] = "wrong_tile",
    [PROBLEM_NO_SIGNAL] = "no_signal",     [PROBLEM_STORAGE_FAILED] = "storage_failed",
    [PROBLEM_CLOCK_UNSET] = "clock_unset", [PROBLEM_NONE] = "none",
};

const char *problem_kind_name(enum problem_kind kind)
{
    return names[kind];
}

enum problem_kind problem_kind_named(const char *name)
{
    enum problem_kind kind = 0;
    while (kind < PROBLEM_NONE && !text_equals(names[kind], name)) {
        kind++;
    }
    return kind;
}

const char *problem_path(const struct problem *problem)
{
    return problem->device ? problem->device->path : "bridge";
}

static enum problem_kind own_problem(const struct device *device)
{
    if (device->chain && problem_is_active(device->chain->device->problems, PROBLEM_PORT_DOWN)) {
        return PROBLEM_PORT_DOWN;
    }
    enum problem_kind kind = device->problems ? 0 : PROBLEM_NONE;
    while (kind < PROBLEM_NONE && !problem_is_active(device->problems, kind)) {
        kind++;
    }
    return kind;
}

enum problem_kind device_problem(const struct device *device)
{
    enum problem_kind gravest = own_problem(device);
    for (size_t i = 0; device->group && i < device->group->config->member_count; i++) {
        enum problem_kind kind = own_problem(device->group->members[i]);
        gravest = kind < gravest ? kind : gravest;
    }
    return gravest;
}

bool device_is_broken_wall(const struct device *device)
{
    return device->group->tiles && problem_is_active(device->problems, PROBLEM_WRONG_TILE);
}

size_t device_members_with_problem(const struct device *device)
{
    const struct group *group = device->group;
    bool has_lost_some = device_is_broken_wall(device);
    size_t count = 0;
    for (size_t i = 0; i < group->config->member_count; i++) {
        count += own_problem(group->members[i]) != PROBLEM_NONE ||
                 (has_lost_some && tile_is_taken(&group->tiles[i]));
    }
    return count;
}

void problems_visit(const struct site *site,
                    void (*visit)(void *context, const struct problem *problem), void *context)
{
    for (enum problem_kind kind = 0; kind < PROBLEM_NONE; kind++) {
        if (problem_is_active(site->problems, kind)) {
            visit(context, &site->problems[kind].problem);
        }
        FOR_EACH_DEVICE (device, site) {
            if (problem_is_active(device->problems, kind)) {
                visit(context, &device->problems[kind].problem);
            }
        }
    }
}
