/* Inferring power from the signal, though no manual says what the signal is in standby. */
#include "rig.h"

/* The period of `fast`, and the exchanges that may lie between. */
#define SHORT_CHAIN_BOUND MILLISECONDS(2200)
#define FULL_CHAIN_BOUND MILLISECONDS(4500)

/* What a display might do with a read of its signal in standby, as lines for the simulator. */
static const struct standby_behaviour {
    const char *signal; /* at its input meanwhile */
    const char *fault;
} behaviours[] = {
    {"normal", "stale-signal off"},
    {"normal", "stale-signal on"},
    {"no_signal", "stale-signal on"},
    {"normal", "refusing-standby on"},
};

static struct {
    int id;
    int power_changes;
    bool alarmed;
    char power[8];
} observed;

static void note_state(struct rig *rig)
{
    if (!rig_shows(rig, observed.id, "power", observed.power)) {
        text_format(observed.power, sizeof observed.power, "%s",
                    rig_value(rig, observed.id, "power"));
        observed.power_changes++;
    }
    observed.alarmed |= rig_shows(rig, observed.id, "signal", "no_signal");
}

static void observe(struct rig *rig, int id)
{
    memset(&observed, 0, sizeof observed);
    observed.id = id;
    note_state(rig);
    observed.power_changes = 0;
    rig->after_step = note_state;
}

static struct rig *filled_chain(int count)
{
    char displays[32];
    text_format(displays, sizeof displays, "1-%d=dk-ts", count);
    struct rig *rig = rig_new(displays);
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(5 + count));
    return rig;
}

static void switch_off(struct rig *rig, int id, const struct standby_behaviour *behaviour,
                       usec_t bound)
{
    rig_sim(rig, "set %d signal %s", id, behaviour->signal);
    rig_sim(rig, "set %d power OFF", id);
    rig_until(rig, rig_shows(rig, id, "power", "OFF"), bound);
}

static void switch_on(struct rig *rig, int id, usec_t bound)
{
    rig_sim(rig, "set %d signal normal", id);
    rig_sim(rig, "set %d power ON", id);
    rig_until(rig, rig_shows(rig, id, "power", "ON"), bound);
}

TEST(on_a_short_chain_off_shows_within_the_period_whatever_the_signal_says)
{
    static const int counts[] = {1, 10, 20};
    for (size_t i = 0; i < COUNT_OF(behaviours) * COUNT_OF(counts); i++) {
        const struct standby_behaviour *behaviour = &behaviours[i / COUNT_OF(counts)];
        int count = counts[i % COUNT_OF(counts)];
        struct rig *rig = filled_chain(count);
        rig_sim(rig, "fault 1-%d %s", count, behaviour->fault);
        observe(rig, count);
        for (int round = 0; round < 4; round++) {
            switch_off(rig, count, behaviour, SHORT_CHAIN_BOUND);
            rig_run(rig, MILLISECONDS(4100) * round);
            switch_on(rig, count, SHORT_CHAIN_BOUND);
            rig_run(rig, MILLISECONDS(11300) * round);
        }
        assert_int_equal(observed.power_changes, 8);
        assert_false(observed.alarmed);
    }
}

TEST(on_a_full_chain_a_signal_that_changes_in_standby_shows_it_in_time)
{
    for (size_t i = 0; i < COUNT_OF(behaviours); i++) {
        if (i == 1) {
            continue; /* it does not change: see the next test */
        }
        struct rig *rig = filled_chain(100);
        rig_sim(rig, "fault 1-100 %s", behaviours[i].fault);
        observe(rig, 60);
        switch_off(rig, 60, &behaviours[i], FULL_CHAIN_BOUND);
        rig_run(rig, SECONDS(30));
        switch_on(rig, 60, FULL_CHAIN_BOUND);
        rig_run(rig, SECONDS(30));
        assert_int_equal(observed.power_changes, 2);
        assert_false(observed.alarmed);
    }
}

TEST(on_a_full_chain_a_signal_that_stays_normal_misleads_once_for_the_whole_model)
{
    struct rig *rig = filled_chain(100);
    rig_sim(rig, "fault 1-100 stale-signal on");
    observe(rig, 60);
    switch_off(rig, 60, &behaviours[1], SECONDS(65));
    rig_run(rig, SECONDS(30));
    for (int id = 1; id <= 20; id++) {
        switch_off(rig, id, &behaviours[1], FULL_CHAIN_BOUND);
    }
    switch_on(rig, 60, FULL_CHAIN_BOUND);
    rig_run(rig, SECONDS(30));
    switch_off(rig, 60, &behaviours[1], FULL_CHAIN_BOUND);
    assert_int_equal(observed.power_changes, 3);

    /* The signal is then read beside power, as the source is. */
    rig_sim(rig, "set 90 signal no_signal");
    rig_until(rig, rig_shows(rig, 90, "signal", "no_signal"), SECONDS(60));
}

/* A display might say so when its backlight sleeps for want of a picture. */
TEST(a_signal_that_says_power_off_while_power_says_on_switches_nothing_off)
{
    static const int counts[] = {1, 100};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        struct rig *rig = filled_chain(counts[i]);
        observe(rig, 1);
        rig_sim(rig, "set 1-%d signal power_off", counts[i]);
        rig_until(rig, rig_shows(rig, 1, "signal", "power_off"), SECONDS(10));
        rig_run(rig, SECONDS(60));
        assert_int_equal(observed.power_changes, 0);
        switch_off(rig, 1, &behaviours[0], FULL_CHAIN_BOUND);
    }
}

TEST(a_false_power_off_signal_is_not_believed_while_all_others_go_off)
{
    struct rig *rig = filled_chain(100);
    observe(rig, 60);
    rig_sim(rig, "set 1-59 power OFF");
    rig_sim(rig, "set 60 signal power_off");
    rig_sim(rig, "set 61-100 power OFF");
    rig_run(rig, SECONDS(30));
    assert_string_equal(rig_value(rig, 60, "signal"), "power_off");
    assert_int_equal(observed.power_changes, 0);
}

TEST(a_display_that_is_silent_in_standby_is_found_out_by_its_signal_too)
{
    struct rig *rig = filled_chain(100);
    rig_sim(rig, "fault 60 silent-standby on");
    rig_sim(rig, "set 60 power OFF");
    rig_until(rig, !rig_is_online(rig, 60), SECONDS(15));
}

TEST(silence_to_the_signal_in_standby_is_no_fault)
{
    struct rig *rig = filled_chain(2);
    rig_sim(rig, "set 1 power OFF");
    rig_until(rig, rig_shows(rig, 1, "power", "OFF"), SHORT_CHAIN_BOUND);
    rig_sim(rig, "force 1 SGS -");
    rig_forget(rig);
    rig_run(rig, SECONDS(600));
    assert_int_equal(rig_count(&rig->sent, "001SGSR"), 1);
    assert_false(rig->was_offline[1]);
    assert_int_equal(rig_count(&rig->notices, "\n"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_a_short_chain_off_shows_within_the_period_whatever_the_signal_says),
        cmocka_unit_test(on_a_full_chain_a_signal_that_changes_in_standby_shows_it_in_time),
        cmocka_unit_test(
            on_a_full_chain_a_signal_that_stays_normal_misleads_once_for_the_whole_model),
        cmocka_unit_test(a_signal_that_says_power_off_while_power_says_on_switches_nothing_off),
        cmocka_unit_test(a_false_power_off_signal_is_not_believed_while_all_others_go_off),
        cmocka_unit_test(a_display_that_is_silent_in_standby_is_found_out_by_its_signal_too),
        cmocka_unit_test(silence_to_the_signal_in_standby_is_no_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
