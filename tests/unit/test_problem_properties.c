/*
 * Problems on a mixed site under random commands, in simulated time. What should be reported is
 * decided from the faults that the test itself puts into the simulator.
 *
 * Four seeds are run, or forty with SICP2MQTT_SOAK=1 in the environment. SEEDS=FIRST-LAST picks
 * others.
 */
#include "site_rig.h"

#define CABLE "1-3=dk-ts,4=sirius,5=ctouch,6=pa"
#define DISPLAYS                                                                                   \
    "displays: [{id: 1-3, model: dk-ts}, {id: 4, model: sirius}, {id: 5, model: ctouch}, {id: 6, " \
    "model: pa}]"
#define GROUPS                                                                                     \
    "groups: [{name: w, displays: [2-5], wall: {columns: 2, rows: 2}}, {name: g, displays: "       \
    "[1-6], stagger: 1s}]"
#define COUNT 6

static unsigned long seed;

static int below(int limit)
{
    return (int)sim_chain_random(site_rig.sim, (unsigned)limit);
}

static const char *path_of(int id, const char *rest)
{
    static char path[64];
    text_format(path, sizeof path, "a/%03d%s", id, rest);
    return path;
}

static void for_each_seed(void (*run)(void))
{
    struct seed_range seeds = rig_seeds("1-4", "1-40");
    for (seed = seeds.first; seed <= seeds.last; seed++) {
        site_rig_start(CABLE, DISPLAYS, GROUPS);
        site_rig.sim->random = seed;
        site_rig_run(SECONDS(30));
        assert_int_equal(site_rig_command("group/g/set/power", "ON"), CHAIN_OK);
        assert_int_equal(site_rig_command("group/w/set/video_wall", "ON"), CHAIN_OK);
        site_rig_run(SECONDS(30));
        run();
        if (seed < seeds.last) {
            site_rig_stop(NULL);
        }
    }
}

static void send_harmless_command(void)
{
    static const char *const commands[][2] = {
        {"/set/volume", "20"},    {"/set/volume", "101"},
        {"/set/mute", "TOGGLE"},  {"/set/identify", "ON"},
        {"/set/key", "menu"},     {"/get", ""},
        {"/set/backlight", "50"}, {"/set/wall_edge_vertical", "5"}};
    const char *const *command = commands[below(COUNT_OF(commands))];
    site_rig_send(path_of(1 + below(COUNT), command[0]), command[1]);
}

/* ---- A site with no fault ---- */

/* Everything here is a way of working that the manuals allow. */
static void give_quirks(struct sim_faults *faults)
{
    bool *const quirks[] = {
        &faults->silent_standby,   &faults->refusing_standby,  &faults->forgetful_standby,
        &faults->silent_warm_up,   &faults->refusing_warm_up,  &faults->forgetful_warm_up,
        &faults->ignore_first_on,  &faults->stale_ack,         &faults->ignore_wildcard,
        &faults->stale_signal,     &faults->error_standby,     &faults->error_warm_up,
        &faults->silent_no_signal, &faults->refusing_no_signal};
    for (size_t i = 0; i < COUNT_OF(quirks); i++) {
        *quirks[i] = below(3) == 0;
    }
    faults->warm_up = SECONDS(below(16));
    faults->cool_down = SECONDS(below(2) ? 0 : below(10));
    faults->delay = MILLISECONDS(below(2) ? 0 : below(60));
}

/* A display takes some seconds to find the picture on its new source. */
static void change_source(int id)
{
    site_rig_send(path_of(id, "/set/source"), below(2) ? "HDMI1" : "HDMI2");
    site_rig_sim("set %d signal no_signal", id);
    site_rig_run(SECONDS(below(8)));
    site_rig_sim("set %d signal normal", id);
    site_rig_run(SECONDS(5));
}

/* A wall that is switched while a display is off really is broken, so all are switched on first. */
static void switch_wall(void)
{
    site_rig_until(!site_rig.open_commands, SECONDS(120));
    for (bool all_on = false; !all_on;) {
        site_rig_command("group/w/set/power", "ON");
        site_rig_run(SECONDS(25));
        all_on = true;
        for (int id = 2; id <= 5; id++) {
            all_on &= sim_chain_find(site_rig.sim, id)->values[0] == SICP_ON;
        }
    }
    site_rig_command("group/w/set/video_wall", below(2) ? "ON" : "OFF");
}

/* The bridge cannot tell a display that its remote made silent from one that is unplugged. */
static void use_remote(int id)
{
    const struct sim_panel *panel = sim_chain_find(site_rig.sim, id);
    if (sicp_model_reads_power(panel->model) && !panel->faults.silent_standby &&
        !site_rig.open_commands) {
        site_rig_run(SECONDS(25));
        site_rig_sim("set %d power %s", id, below(2) ? "ON" : "OFF");
        site_rig_run(SECONDS(25));
    }
}

/* A silent boot after a mains cut looks like a pulled cable. */
static void cut_mains(int id)
{
    if (!sim_chain_find(site_rig.sim, id)->faults.silent_warm_up && !site_rig.open_commands) {
        site_rig_sim("cut %d", id);
        site_rig_run(SECONDS(25));
    }
}

/* The rig would hand on the state of a display that has yet to be asked, which no broker gets. Nor
 * does state tell of an unconfirmed OFF before the display has gone offline. */
static bool is_state_complete(void)
{
    bool complete = true;
    for (int id = 1; id <= COUNT; id++) {
        struct chain_view view = chain_view(site_rig.site->chains[0].engine, id);
        const struct sim_panel *panel = sim_chain_find(site_rig.sim, id);
        bool is_silent = panel->values[0] == SICP_OFF && panel->faults.silent_standby;
        complete &=
            view.presence != CHAIN_PENDING &&
            (!is_silent || view.presence == CHAIN_OFFLINE || view.phase == DISPLAY_PHASE_OFF);
    }
    return complete;
}

static void do_something_faultless(void)
{
    static const char *const switches[] = {"a/000/set/power", "group/g/set/power",
                                           "group/w/set/power"};
    int dice = below(100);
    int id = 1 + below(COUNT);
    if (dice < 4) {
        cut_mains(id);
    } else if (dice < 50) {
        send_harmless_command();
    } else if (dice < 70) {
        site_rig_send(path_of(id, "/set/power"), below(2) ? "ON" : "OFF");
    } else if (dice < 80) {
        site_rig_send(switches[below(3)], below(2) ? "ON" : "OFF");
    } else if (dice < 86) {
        change_source(1 + below(3));
    } else if (dice < 90) {
        switch_wall();
    } else if (dice < 94) {
        use_remote(id);
    } else if (dice < 97) {
        site_rig_reload(below(2) ? DISPLAYS : "title: Hall, " DISPLAYS, GROUPS);
    } else {
        /* No state tells the next run of a frame that went out as this one was killed. */
        site_rig_until(!site_rig.open_commands, SECONDS(120));
        site_rig_until(is_state_complete(), SECONDS(30));
        site_rig_restart(true);
        site_rig_set_port(true);
        site_rig_run(SECONDS(below(2) ? 25 : 0));
    }
}

static void run_without_faults(void)
{
    for (size_t i = 0; i < COUNT; i++) {
        give_quirks(&site_rig.sim->panels[i].faults);
    }
    for (usec_t end = site_rig.now + SECONDS(1800); site_rig.now < end; site_rig_forget()) {
        do_something_faultless();
        site_rig_run(MILLISECONDS(below(3) ? below(8000) : below(100)));
        if (site_rig.events.length) {
            fail_msg("seed %lu at %.1f: %s", seed, usec_to_seconds(site_rig.now),
                     site_rig.events.data);
        }
    }
}

/* ---- Faults ---- */

static const struct fault {
    const char *problem;
    const char *begin; /* for the simulator: a verb, and what follows the ID */
    const char *begin_rest;
    const char *end;
    const char *end_rest;
    int first_id; /* of the displays that can have the fault */
    int last_id;
    int begins_within; /* seconds */
    int ends_within;
} faults[] = {
    {"no_answer", "unplug", "", "plug", "", 1, 6, 10, 12},
    {"no_signal", "set", "signal dpms", "set", "signal normal", 1, 3, 40, 5},
    {"overheating", "set", "temperature 82", "set", "temperature 60", 1, 4, 15, 15},
    {"wrong_tile", "set", "video_wall OFF", "set", "video_wall ON", 2, 4, 310, 20},
};

static void await(int id, const char *problem, int seconds)
{
    for (int i = 0; !site_rig_has(path_of(id, ""), problem); i++) {
        if (i == seconds) {
            fail_msg("seed %lu: display %d has not %s after %d s: %s", seed, id, problem, seconds,
                     site_rig_problems());
        }
        if (below(4) == 0) {
            send_harmless_command();
        }
        site_rig_run(SECONDS(1));
    }
}

static void disturb(int id, const char *problem)
{
    int dice = below(4);
    if (dice == 0) {
        site_rig_reload(DISPLAYS, GROUPS);
    } else if (dice == 1) {
        site_rig_set_port(false);
        await(id, "port_down", 0);
        site_rig_run(SECONDS(below(60)));
        site_rig_set_port(true);
    }
    /* A display that comes back and refuses a setting counts as starting, for up to a warm-up. */
    const struct sim_faults *quirks = &sim_chain_find(site_rig.sim, id)->faults;
    bool refuses = quirks->refusing_no_signal || quirks->silent_no_signal;
    await(id, problem, refuses && text_equals(problem, "no_signal") ? 35 : 10);
}

static void run_with_faults(void)
{
    for (size_t i = 0; i < COUNT; i++) {
        site_rig.sim->panels[i].faults.silent_no_signal = below(3) == 0;
        site_rig.sim->panels[i].faults.refusing_no_signal = below(3) == 0;
    }
    for (int turn = 0; turn < 10; turn++) {
        const struct fault *fault = &faults[below(COUNT_OF(faults))];
        int id = fault->first_id + below(fault->last_id - fault->first_id + 1);
        site_rig_forget();
        site_rig_sim("%s %d %s", fault->begin, id, fault->begin_rest);
        await(id, fault->problem, fault->begins_within);
        disturb(id, fault->problem);
        site_rig_run(SECONDS(below(60)));
        assert_contains(site_rig_problems(), "\"count\":1,");
        assert_true(site_rig_has("group/g", fault->problem));
        site_rig_sim("%s %d %s", fault->end, id, fault->end_rest);
        await(id, "none", fault->ends_within);
        site_rig_run(SECONDS(61));
        assert_int_equal(rig_count(&site_rig.events, fault->problem), 2);
        assert_int_equal(
            rig_count(&site_rig.events, ";") - rig_count(&site_rig.events, "port_down"), 2);
    }
}

TEST(a_site_with_no_fault_never_has_a_problem)
{
    for_each_seed(run_without_faults);
}

TEST(every_lasting_fault_is_reported_once_in_bounded_time_and_ends_with_its_cause)
{
    for_each_seed(run_with_faults);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_SITE(a_site_with_no_fault_never_has_a_problem),
        ON_A_SITE(every_lasting_fault_is_reported_once_in_bounded_time_and_ends_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
