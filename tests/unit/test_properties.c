/*
 * Hours of random commands and faults, in simulated time. Beside the rig's own checks (one exchange
 * in flight, no frame outside the model) these must hold:
 *
 *   - every piece of work is completed exactly once, and the queues stay within their limits;
 *   - state takes no value that the display did not hold just before, but for a broadcast's power;
 *   - once the faults stop, state comes to match the displays.
 *
 * SEEDS=FIRST-LAST in the environment picks other runs.
 */
#include "rig.h"

#include <stdio.h>

#define DISPLAYS "1=pa,2=poe,3=pa-g,4=dk-ts,5=sirius,6=ctouch"
#define DISPLAY_COUNT 6
#define STORM SECONDS(3600)
#define CALM SECONDS(1000)
#define MAX_COMMANDS 40000
#define MEMORY 64

/* A reply is at most this old. A display that is warming up goes on reporting its old power. */
#define FRESH SECONDS(2)
#define FRESH_POWER SECONDS(25)

struct history {
    int shown;
    int held;
    struct past {
        int value;
        usec_t until;
    } past[MEMORY];
    size_t next;
};

static struct storm {
    unsigned long seed;
    struct history histories[DISPLAY_COUNT + 1][SICP_MAX_PROPERTIES];
    struct fate fates[MAX_COMMANDS];
    int expected[MAX_COMMANDS];
    size_t command_count;
} storm;

static unsigned below(struct rig *rig, size_t limit)
{
    return sim_bus_random(rig->bus, (unsigned)limit);
}

static bool was_held(const struct history *history, int value, usec_t since)
{
    for (size_t i = 0; i < MEMORY; i++) {
        if (history->past[i].value == value && history->past[i].until >= since) {
            return true;
        }
    }
    return history->held == value;
}

static void check_value(struct rig *rig, const struct sim_panel *panel, size_t position)
{
    const struct sicp_property *property = &panel->model->properties[position];
    struct history *history = &storm.histories[panel->id][position];
    int held = sim_panel_get(panel, property, rig->now);
    if (held != history->held) {
        history->past[history->next++ % MEMORY] = (struct past){history->held, rig->now};
        history->held = held;
    }
    int shown = chain_value(rig->chain, panel->id, property);
    if (shown != history->shown && shown != SICP_UNKNOWN) {
        bool provisional =
            position == 0 && !rig->request.id && rig->request.data[0] == (shown ? '-' : 'O');
        usec_t since = rig->now - (position ? FRESH : FRESH_POWER);
        bool ticked = property->type == SICP_CLOCK && was_held(history, shown + 1, since);
        if (!provisional && !ticked && !was_held(history, shown, since)) {
            fail_msg("seed %lu at %.3f: display %d shows %s %d, but holds %d", storm.seed,
                     usec_to_seconds(rig->now), panel->id, property->name, shown, held);
        }
    }
    history->shown = shown;
}

static void check_step(struct rig *rig)
{
    assert_true(chain_stats(rig->chain).queued <=
                (size_t)DISPLAY_COUNT * (CHAIN_MAX_WRITES_PER_DISPLAY + SICP_MAX_PROPERTIES + 4));
    for (size_t i = 0; i < DISPLAY_COUNT; i++) {
        const struct sim_panel *panel = &rig->bus->panels[i];
        bool concerned =
            rig->changes[panel->id] || rig->request.id == panel->id || !rig->request.id;
        for (size_t j = 0; concerned && j < panel->model->property_count; j++) {
            check_value(rig, panel, j);
        }
        rig->changes[panel->id] = 0;
    }
}

static int random_value(struct rig *rig, const struct sicp_property *property)
{
    if (property->options.count) {
        return (int)below(rig, property->options.count);
    }
    return sicp_property_is_time(property)
               ? (int)below(rig, SICP_SECONDS_PER_DAY)
               : property->min + (int)below(rig, (size_t)(property->max - property->min) + 1);
}

static struct fate *new_fate(int completions)
{
    assert_true(storm.command_count < MAX_COMMANDS);
    storm.expected[storm.command_count] = completions;
    return &storm.fates[storm.command_count++];
}

static void command(struct rig *rig, const struct sim_panel *panel,
                    const struct sicp_property *property)
{
    if (property->read && below(rig, 5) == 0) {
        chain_read(rig->chain, panel->id, property, new_fate(1));
        return;
    }
    unsigned burst = below(rig, 100) == 0 ? 150 : 1 + below(rig, 2);
    for (unsigned i = 0; property->write && i < burst; i++) {
        chain_write(rig->chain, panel->id,
                    (struct chain_write){property, random_value(rig, property), false}, new_fate(1),
                    rig->now);
    }
}

static struct sim_faults random_faults(struct rig *rig)
{
    static const int delays[] = {0, 0, 0, 5, 40, 120, 280, 450};
    return (struct sim_faults){.delay = MILLISECONDS(delays[below(rig, COUNT_OF(delays))]),
                               .warm_up = SECONDS(below(rig, 2) ? 0 : below(rig, 16)),
                               .loss = below(rig, 2) ? 0 : (int)below(rig, 40),
                               .noise = below(rig, 2) ? 0 : (int)below(rig, 40),
                               .echo = below(rig, 20) == 0,
                               .silent_standby = below(rig, 4) == 0,
                               .refusing_standby = below(rig, 4) == 0,
                               .silent_warm_up = below(rig, 2) == 0,
                               .ignore_wildcard = below(rig, 3) == 0};
}

static void happen(struct rig *rig)
{
    struct sim_panel *panel = &rig->bus->panels[below(rig, DISPLAY_COUNT)];
    size_t position = below(rig, 5) ? below(rig, panel->model->property_count) : 0;
    const struct sicp_property *property = &panel->model->properties[position];
    unsigned dice = below(rig, 100);
    if (dice < 70) {
        command(rig, panel, property);
    } else if (dice < 82 && property->read) {
        sim_panel_set(panel, property, random_value(rig, property), rig->now);
        rig->changes[panel->id]++;
    } else if (dice >= 82 && dice < 92) {
        panel->faults = random_faults(rig);
    } else if (dice >= 92 && dice < 96) {
        panel->unplugged = below(rig, 4) == 0;
    } else if (dice >= 96 && dice < 99) {
        chain_broadcast_power(rig->chain, (int)below(rig, 2), new_fate(1 + DISPLAY_COUNT));
    } else if (dice == 99) {
        chain_port_closed(rig->chain);
        rig_run(rig, MILLISECONDS(50 + below(rig, 3000)));
        chain_port_opened(rig->chain, rig->now);
    }
    check_step(rig);
}

static void check_converged(struct rig *rig, const struct sim_panel *panel)
{
    assert_true(rig_is_online(rig, panel->id));
    bool asleep = panel->values[0] == SICP_OFF || rig_shows(rig, panel->id, "power", "OFF");
    for (size_t i = 0; i < panel->model->property_count; i++) {
        const struct sicp_property *property = &panel->model->properties[i];
        int shown = chain_value(rig->chain, panel->id, property);
        int held = sim_panel_get(panel, property, rig->now);
        /* What cannot be read may be unknown, but never wrong. */
        bool excused = property->read ? asleep && i > 0 : shown == SICP_UNKNOWN;
        if (shown != held && !excused && property->type != SICP_CLOCK) {
            fail_msg("seed %lu: display %d ends with %s %d, but holds %d", storm.seed, panel->id,
                     property->name, shown, held);
        }
    }
}

static void weather(unsigned long seed)
{
    struct rig *rig = rig_new(DISPLAYS);
    memset(&storm, 0, sizeof storm);
    storm.seed = seed;
    rig->bus->random = seed;
    rig->adapter_latency = MILLISECONDS(seed % 2 ? 8 : 16);
    rig_start(rig, RIG_CONFIGURED);
    for (size_t i = 0; i < COUNT_OF(storm.histories) * SICP_MAX_PROPERTIES; i++) {
        storm.histories[i / SICP_MAX_PROPERTIES][i % SICP_MAX_PROPERTIES].shown = SICP_UNKNOWN;
    }
    rig->after_step = check_step;
    for (usec_t end = rig->now + STORM; rig->now < end; rig_forget(rig)) {
        happen(rig);
        rig_run(rig, MILLISECONDS(below(rig, 4) ? below(rig, 2000) : below(rig, 40)));
    }
    for (size_t i = 0; i < DISPLAY_COUNT; i++) {
        rig->bus->panels[i].faults = (struct sim_faults){0};
        rig->bus->panels[i].unplugged = false;
    }
    rig_run(rig, CALM);
    for (size_t i = 0; i < DISPLAY_COUNT; i++) {
        check_converged(rig, &rig->bus->panels[i]);
    }
    for (size_t i = 0; i < storm.command_count; i++) {
        assert_int_equal(storm.fates[i].completions, storm.expected[i]);
    }
    assert_true(storm.command_count > 2000);
}

TEST(the_invariants_hold_through_hours_of_faults)
{
    const char *range = getenv("SEEDS");
    char *rest = NULL;
    unsigned long first = strtoul(range ? range : "1-8", &rest, 10);
    unsigned long last = *rest ? strtoul(rest + 1, NULL, 10) : first;
    for (unsigned long seed = first; seed <= last; seed++) {
        weather(seed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_invariants_hold_through_hours_of_faults),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
