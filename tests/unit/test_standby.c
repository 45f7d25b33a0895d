/* Displays that are off, or may be: what they drop, and what their silence means. */
#include "trial.h"

static const char *const standbys[] = {"", "silent-standby on", "refusing-standby on",
                                       "forgetful-standby on"};

/* ---- Settings before power ---- */

static void check_scene(const struct trial *trial)
{
    for (size_t i = 0; i < 3 * COUNT_OF(standbys); i++) {
        struct fate fates[3] = {0};
        const char *volume = i % 2 ? "11" : "12";
        trial->rig->sim->panels[0].faults = (struct sim_faults){0};
        rig_sim(trial->rig, "set 1 volume 50");
        trial_put_to_bed(trial, standbys[i / 3], "warm-up 3s");
        rig_write(trial->rig, 1, "source", trial->source, &fates[0]);
        rig_write(trial->rig, 1, "volume", volume, &fates[1]);
        rig_run(trial->rig, SECONDS((int)i % 3));
        trial_send_power(trial, "ON", &fates[2]);
        for (size_t j = 0; j < COUNT_OF(fates); j++) {
            assert_int_equal(trial_await(trial, &fates[j], SECONDS(30)), CHAIN_OK);
        }
        trial_assert_holds(trial, "source", trial->source);
        trial_assert_holds(trial, "volume", volume);
    }
}

TEST(settings_that_come_just_before_power_are_applied_after_it)
{
    for_each_trial(check_scene);
}

static void check_lone_setting(const struct trial *trial)
{
    for (size_t i = 0; i < COUNT_OF(standbys) - !trial_reads(trial, "volume"); i++) {
        struct fate fate = {0};
        trial->rig->sim->panels[0].faults = (struct sim_faults){0};
        trial_put_to_bed(trial, standbys[i], "");
        rig_write(trial->rig, 1, "volume", "11", &fate);
        assert_int_equal(trial_await(trial, &fate, SECONDS(trial_reads(trial, "power") ? 3 : 7)),
                         CHAIN_REFUSED);
        assert_contains(fate.explanation, "the display is off");
        assert_int_equal(trial_set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
        trial_assert_nothing_more_is_written(trial);
        assert_string_equal(rig_sim(trial->rig, "get 1 volume"), "30");
    }
}

TEST(with_no_power_to_follow_a_setting_is_refused_and_never_applied)
{
    for_each_trial(check_lone_setting);
}

static void check_unnoticed_standby(const struct trial *trial)
{
    struct fate fates[2] = {0};
    rig_sim(trial->rig, "set 1 power OFF");
    rig_write(trial->rig, 1, "volume", "11", &fates[0]);
    rig_run(trial->rig, SECONDS(2));
    trial_send_power(trial, "ON", &fates[1]);
    assert_int_equal(trial_await(trial, &fates[0], SECONDS(30)), CHAIN_OK);
    trial_assert_holds(trial, "volume", "11");
}

TEST(that_holds_too_where_the_remote_has_just_switched_it_off)
{
    for_each_trial(check_unnoticed_standby);
}

/* ---- Silence ---- */

static void check_silent_standby(const struct trial *trial)
{
    for (int unacknowledged = 1; unacknowledged >= 0; unacknowledged--) {
        rig_sim(trial->rig, "fault 1 unacknowledged-power %d", unacknowledged);
        trial_give(trial, "silent-standby on");
        assert_int_equal(trial_set_power(trial, "OFF", SECONDS(3)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(600));
        trial_assert_holds(trial, "power", "OFF");
        assert_string_equal(rig_phase(trial->rig, 1), "off");
        assert_string_equal(trial->rig->notices.data,
                            "1: offline: silent since it was switched off\n");
        assert_int_equal(trial_set_power(trial, "ON", SECONDS(3)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(30));
        rig_forget(trial->rig);
    }
}

TEST(a_display_that_falls_silent_on_off_is_off)
{
    for_each_trial(check_silent_standby);
}

static void check_off_twice(const struct trial *trial)
{
    struct fate first = {0};
    trial_give(trial, "silent-standby on,unacknowledged-power on");
    trial_send_power(trial, "OFF", &first);
    rig_run(trial->rig, MILLISECONDS(400));
    assert_int_equal(trial_set_power(trial, "OFF", SECONDS(3)), CHAIN_OK);
    trial_assert_holds(trial, "power", "OFF");
}

TEST(even_if_off_is_pressed_twice)
{
    for_each_trial(check_off_twice);
}

static void never_off(struct rig *rig)
{
    assert_string_not_equal(rig_value(rig, 1, "power"), "OFF");
    assert_string_not_equal(rig_phase(rig, 1), "off");
}

static void check_unplugged(const struct trial *trial)
{
    trial->rig->after_step = never_off;
    rig_sim(trial->rig, "unplug 1");
    rig_until(trial->rig, chain_stats(trial->rig->chain).timeouts == 1, SECONDS(3));
    for (int round = 0; round < 2; round++) {
        assert_int_equal(trial_set_power(trial, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
        rig_run(trial->rig, SECONDS(30));
        assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
    }
    assert_int_equal(trial_set_power(trial, "ON", SECONDS(22)), CHAIN_TIMEOUT);
    assert_string_equal(rig_value(trial->rig, 1, "power"), "null");
    assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
}

TEST(a_display_that_was_silent_before_is_not)
{
    for_each_trial(check_unplugged);
}

/* A broadcast cannot look first, so there it takes an earlier standby to know. */
static void check_just_unplugged(const struct trial *trial)
{
    if (trial->by_broadcast) {
        trial_put_to_bed(trial, "", "");
        assert_int_equal(trial_set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(30));
    }
    rig_sim(trial->rig, "unplug 1");
    assert_int_equal(trial_set_power(trial, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
    assert_string_equal(rig_value(trial->rig, 1, "power"), "null");
}

TEST(nor_is_one_that_was_unplugged_just_now)
{
    for_each_trial(check_just_unplugged);
}

TEST(silence_proves_nothing_in_a_display_that_was_last_heard_long_ago)
{
    struct rig *rig = rig_new("1=pa");
    rig->settings.poll[SICP_POLL_FAST] = rig->settings.poll[SICP_POLL_NORMAL] = SECONDS(60);
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(1));
    rig_sim(rig, "unplug 1");
    rig_run(rig, SECONDS(30));
    assert_int_equal(trial_set_power(&(struct trial){rig, NULL, true, NULL}, "OFF", SECONDS(4)),
                     CHAIN_TIMEOUT);
}

static void check_unplugged_in_standby(const struct trial *trial)
{
    trial_put_to_bed(trial, "", "");
    rig_sim(trial->rig, "unplug 1");
    assert_int_equal(trial_set_power(trial, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
    rig_run(trial->rig, SECONDS(10));
    assert_string_equal(rig_value(trial->rig, 1, "power"), "OFF");
    assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
}

TEST(a_display_that_answered_in_standby_and_then_stops_is_unreachable)
{
    for_each_trial(check_unplugged_in_standby);
}

/* ---- A port that goes away ---- */

static void check_gaps(const struct trial *trial)
{
    static const int gaps[] = {1, 25, 40};
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        assert_int_equal(trial_set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(30));
        chain_port_closed(trial->rig->chain);
        rig_run(trial->rig, SECONDS(gaps[i]));
        assert_string_equal(rig_value(trial->rig, 1, "power"), "null");
        chain_port_opened(trial->rig->chain, trial->rig->now);
        rig_run(trial->rig, SECONDS(60));
        assert_string_equal(rig_value(trial->rig, 1, "power"),
                            gaps[i] < 30 || trial_reads(trial, "power") ? "ON" : "null");
    }
}

TEST(a_short_gap_in_the_port_forgets_no_power_but_a_long_one_does)
{
    for_each_trial(check_gaps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_that_come_just_before_power_are_applied_after_it),
        cmocka_unit_test(with_no_power_to_follow_a_setting_is_refused_and_never_applied),
        cmocka_unit_test(that_holds_too_where_the_remote_has_just_switched_it_off),
        cmocka_unit_test(a_display_that_falls_silent_on_off_is_off),
        cmocka_unit_test(even_if_off_is_pressed_twice),
        cmocka_unit_test(a_display_that_was_silent_before_is_not),
        cmocka_unit_test(nor_is_one_that_was_unplugged_just_now),
        cmocka_unit_test(silence_proves_nothing_in_a_display_that_was_last_heard_long_ago),
        cmocka_unit_test(a_display_that_answered_in_standby_and_then_stops_is_unreachable),
        cmocka_unit_test(a_short_gap_in_the_port_forgets_no_power_but_a_long_one_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
