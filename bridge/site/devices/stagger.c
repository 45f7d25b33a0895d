/*
 * A display may start once no other member of any of its staggered groups has had a turn within
 * that group's stagger. That rule alone keeps starts apart. The rest of this file only gives the
 * turns in order, and never holds a display up for long on behalf of another.
 */
#include "stagger.h"

#include <stdlib.h>

/* No chain wakes another, so a display that waits for another display asks this often. */
#define ASKING_PERIOD MILLISECONDS(50)

/* A line that has not used its turn in this time is stuck, and the other lines go on. */
#define TIME_TO_USE_TURN SECONDS(2)

struct member {
    struct device *display;
    struct membership *memberships;
    uint64_t rank;    /* decides between equal places */
    bool has_started; /* ever */
    usec_t started;   /* the end of its last turn, or NEVER during a turn */
};

struct stagger {
    const struct group *group;
    struct member *itself; /* holds the last start through a reload that takes that member away */
    const struct member *last;        /* who had the latest turn, or NULL */
    const struct member *before_last; /* the latest of the others, or NULL */

    /* Every waiting member asks, so the search for the next is made once for each moment. */
    const struct member *next; /* or NULL */
    usec_t next_place;
    usec_t next_found_at;
    usec_t next_free_since; /* when it was first found free to start, or NEVER */
};

struct membership {
    struct membership *next;
    struct stagger *stagger;
};

struct staggers {
    struct arena arena;     /* owns all the structs above */
    struct member *members; /* by the device's index */
    size_t member_count;
    uint64_t last_rank;
};

static struct member *member_of(const struct staggers *staggers, const struct device *device)
{
    return &staggers->members[device->index];
}

static struct member *member_at(void *chain_device, int id)
{
    const struct site_chain *chain = ((const struct device *)chain_device)->chain;
    return member_of(chain->site->staggers, chain->displays[id]);
}

/* ---- The rule ---- */

static usec_t free_at(const struct stagger *stagger, const struct member *member)
{
    const struct member *other = stagger->last == member ? stagger->before_last : stagger->last;
    if (!other) {
        return 0;
    }
    return other->started == NEVER ? NEVER : other->started + stagger->group->config->stagger;
}

static void count_start(struct stagger *stagger, const struct member *member)
{
    if (!stagger->last || (stagger->last != member && member->started >= stagger->last->started)) {
        stagger->before_last = stagger->last;
        stagger->last = member;
    } else if (stagger->last != member &&
               (!stagger->before_last || member->started > stagger->before_last->started)) {
        stagger->before_last = member;
    }
    stagger->next = NULL;
    stagger->next_found_at = NEVER;
}

static void on_turn(void *context, int id, usec_t ended)
{
    struct member *member = member_at(context, id);
    member->has_started = true;
    member->started = ended;
    for (const struct membership *in = member->memberships; in; in = in->next) {
        count_start(in->stagger, member);
        if (ended != NEVER) {
            *in->stagger->itself = (struct member){.has_started = true, .started = ended};
        }
    }
}

/* ---- The order ---- */

/* Whether something other than the last turn in `stagger` keeps the member from starting. */
static bool is_held_elsewhere(const struct stagger *stagger, const struct member *member,
                              usec_t now)
{
    const struct member *excused = free_at(stagger, member) > now ? stagger->last : NULL;
    for (const struct membership *in = member->memberships; in; in = in->next) {
        if (free_at(in->stagger, member) > now && in->stagger->last != excused) {
            return true;
        }
    }
    return false;
}

static bool goes_before_next(const struct stagger *stagger, const struct member *member,
                             usec_t place)
{
    return !stagger->next || place < stagger->next_place ||
           (place == stagger->next_place && member->rank <= stagger->next->rank);
}

static void find_next(struct stagger *stagger, const struct staggers *staggers, usec_t now)
{
    const struct member *former = stagger->next;
    stagger->next = NULL;
    stagger->next_found_at = now;
    for (size_t i = 0; i < stagger->group->config->member_count; i++) {
        const struct device *display = stagger->group->members[i];
        const struct member *member = member_of(staggers, display);
        usec_t place = chain_place_in_stagger(display->chain->engine, display->id, now);
        if (place != NEVER && goes_before_next(stagger, member, place) &&
            !is_held_elsewhere(stagger, member, now)) {
            stagger->next = member;
            stagger->next_place = place;
        }
    }
    if (!stagger->next || free_at(stagger, stagger->next) > now) {
        stagger->next_free_since = NEVER;
    } else if (stagger->next != former || stagger->next_free_since == NEVER) {
        stagger->next_free_since = now;
    }
}

static bool must_give_way(struct stagger *stagger, const struct member *member, usec_t place,
                          usec_t now)
{
    if (stagger->next_found_at != now) {
        find_next(stagger, member->display->site->staggers, now);
    }
    return stagger->next != member && !goes_before_next(stagger, member, place) &&
           stagger->next_free_since > now - TIME_TO_USE_TURN;
}

static usec_t turn_at(void *context, int id, usec_t place, usec_t now)
{
    const struct member *member = member_at(context, id);
    usec_t at = now;
    for (const struct membership *in = member->memberships; in; in = in->next) {
        at = usec_max(at, free_at(in->stagger, member));
    }
    for (const struct membership *in = member->memberships; in && at == now; in = in->next) {
        at = must_give_way(in->stagger, member, place, now) ? NEVER : now;
    }
    return at == NEVER ? now + ASKING_PERIOD : at;
}

void staggers_follow_order(struct staggers *staggers, const struct group *group)
{
    for (size_t i = 0; group->config->stagger && i < group->config->member_count; i++) {
        member_of(staggers, group->members[i])->rank = ++staggers->last_rank;
    }
}

/* ---- Linking ---- */

static void link_group(struct staggers *staggers, const struct device *device)
{
    const struct group *group = device->group;
    size_t count = group->config->member_count;
    struct stagger *stagger = arena_new(&staggers->arena, 1, sizeof *stagger);
    struct membership *memberships = arena_new(&staggers->arena, count, sizeof *memberships);
    *stagger = (struct stagger){
        .group = group, .itself = member_of(staggers, device), .next_found_at = NEVER};
    if (stagger->itself->has_started) {
        count_start(stagger, stagger->itself);
    }
    for (size_t i = 0; i < count; i++) {
        struct member *member = member_of(staggers, group->members[i]);
        memberships[i] = (struct membership){member->memberships, stagger};
        member->memberships = &memberships[i];
        member->display = group->members[i];
        member->rank = member->rank ? member->rank : ++staggers->last_rank;
        if (member->has_started) {
            count_start(stagger, member);
        }
    }
}

static void link_chain(const struct site_chain *chain)
{
    struct chain_stagger stagger = {
        .context = chain->device, .turn_at = turn_at, .on_turn = on_turn};
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        stagger.applies_to[id] = chain->displays[id] && staggers_apply_to(chain->displays[id]);
    }
    chain_set_stagger(chain->engine, &stagger);
}

void staggers_link(struct site *site)
{
    struct staggers *before = site->staggers;
    struct staggers *staggers = site->staggers = memory_new(sizeof *staggers);
    staggers->member_count = site->device_count;
    staggers->members = arena_new(&staggers->arena, site->device_count, sizeof(struct member));
    for (size_t i = 0; before && i < before->member_count; i++) {
        staggers->members[i].has_started = before->members[i].has_started;
        staggers->members[i].started = before->members[i].started;
    }
    staggers_free(before);
    for (size_t i = 0; i < site->config->group_count; i++) {
        if (site->config->groups[i].stagger) {
            link_group(staggers, site->groups[i]);
        }
    }
    for (size_t i = 0; i < site->config->chain_count; i++) {
        link_chain(&site->chains[i]);
    }
}

void staggers_free(struct staggers *staggers)
{
    if (staggers) {
        arena_free(&staggers->arena);
        free(staggers);
    }
}

bool staggers_apply_to(const struct device *display)
{
    const struct staggers *staggers = display->site->staggers;
    return display->index < staggers->member_count && member_of(staggers, display)->memberships;
}
