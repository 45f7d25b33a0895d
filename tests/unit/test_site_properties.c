/*
 * Two promises under random commands and faults, on two chains and in simulated time: no two
 * staggered starts are too close, and no display is left changed by identify. Both are judged from
 * the simulated displays.
 *
 * Six seeds are run, or a hundred with SICP2MQTT_SOAK=1 in the environment. SEEDS=FIRST-LAST picks
 * others.
 */
#include "two_chains.h"

#define PER_CHAIN 4
#define COUNT (2 * PER_CHAIN)
#define CHAINS(model)                                                                              \
    BOTH("displays: [{id: 1, model: dk-ts}, {id: 2, model: " model "}, {id: 3, model: sirius}, "   \
         "{id: 4, model: ctouch}]",                                                                \
         "displays: [{id: 1-2, model: pa}, {id: 3-4, model: dk-ts}]")

/* Displays are numbered from 0: first those of chain a, then those of b. Sets have a bit for each.
 * Every layout staggers the same displays, so each of their starts counts after any reload. */
static const struct layout {
    const char *groups;
    struct {
        unsigned members;
        int milliseconds;
    } staggers[2];
} layouts[] = {
    {"{name: x, displays: [a/1-4, b/1], stagger: 1s}, {name: y, displays: [b/3, b/1], stagger: 3s}",
     {{0x1f, 1000}, {0x50, 3000}}},
    {"{name: x, displays: [b/3, a/1-3], stagger: 4s}, {name: y, displays: [a/2-4, b/1], stagger: "
     "300ms}",
     {{0x47, 4000}, {0x1e, 300}}},
    {"{name: x, displays: [a/1-4], stagger: 9s}, {name: y, displays: [b/1, b/3], stagger: 2s}",
     {{0x0f, 9000}, {0x50, 2000}}},
};

static unsigned long seed;
static const struct layout *layout;
static usec_t started_at[COUNT];

/* The backlights that each display may rightly end on. People never ask for a blink's 10 or 100. */
static bool may_hold[COUNT][101];

static int below(int limit)
{
    return (int)sim_chain_random(site_rig.sim, (unsigned)limit);
}

static int chain_of(int display)
{
    return display / PER_CHAIN;
}

static int id_of(int display)
{
    return display % PER_CHAIN + 1;
}

static struct sim_panel *panel_of(int display)
{
    return sim_chain_find(two_chains.sims[chain_of(display)], id_of(display));
}

static bool has_backlight(int display)
{
    return sicp_model_find(panel_of(display)->model, "backlight", NULL);
}

static const char *path_of(int display, const char *rest)
{
    static char path[64];
    text_format(path, sizeof path, "%c/%03d%s", 'a' + chain_of(display), id_of(display), rest);
    return path;
}

#define violation(format, ...)                                                                     \
    fail_msg("seed %lu at %.3f: " format, seed, usec_to_seconds(site_rig.now), __VA_ARGS__)

/* ---- The rules ---- */

static void check_start(const struct start *start)
{
    int display = start->chain * PER_CHAIN + start->id - 1;
    for (size_t i = 0; i < COUNT_OF(layout->staggers); i++) {
        unsigned members = layout->staggers[i].members;
        for (int other = 0; other < COUNT && members >> display & 1; other++) {
            usec_t apart = llabs(start->at - started_at[other]);
            if (other != display && members >> other & 1 &&
                apart < MILLISECONDS(layout->staggers[i].milliseconds)) {
                violation("%s started %.3f s after display %d", path_of(display, ""),
                          usec_to_seconds(apart), other);
            }
        }
    }
    started_at[display] = start->at;
}

static void check_state(void)
{
    for (int display = 0; display < COUNT; display++) {
        const struct chain *chain = site_rig.site->chains[chain_of(display)].engine;
        const struct sicp_property *backlight =
            sicp_model_find(chain_view(chain, id_of(display)).model, "backlight", NULL);
        int shown = backlight ? chain_value(chain, id_of(display), backlight) : SICP_UNKNOWN;
        if (shown == 10 || shown == 100) {
            violation("the state of %s shows a blink", path_of(display, ""));
        }
    }
}

static void check_nothing_is_left(void)
{
    for (int display = 0; display < COUNT; display++) {
        if (two_chains.shows_menu[chain_of(display)][id_of(display)]) {
            violation("%s is left with its menu open", path_of(display, ""));
        }
        if (!has_backlight(display)) {
            continue;
        }
        int held = two_chains_holds(chain_of(display), id_of(display), "backlight");
        if (!may_hold[display][held]) {
            violation("%s is left with backlight %d", path_of(display, ""), held);
        }
        memset(may_hold[display], 0, sizeof may_hold[display]);
        may_hold[display][held] = true;
    }
}

/* ---- What happens ---- */

static void give_quirks(struct sim_faults *faults)
{
    bool *const quirks[] = {
        &faults->silent_standby,       &faults->refusing_standby,  &faults->forgetful_standby,
        &faults->error_standby,        &faults->silent_warm_up,    &faults->refusing_warm_up,
        &faults->forgetful_warm_up,    &faults->error_warm_up,     &faults->ignore_first_on,
        &faults->unacknowledged_power, &faults->stale_ack,         &faults->ignore_wildcard,
        &faults->silent_no_signal,     &faults->refusing_no_signal};
    for (size_t i = 0; i < COUNT_OF(quirks); i++) {
        *quirks[i] = below(4) == 0;
    }
    faults->warm_up = SECONDS(below(14));
    faults->cool_down = SECONDS(below(2) ? 0 : below(8));
    faults->delay = MILLISECONDS(below(2) ? 0 : below(60));
}

static void switch_power(int display)
{
    static const char *const many[] = {"a/000", "b/000", "group/x", "group/y", "group/all"};
    static const char *const commands[][2] = {
        {"/set/power", "ON"},           {"/set/power", "OFF"},
        {"/set/power", "OFF"},          {"/set/power", "TOGGLE"},
        {"/set", "{\"power\":\"ON\"}"}, {"/set", "{\"identify\":true,\"power\":\"ON\"}"}};
    char topic[64];
    const char *const *command = commands[below(COUNT_OF(commands))];
    const char *target = below(3) ? many[below(COUNT_OF(many))] : path_of(display, "");
    text_format(topic, sizeof topic, "%s%s", target, command[0]);
    site_rig_send(topic, command[1]);
}

static void send_raw_power(int display)
{
    char frame[16];
    text_format(frame, sizeof frame, "%03dPWRW%s", id_of(display), below(3) ? "-ON0" : "OFF0");
    two_chains_send_raw(chain_of(display), frame);
}

static void set_backlight(int display)
{
    char text[8];
    int value = 20 + below(70);
    may_hold[display][value] = true;
    text_format(text, sizeof text, "%d", value);
    site_rig_send(path_of(display, "/set/backlight"), text);
}

static void reload(void)
{
    char rest[512];
    layout = &layouts[below(COUNT_OF(layouts))];
    text_format(rest, sizeof rest, "groups: [{name: all, displays: [a/1-4, b/1-4]}, %s]",
                layout->groups);
    site_rig_reload(below(2) ? CHAINS("dk-ts") : CHAINS("sirius"), rest);
}

/* A new run does not know of the last one's starts. */
static void restart(void)
{
    if (below(2)) {
        two_chains_prepare_to_stop();
    }
    two_chains_kill();
    memset(started_at, 0, sizeof started_at);
}

static void disturb_display(int display)
{
    int chain = chain_of(display);
    int id = id_of(display);
    const struct sim_panel *panel = panel_of(display);
    int dice = below(6);
    if (dice == 0) {
        two_chains_sim(chain, "%s %d", panel->unplugged ? "plug" : "unplug", id);
    } else if (dice == 1) {
        two_chains_sim(chain, "fault %d loss %d", id, below(30));
    } else if (dice == 2) {
        two_chains_sim(chain, "cut %d", id);
    } else if (dice == 3 && sicp_model_find(panel->model, "signal", NULL)) {
        two_chains_sim(chain, "set %d signal %s", id, below(2) ? "normal" : "no_signal");
    } else if (dice == 4) {
        two_chains_sim(chain, "swap %d", id);
        may_hold[display][80] = true;
    } else if (!panel->faults.cool_down && !site_rig.open_commands) {
        /* No read can be so fresh that the remote control cannot come between it and an ON. */
        two_chains_sim(chain, "set %d power OFF", id);
    }
}

static void do_something(void)
{
    int dice = below(100);
    int display = below(COUNT);
    if (dice < 30) {
        switch_power(display);
    } else if (dice < 34) {
        send_raw_power(display);
    } else if (dice < 56) {
        site_rig_send(below(3) ? path_of(display, "/set/identify") : "group/all/set/identify",
                      "ON");
    } else if (dice < 62) {
        set_backlight(display);
    } else if (dice < 66) {
        site_rig_send(path_of(display, "/get"), "");
    } else if (dice < 73) {
        two_chains_set_port(chain_of(display), false);
        two_chains_run(MILLISECONDS(below(3000)));
        two_chains_set_port(chain_of(display), true);
    } else if (dice < 79) {
        site_rig.now += MILLISECONDS(below(6000)); /* the process is held up */
    } else if (dice < 85) {
        reload();
    } else if (dice < 88) {
        restart();
    } else {
        disturb_display(display);
    }
}

/* Once every fault is gone, an ON must start every display, whatever has waited before it. */
static void mend_and_switch_on(void)
{
    for (int display = 0; display < COUNT; display++) {
        struct sim_panel *panel = panel_of(display);
        panel->unplugged = false;
        panel->faults.loss = 0;
        if (sicp_model_find(panel->model, "signal", NULL)) {
            two_chains_sim(chain_of(display), "set %d signal normal", id_of(display));
        }
    }
    two_chains_finish();
    two_chains_run(SECONDS(10));
    /* A model that cannot read power gets one ON if it is thought to be on, and may ignore that. */
    two_chains_command("group/all/set/power", "ON");
    two_chains_command("group/all/set/power", "ON");
    two_chains_run(SECONDS(50));
    for (int display = 0; display < COUNT; display++) {
        if (panel_of(display)->values[0] != SICP_ON) {
            violation("%s was never started", path_of(display, ""));
        }
    }
}

/* The bridge does not know of this change when the next identify comes. */
static void use_remote(int display)
{
    int value = 20 + below(70);
    if (has_backlight(display)) {
        two_chains_sim(chain_of(display), "set %d backlight %d", id_of(display), value);
        memset(may_hold[display], 0, sizeof may_hold[display]);
        may_hold[display][value] = true;
    }
}

static void run_seed(void)
{
    two_chains_start("1-2=dk-ts,3=sirius,4=ctouch", "1-2=pa,3-4=dk-ts", CHAINS("dk-ts"), "");
    two_chains.sims[0]->random = two_chains.sims[1]->random = seed;
    memset(started_at, 0, sizeof started_at);
    memset(may_hold, 0, sizeof may_hold);
    for (int display = 0; display < COUNT; display++) {
        give_quirks(&panel_of(display)->faults);
        may_hold[display][80] = true;
    }
    reload();
    two_chains.on_start = check_start;
    for (int round = 0; round < 4; round++) {
        for (int i = 0; i < 30; i++) {
            do_something();
            for (int steps = below(3) ? below(30) : 1; steps > 0; steps--) {
                two_chains_run(MILLISECONDS(below(200)));
                check_state();
            }
        }
        mend_and_switch_on();
        check_nothing_is_left();
        use_remote(below(COUNT));
        two_chains_forget();
    }
}

TEST(starts_are_kept_apart_and_identify_leaves_nothing)
{
    struct seed_range seeds = rig_seeds("1-6", "1-100");
    for (seed = seeds.first; seed <= seeds.last; seed++) {
        run_seed();
        if (seed < seeds.last) {
            two_chains_stop(NULL);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_TWO_CHAINS(starts_are_kept_apart_and_identify_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
