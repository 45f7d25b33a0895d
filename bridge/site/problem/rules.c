/*
 * People act on alarms only if there are no false ones. So a rule goes only by values that are
 * current, and gives whatever may pass by itself, such as a warm-up, the time to do so.
 */
#include "rules.h"

#include "devices/wall.h"
#include "site/device.h"

#include <stdlib.h>

/* In degrees below the shutdown temperature. The gap keeps the problem from flapping. */
#define HEAT_BEGINS 5
#define HEAT_ENDS 8

static enum cause_state present_if(bool condition)
{
    return condition ? CAUSE_PRESENT : CAUSE_ABSENT;
}

/* For a condition that passes, such as a warm-up: it ends no problem, and restarts the delay. */
static enum cause_state undecided(const struct problem_subject *subject)
{
    return subject->has_problem ? CAUSE_UNKNOWN : CAUSE_ABSENT;
}

static struct chain_view view_of(const struct device *display)
{
    return chain_view(display->chain->engine, display->id);
}

/* Whether the values in state are this display's own: it answers reads, and its model is known. */
static bool is_readable(struct chain_view view)
{
    return view.presence == CHAIN_ONLINE && view.identified && !view.refuses_reads;
}

static bool is_off(struct chain_view view)
{
    return view.phase == DISPLAY_PHASE_OFF || view.seems_off;
}

struct reading {
    const struct sicp_property *property; /* NULL if the model cannot read such a value */
    int value;
    usec_t at; /* NEVER while the value is stale */
};

static struct reading reading_of(const struct device *display, const char *name,
                                 enum sicp_type type)
{
    const struct sicp_property *property = sicp_model_find(device_model(display), name, NULL);
    if (!property || !property->read || property->type != type) {
        return (struct reading){.value = SICP_UNKNOWN};
    }
    const struct chain *chain = display->chain->engine;
    return (struct reading){property, chain_value(chain, display->id, property),
                            chain_value_checked_at(chain, display->id, property)};
}

/* ---- The bridge and its ports ---- */

/* The first connection has yet to bring back what the last run knew. */
static bool is_broker_starting(const struct site *site)
{
    return site->broker_fault && (site->broker_fault->code == FAULT_BROKER_CONNECTING ||
                                  site->broker_fault->code == FAULT_BROKER_READING_BACK);
}

static enum cause_state judge_broker(const struct problem_subject *subject, struct cause *cause)
{
    const struct error *fault = subject->site->broker_fault;
    if (is_broker_starting(subject->site)) {
        return CAUSE_UNKNOWN;
    }
    if (fault) {
        cause->description = *fault;
    }
    return present_if(fault);
}

static enum cause_state judge_storage(const struct problem_subject *subject, struct cause *cause)
{
    const char *fault = subject->site->storage_fault;
    if (fault) {
        error_set(&cause->description, "%s", fault);
    }
    return present_if(fault);
}

static enum cause_state judge_clock(const struct problem_subject *subject, struct cause *cause)
{
    (void)cause;
    const struct site *site = subject->site;
    return present_if(site->storage == SITE_STORAGE_IS_USED &&
                      !date_time_is_set(site->date_time.since_epoch));
}

static enum cause_state judge_port(const struct problem_subject *subject, struct cause *cause)
{
    const struct site_chain *chain = subject->device->chain;
    if (chain->port_state != SITE_PORT_IS_DOWN) {
        return chain->port_state == SITE_PORT_IS_OPEN ? CAUSE_ABSENT : CAUSE_UNKNOWN;
    }
    error_set(&cause->description, "%s", chain->port_fault);
    return CAUSE_PRESENT;
}

/* ---- Replies ---- */

static enum cause_state judge_shared_id(const struct problem_subject *subject, struct cause *cause)
{
    (void)cause;
    const struct device *display = subject->device;
    if (chain_has_id_conflict(display->chain->engine, display->id)) {
        return CAUSE_PRESENT;
    }
    return view_of(display).presence == CHAIN_PENDING ? undecided(subject) : CAUSE_ABSENT;
}

/* A scan cannot add a display whose replies are garbled, so that problem is the chain's. */
static enum cause_state judge_unlisted_ids(const struct problem_subject *subject,
                                           struct cause *cause)
{
    const struct chain *chain = subject->device->chain->engine;
    struct text ids = {0};
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain_has_id_conflict(chain, id) && !chain_view(chain, id).model) {
            text_append(&ids, "%s%d", ids.length ? ", " : "", id);
        }
    }
    if (!ids.data) {
        return CAUSE_ABSENT;
    }
    error_set(&cause->description,
              "two displays seem to share Set ID %s; give each its own Set ID, and scan again",
              ids.data);
    free(ids.data);
    return CAUSE_PRESENT;
}

static enum cause_state judge_silence(const struct problem_subject *subject, struct cause *cause)
{
    const struct device *display = subject->device;
    const struct chain *chain = display->chain->engine;
    struct chain_view view = view_of(display);
    if (view.presence == CHAIN_ONLINE || view.phase == DISPLAY_PHASE_OFF) {
        return CAUSE_ABSENT;
    }
    /* The broker or storage may yet tell that the display was switched off, which explains its
     * silence. */
    if (view.phase != DISPLAY_PHASE_UNREACHABLE || !view.is_silent ||
        chain_has_id_conflict(chain, display->id) || is_broker_starting(subject->site) ||
        subject->site->storage == SITE_STORAGE_IS_LOADING) {
        return undecided(subject);
    }
    /* The display may be booting in silence, switched on by its remote, its timer or the last run.
     */
    if (display->was_starting ||
        chain_value(chain, display->id, sicp_model_power(view.model)) == SICP_OFF) {
        cause->delay = display->chain->config->settings.warm_up;
    }
    return CAUSE_PRESENT;
}

/* ---- Readings ---- */

static enum cause_state judge_heat(const struct problem_subject *subject, struct cause *cause)
{
    struct chain_view view = view_of(subject->device);
    if (is_off(view)) {
        return CAUSE_ABSENT; /* the temperature is not read in standby */
    }
    struct reading heat = reading_of(subject->device, "temperature", SICP_NUMBER);
    struct reading limit = reading_of(subject->device, "shutdown_temperature", SICP_NUMBER);
    if (!is_readable(view) || heat.at == NEVER || limit.at == NEVER) {
        return CAUSE_UNKNOWN;
    }
    if (heat.value == SICP_UNKNOWN || limit.value == SICP_UNKNOWN) {
        return CAUSE_ABSENT;
    }
    int margin = limit.value - heat.value;
    if (subject->has_problem ? margin >= HEAT_ENDS : margin > HEAT_BEGINS) {
        return CAUSE_ABSENT;
    }
    error_set(&cause->description,
              "the display is at or near %d °C, at which it shuts down; clear its vents, and check "
              "its fan",
              limit.value);
    return CAUSE_PRESENT;
}

static void describe_signal(const char *signal, struct error *description)
{
    if (text_equals(signal, "dpms")) {
        error_set(description, "the display sleeps because it has no signal; wake the player, or "
                               "choose another source");
    } else if (text_equals(signal, "abnormal")) {
        error_set(description,
                  "the signal is abnormal; check the player's resolution and its cable");
    }
}

static enum cause_state judge_signal(const struct problem_subject *subject, struct cause *cause)
{
    const struct device *display = subject->device;
    struct chain_view view = view_of(display);
    struct reading signal = reading_of(display, "signal", SICP_CHOICE);
    if (is_off(view) || (view.identified && !signal.property)) {
        return CAUSE_ABSENT;
    }
    if (!is_readable(view) || view.phase == DISPLAY_PHASE_STARTING) {
        return undecided(subject);
    }
    if (signal.at == NEVER) {
        return view.is_warming_up ? undecided(subject) : CAUSE_UNKNOWN;
    }
    int normal = sicp_options_find(&signal.property->options, "normal");
    if (signal.value == SICP_UNKNOWN || normal == SICP_UNKNOWN || signal.value == normal) {
        return CAUSE_ABSENT;
    }
    if (view.phase != DISPLAY_PHASE_ON || (view.is_warming_up && !subject->has_problem)) {
        return undecided(subject);
    }
    const struct sicp_property *source = sicp_model_find(view.model, "source", NULL);
    cause->variant = source ? chain_intended_value(display->chain->engine, display->id, source) : 0;
    cause->seen_at = signal.at;
    describe_signal(signal.property->options.items[signal.value].name, &cause->description);
    return CAUSE_PRESENT;
}

/* ---- Walls ---- */

/* A wall in use whose place the display does not hold; or else one whose place it may not hold. */
static const struct tile *find_lost_place(const struct device *display)
{
    const struct tile *found = NULL;
    for (const struct tile *tile = display->tiles; tile; tile = tile->next) {
        if (tile->wall->wall_in_use == SICP_ON &&
            (!found || tile_state(tile, chain_value) == SICP_OFF)) {
            found = tile;
        }
    }
    return found;
}

static void describe_tile(const struct tile *lost, struct cause *cause)
{
    if (lost) {
        cause->wall = lost->wall;
        error_set(&cause->description,
                  "the display does not show its part of the wall %s; switch that wall on again",
                  device_name(lost->wall).text);
    }
}

/* Whether some wall that has not been switched off may account for what the display shows. */
static bool may_belong_to_wall(const struct device *display)
{
    for (const struct tile *tile = display->tiles; tile; tile = tile->next) {
        if (tile->wall->wall_in_use != SICP_OFF && tile_state(tile, chain_value) != SICP_OFF) {
            return true;
        }
    }
    return false;
}

static enum cause_state judge_tile(const struct problem_subject *subject, struct cause *cause)
{
    const struct device *display = subject->device;
    struct chain_view view = view_of(display);
    if ((!display->tiles && !display->has_left_wall) || is_off(view)) {
        return CAUSE_ABSENT;
    }
    const struct tile *lost = find_lost_place(display);
    if (subject->has_problem) {
        describe_tile(lost, cause); /* a restored problem needs its cure before any reading */
    }
    if (!is_readable(view) || view.phase == DISPLAY_PHASE_STARTING) {
        return undecided(subject);
    }
    if (!wall_place_is_current(display, &cause->seen_at)) {
        return CAUSE_UNKNOWN;
    }
    if (wall_place_held(display)) {
        return CAUSE_ABSENT;
    }
    if (lost) {
        describe_tile(lost, cause);
        return present_if(tile_state(lost, chain_value) == SICP_OFF);
    }
    return present_if(display->has_left_wall && wall_shows_a_part(display) &&
                      !may_belong_to_wall(display));
}

/* The displays show what was last asked of them, so this problem is the wall's own. */
static enum cause_state judge_wall(const struct problem_subject *subject, struct cause *cause)
{
    const struct device *wall = subject->device;
    enum cause_state state = CAUSE_ABSENT;
    cause->wall = wall;
    for (size_t i = 0; wall->wall_in_use == SICP_ON && i < wall->group->config->member_count; i++) {
        const struct tile *tile = &wall->group->tiles[i];
        usec_t ignored = cause->seen_at;
        if (!tile->display->tiles->next || is_off(view_of(tile->display))) {
            continue;
        }
        if (tile_is_taken(tile)) {
            error_set(&cause->description,
                      "the wall %s has taken %s, and the two walls cannot be on together; switch "
                      "off the one that you do not want, and then switch the other on again",
                      device_name(wall_place_held(tile->display)->wall).text,
                      device_name(tile->display).text);
            return CAUSE_PRESENT;
        }
        state = wall_place_is_current(tile->display, &ignored) ? state : CAUSE_UNKNOWN;
    }
    return state;
}

/* clang-format off */
const struct problem_rule problem_rules[] = {
    {PROBLEM_BROKER_DOWN, SCOPE_BRIDGE,  judge_broker,       SECONDS(10), false,
     "the broker does not work; see the log"},
    {PROBLEM_PORT_DOWN,   SCOPE_CHAIN,   judge_port,         0,           true,
     "the port is not open; check the adapter or the serial server"},
    {PROBLEM_ID_CONFLICT, SCOPE_CHAIN,   judge_unlisted_ids, SECONDS(3),  false,
     "two displays seem to share a Set ID; give each its own, and scan again"},
    {PROBLEM_ID_CONFLICT, SCOPE_DISPLAY, judge_shared_id,    SECONDS(3),  true,
     "two displays seem to share this Set ID; give each its own, or check the cable for noise"},
    {PROBLEM_NO_ANSWER,   SCOPE_DISPLAY, judge_silence,      0,           true,
     "the display does not answer; check its power, the cable, its Set ID and its model"},
    {PROBLEM_OVERHEATING, SCOPE_DISPLAY, judge_heat,         0,           false,
     "the display is close to its shutdown temperature; clear its vents, and check its fan"},
    {PROBLEM_WRONG_TILE,  SCOPE_DISPLAY, judge_tile,         SECONDS(3),  false,
     "the display has left a wall, and still shows a part of the picture; switch its video "
     "wall off"},
    {PROBLEM_WRONG_TILE,  SCOPE_WALL,    judge_wall,         SECONDS(3),  false,
     "the wall has lost a display to another wall; the two cannot be on together"},
    {PROBLEM_NO_SIGNAL,   SCOPE_DISPLAY, judge_signal,       SECONDS(10), false,
     "the display has no signal; check the player and its cable, or choose another source"},
    {PROBLEM_STORAGE_FAILED, SCOPE_BRIDGE, judge_storage,    0,           false,
     "the database does not work; see the log"},
    {PROBLEM_CLOCK_UNSET, SCOPE_BRIDGE,  judge_clock,        SECONDS(60), false,
     "the bridge's clock is not set, so events and hours wait for their dates; set the clock, or "
     "let the machine reach a time server"},
    {.judge = NULL},
};
/* clang-format on */
