/*
 * Hours of random commands to displays with random mixes of faults, in simulated time. Beside the
 * rig's own checks (one exchange in flight, no frame outside the model), the rules of oracle.h must
 * hold, and once the faults stop, state must come to match the displays.
 *
 * Eight seeds are run, or forty with SICP2MQTT_SOAK=1 in the environment. SEEDS=FIRST-LAST picks
 * others, and TRACE=1 prints every frame.
 */
#include "oracle.h"
#include "sicp/codec.h"

#include <stdio.h>

#define DISPLAYS "1=pa,2=poe,3=pa-g,4=dk-ts,5=sirius,6=ctouch"
#define FAULTY_PERIOD SECONDS(3600)
#define HEALTHY_PERIOD SECONDS(1000)

static unsigned below(struct rig *rig, size_t limit)
{
    return sim_chain_random(rig->sim, (unsigned)limit);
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

static void command(struct rig *rig, const struct sim_panel *panel,
                    const struct sicp_property *property)
{
    if (property->read && below(rig, 5) == 0) {
        chain_read(rig->chain, panel->id, property, oracle_expect_read(rig));
        return;
    }
    unsigned burst = below(rig, 300) == 0 ? 150 : 1 + (below(rig, 4) == 0);
    for (unsigned i = 0; property->write && i < burst; i++) {
        struct chain_write write = {.property = property, .value = random_value(rig, property)};
        chain_write(rig->chain, panel->id, write, oracle_expect_write(rig, panel->id, write),
                    rig->now);
    }
}

static void send_raw(struct rig *rig, const struct sim_panel *panel,
                     const struct sicp_property *property)
{
    bool to_all = sicp_property_is_power(property) && below(rig, 4) == 0;
    struct sicp_frame frame = sicp_encode_write(to_all ? SICP_ID_WILDCARD : panel->id, property,
                                                random_value(rig, property));
    oracle_send_raw(rig, &frame);
}

static bool one_in(struct rig *rig, unsigned count)
{
    return below(rig, count) == 0;
}

static struct sim_faults random_faults(struct rig *rig)
{
    static const int delays[] = {0, 0, 0, 0, 0, 5, 40, 120, 280, 450};
    struct sim_faults faults = {.delay = MILLISECONDS(delays[below(rig, COUNT_OF(delays))])};
    faults.warm_up = SECONDS(one_in(rig, 3) ? 0 : below(rig, 16));
    faults.cool_down = SECONDS(one_in(rig, 4) ? below(rig, 10) : 0);
    faults.min_gap = MILLISECONDS(one_in(rig, 200) ? 25 : 0);
    faults.loss = one_in(rig, 3) ? (int)below(rig, 40) : 0;
    faults.noise = one_in(rig, 3) ? (int)below(rig, 40) : 0;
    faults.volume_limit = one_in(rig, 5) ? 60 : 0;
    faults.echo = one_in(rig, 20);
    bool *const quirks[] = {
        &faults.silent_standby,    &faults.refusing_standby,     &faults.forgetful_standby,
        &faults.silent_warm_up,    &faults.refusing_warm_up,     &faults.forgetful_warm_up,
        &faults.ignore_first_on,   &faults.unacknowledged_power, &faults.stale_ack,
        &faults.ignore_wildcard,   &faults.reset_from_wildcard,  &faults.stale_signal,
        &faults.error_standby,     &faults.error_warm_up,        &faults.silent_no_signal,
        &faults.refusing_no_signal};
    for (size_t i = 0; i < COUNT_OF(quirks); i++) {
        *quirks[i] = one_in(rig, 3);
    }
    return faults;
}

static void do_random_event(struct rig *rig)
{
    struct sim_panel *panel = &rig->sim->panels[below(rig, ORACLE_DISPLAYS)];
    size_t position = below(rig, 5) ? below(rig, panel->model->property_count) : 0;
    const struct sicp_property *property = &panel->model->properties[position];
    unsigned dice = below(rig, 200);
    if (dice < 152) {
        command(rig, panel, property);
    } else if (dice < 159 && property->write) {
        send_raw(rig, panel, property);
    } else if (dice == 159) {
        oracle_restart(rig, panel, one_in(rig, 2));
    } else if (dice >= 160 && dice < 180 && property->read) {
        sim_panel_set(panel, property, random_value(rig, property), rig->now);
        oracle_note_remote(rig, panel, property);
    } else if (dice >= 180 && dice < 187) {
        panel->faults = random_faults(rig);
        oracle_note_faults(rig, panel);
    } else if (dice >= 187 && dice < 195) {
        oracle_plug(rig, panel, !one_in(rig, 4));
    } else if (dice >= 195 && dice < 199) {
        int value = (int)below(rig, 2);
        chain_broadcast_power(rig->chain, value, oracle_expect_broadcast(rig, value));
    } else if (dice == 199) {
        chain_port_closed(rig->chain);
        rig_run(rig, MILLISECONDS(50 + below(rig, 3000)));
        chain_port_opened(rig->chain, rig->now);
    }
    rig->after_step(rig);
}

static void check_converged(struct rig *rig, const struct sim_panel *panel, unsigned long seed)
{
    assert_true(rig_is_online(rig, panel->id));
    bool asleep = panel->values[0] == SICP_OFF || rig_shows(rig, panel->id, "power", "OFF");
    for (size_t i = 0; i < panel->model->property_count; i++) {
        const struct sicp_property *property = &panel->model->properties[i];
        int shown = chain_value(rig->chain, panel->id, property);
        int held = sim_panel_get(panel, property, rig->now);
        bool excused = !property->read || (asleep && i > 0);
        if (shown != held && !excused && property->type != SICP_CLOCK) {
            fail_msg("seed %lu: display %d ends with %s %d, but holds %d", seed, panel->id,
                     property->name, shown, held);
        }
    }
}

static void run_seed(unsigned long seed)
{
    struct rig *rig = rig_new(DISPLAYS);
    rig->sim->random = seed;
    rig->adapter_latency = MILLISECONDS(seed % 2 ? 8 : 16);
    rig_start(rig, RIG_CONFIGURED);
    oracle_attach(rig, seed);
    for (usec_t end = rig->now + FAULTY_PERIOD; rig->now < end; rig_forget(rig)) {
        do_random_event(rig);
        rig_run(rig, MILLISECONDS(below(rig, 4) ? below(rig, 2000) : below(rig, 40)));
        if (rig_count(&rig->notices, "check its model")) {
            fail_msg("seed %lu: the right model is blamed: %s", seed, rig->notices.data);
        }
    }
    for (size_t i = 0; i < ORACLE_DISPLAYS; i++) {
        rig->sim->panels[i].faults = (struct sim_faults){0};
        oracle_note_faults(rig, &rig->sim->panels[i]);
        oracle_plug(rig, &rig->sim->panels[i], true);
    }
    rig_run(rig, HEALTHY_PERIOD);
    for (size_t i = 0; i < ORACLE_DISPLAYS; i++) {
        check_converged(rig, &rig->sim->panels[i], seed);
    }
    oracle_finish();
}

TEST(the_invariants_hold_through_hours_of_faults)
{
    struct seed_range seeds = rig_seeds("1-8", "1-40");
    for (unsigned long seed = seeds.first; seed <= seeds.last; seed++) {
        run_seed(seed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_invariants_hold_through_hours_of_faults),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
