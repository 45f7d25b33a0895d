/* Displays that are off, or may be: what they drop, and what their silence means. */
#include "scenario.h"

static const char *const standbys[] = {"", "silent-standby on", "refusing-standby on",
                                       "forgetful-standby on"};

/* ---- Settings before power ---- */

static void check_scene(const struct scenario *scenario)
{
    for (size_t i = 0; i < 3 * COUNT_OF(standbys); i++) {
        struct rig_result results[3] = {0};
        const char *volume = i % 2 ? "11" : "12";
        scenario->rig->sim->panels[0].faults = (struct sim_faults){0};
        rig_sim(scenario->rig, "set 1 volume 50");
        scenario_leave_off(scenario, standbys[i / 3], "warm-up 3s");
        rig_write(scenario->rig, 1, "source", scenario->source, &results[0]);
        rig_write(scenario->rig, 1, "volume", volume, &results[1]);
        rig_run(scenario->rig, SECONDS((int)i % 3));
        scenario_send_power(scenario, "ON", &results[2]);
        for (size_t j = 0; j < COUNT_OF(results); j++) {
            assert_int_equal(scenario_await(scenario, &results[j], SECONDS(30)), CHAIN_OK);
        }
        scenario_assert_holds(scenario, "source", scenario->source);
        scenario_assert_holds(scenario, "volume", volume);
    }
}

TEST(settings_that_come_just_before_power_are_applied_after_it)
{
    for_each_scenario(check_scene);
}

static void check_lone_setting(const struct scenario *scenario)
{
    for (size_t i = 0; i < COUNT_OF(standbys) - !scenario_reads(scenario, "volume"); i++) {
        struct rig_result result = {0};
        scenario->rig->sim->panels[0].faults = (struct sim_faults){0};
        scenario_leave_off(scenario, standbys[i], "");
        rig_write(scenario->rig, 1, "volume", "11", &result);
        assert_int_equal(
            scenario_await(scenario, &result, SECONDS(scenario_reads(scenario, "power") ? 3 : 7)),
            CHAIN_REFUSED);
        assert_contains(result.explanation, "the display is off");
        assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
        scenario_assert_nothing_more_is_written(scenario);
        assert_string_equal(rig_sim(scenario->rig, "get 1 volume"), "30");
    }
}

TEST(with_no_power_to_follow_a_setting_is_refused_and_never_applied)
{
    for_each_scenario(check_lone_setting);
}

static void check_unnoticed_standby(const struct scenario *scenario)
{
    struct rig_result results[2] = {0};
    rig_sim(scenario->rig, "set 1 power OFF");
    rig_write(scenario->rig, 1, "volume", "11", &results[0]);
    rig_run(scenario->rig, SECONDS(2));
    scenario_send_power(scenario, "ON", &results[1]);
    assert_int_equal(scenario_await(scenario, &results[0], SECONDS(30)), CHAIN_OK);
    scenario_assert_holds(scenario, "volume", "11");
}

TEST(a_setting_waits_for_power_after_the_remote_switched_off)
{
    for_each_scenario(check_unnoticed_standby);
}

static void check_dropped_unseen(const struct scenario *scenario)
{
    struct rig *rig = scenario->rig;
    struct rig_result results[3] = {0};
    const char *setting = scenario_reads(scenario, "volume") ? "volume" : "color_av_contrast";
    if (scenario_reads(scenario, "power")) {
        return;
    }
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
    rig_run(rig, SECONDS(30));
    scenario_set_faults(scenario, "forgetful-standby on");
    rig_sim(rig, "set 1 power OFF");
    rig_write(rig, 1, setting, "11", &results[0]);
    assert_int_equal(scenario_await(scenario, &results[0], SECONDS(9)), CHAIN_REFUSED);
    assert_contains(results[0].explanation, "probably off");
    assert_string_not_equal(rig_value(rig, 1, setting), "11");
    assert_string_equal(rig_value(rig, 1, "power"), "null");
    rig_write(rig, 1, setting, "12", &results[1]);
    rig_run(rig, SECONDS(2));
    scenario_send_power(scenario, "ON", &results[2]);
    assert_int_equal(scenario_await(scenario, &results[1], SECONDS(5)), CHAIN_OK);
    scenario_assert_holds(scenario, setting, "12");
}

TEST(where_power_cannot_be_read_a_setting_is_read_back)
{
    for_each_scenario(check_dropped_unseen);
}

TEST(a_read_back_that_is_refused_proves_nothing_while_every_read_is)
{
    struct rig *rig = rig_settled("1=sirius");
    rig_sim(rig, "fault 1 error-standby on");
    rig_sim(rig, "force 1 VOL 011#");
    rig_sim(rig, "set 1 power OFF");
    assert_int_equal(rig_set(rig, 1, "volume", "11"), CHAIN_REFUSED);
    assert_string_equal(rig_value(rig, 1, "volume"), "30");
}

TEST(an_echo_must_do_where_only_the_read_back_fails)
{
    struct rig *rig = rig_settled("1=sirius");
    rig_sim(rig, "force 1 VOS ERROR");
    assert_int_equal(rig_set(rig, 1, "volume", "11"), CHAIN_OK);
    assert_string_equal(rig_value(rig, 1, "volume"), "11");
}

TEST(a_display_that_echoes_a_value_beyond_its_limit_stays_on)
{
    struct rig *rig = rig_settled("1=sirius");
    struct rig_result result = {0};
    assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
    rig_run(rig, SECONDS(30));
    rig_sim(rig, "force 1 VOL 090#");
    rig_write(rig, 1, "volume", "90", &result);
    rig_until(rig, rig_count(&rig->sent, "VOLW"), SECONDS(1));
    rig_sim(rig, "set 1 volume 60");
    rig_until(rig, result.completions, SECONDS(9));
    assert_contains(result.explanation, "holds 60");
    assert_string_equal(rig_value(rig, 1, "power"), "ON");
}

TEST(settings_are_read_back_ahead_of_a_broadcast_off)
{
    struct rig *rig = rig_settled("1-2=sirius");
    struct rig_result settings = {0};
    struct rig_result off = {0};
    rig_sim(rig, "fault 1-2 error-standby on");
    for (int id = 1; id <= 2; id++) {
        rig_write(rig, id, "source", "DP1", &settings);
        rig_write(rig, id, "volume", "1", &settings);
    }
    chain_broadcast_power(rig->chain, SICP_OFF, &off);
    rig_until(rig, rig->request.id == SICP_ID_WILDCARD, MILLISECONDS(500));
    assert_int_equal(settings.completions, 4);
    assert_int_equal(settings.outcome, CHAIN_OK);
}

/* ---- Silence ---- */

static void check_silent_standby(const struct scenario *scenario)
{
    for (int unacknowledged = 1; unacknowledged >= 0; unacknowledged--) {
        rig_sim(scenario->rig, "fault 1 unacknowledged-power %d", unacknowledged);
        scenario_set_faults(scenario, "silent-standby on");
        assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(3)), CHAIN_OK);
        rig_run(scenario->rig, SECONDS(600));
        scenario_assert_holds(scenario, "power", "OFF");
        assert_string_equal(rig_phase(scenario->rig, 1), "off");
        assert_string_equal(scenario->rig->notices.data,
                            "1: offline: silent since it was switched off\n");
        assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(3)), CHAIN_OK);
        rig_run(scenario->rig, SECONDS(30));
        rig_forget(scenario->rig);
    }
}

TEST(a_display_that_falls_silent_on_off_is_off)
{
    for_each_scenario(check_silent_standby);
}

TEST(an_off_that_a_display_reports_while_it_boots_says_nothing_of_its_standby)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "fault 1 warm-up 15s");
    rig_sim(rig, "fault 1 silent-standby on");
    rig_sim(rig, "cut 1");
    rig_run(rig, SECONDS(60));
    assert_int_equal(
        scenario_set_power(&(struct scenario){rig, NULL, true, NULL}, "OFF", SECONDS(4)), CHAIN_OK);
}

static void check_off_twice(const struct scenario *scenario)
{
    struct rig_result first = {0};
    scenario_set_faults(scenario, "silent-standby on,unacknowledged-power on");
    scenario_send_power(scenario, "OFF", &first);
    rig_run(scenario->rig, MILLISECONDS(400));
    assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(3)), CHAIN_OK);
    scenario_assert_holds(scenario, "power", "OFF");
}

TEST(a_display_that_falls_silent_on_a_repeated_off_is_off)
{
    for_each_scenario(check_off_twice);
}

static void never_off(struct rig *rig)
{
    assert_string_not_equal(rig_value(rig, 1, "power"), "OFF");
    assert_string_not_equal(rig_phase(rig, 1), "off");
}

static void check_unplugged(const struct scenario *scenario)
{
    scenario->rig->after_step = never_off;
    rig_sim(scenario->rig, "unplug 1");
    rig_until(scenario->rig, chain_stats(scenario->rig->chain).timeouts == 1, SECONDS(3));
    for (int round = 0; round < 2; round++) {
        assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
        rig_run(scenario->rig, SECONDS(30));
        assert_string_equal(rig_phase(scenario->rig, 1), "unreachable");
    }
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(22)), CHAIN_TIMEOUT);
    assert_string_equal(rig_value(scenario->rig, 1, "power"), "null");
    assert_string_equal(rig_phase(scenario->rig, 1), "unreachable");
}

TEST(a_display_that_was_silent_before_an_off_is_not_shown_off)
{
    for_each_scenario(check_unplugged);
}

/* A broadcast cannot read first, so it needs an earlier standby to show that the display
 * answers. */
static void check_just_unplugged(const struct scenario *scenario)
{
    if (scenario->by_broadcast) {
        scenario_leave_off(scenario, "", "");
        assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(scenario->rig, SECONDS(30));
    }
    rig_sim(scenario->rig, "unplug 1");
    assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
    assert_string_equal(rig_value(scenario->rig, 1, "power"), "null");
}

TEST(a_display_that_was_just_unplugged_is_not_shown_off)
{
    for_each_scenario(check_just_unplugged);
}

TEST(silence_proves_nothing_in_a_display_that_was_last_heard_long_ago)
{
    struct rig *rig = rig_new("1=pa");
    rig->settings.poll[SICP_POLL_FAST] = rig->settings.poll[SICP_POLL_NORMAL] = SECONDS(60);
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(1));
    rig_sim(rig, "unplug 1");
    rig_run(rig, SECONDS(30));
    assert_int_equal(
        scenario_set_power(&(struct scenario){rig, NULL, true, NULL}, "OFF", SECONDS(4)),
        CHAIN_TIMEOUT);
}

static void check_unplugged_in_standby(const struct scenario *scenario)
{
    scenario_leave_off(scenario, "", "");
    rig_sim(scenario->rig, "unplug 1");
    assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
    rig_run(scenario->rig, SECONDS(10));
    assert_string_equal(rig_value(scenario->rig, 1, "power"), "OFF");
    assert_string_equal(rig_phase(scenario->rig, 1), "unreachable");
}

TEST(a_display_that_answered_in_standby_and_then_stops_is_unreachable)
{
    for_each_scenario(check_unplugged_in_standby);
}

/* ---- A port that goes away ---- */

static void check_gaps(const struct scenario *scenario)
{
    static const int gaps[] = {1, 25, 40};
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(scenario->rig, SECONDS(30));
        chain_port_closed(scenario->rig->chain);
        rig_run(scenario->rig, SECONDS(gaps[i]));
        assert_string_equal(rig_value(scenario->rig, 1, "power"), "null");
        chain_port_opened(scenario->rig->chain, scenario->rig->now);
        rig_run(scenario->rig, SECONDS(60));
        assert_string_equal(rig_value(scenario->rig, 1, "power"),
                            gaps[i] < 30 || scenario_reads(scenario, "power") ? "ON" : "null");
    }
}

TEST(a_short_gap_in_the_port_forgets_no_power_but_a_long_one_does)
{
    for_each_scenario(check_gaps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_that_come_just_before_power_are_applied_after_it),
        cmocka_unit_test(with_no_power_to_follow_a_setting_is_refused_and_never_applied),
        cmocka_unit_test(a_setting_waits_for_power_after_the_remote_switched_off),
        cmocka_unit_test(where_power_cannot_be_read_a_setting_is_read_back),
        cmocka_unit_test(a_read_back_that_is_refused_proves_nothing_while_every_read_is),
        cmocka_unit_test(an_echo_must_do_where_only_the_read_back_fails),
        cmocka_unit_test(a_display_that_echoes_a_value_beyond_its_limit_stays_on),
        cmocka_unit_test(settings_are_read_back_ahead_of_a_broadcast_off),
        cmocka_unit_test(a_display_that_falls_silent_on_off_is_off),
        cmocka_unit_test(an_off_that_a_display_reports_while_it_boots_says_nothing_of_its_standby),
        cmocka_unit_test(a_display_that_falls_silent_on_a_repeated_off_is_off),
        cmocka_unit_test(a_display_that_was_silent_before_an_off_is_not_shown_off),
        cmocka_unit_test(a_display_that_was_just_unplugged_is_not_shown_off),
        cmocka_unit_test(silence_proves_nothing_in_a_display_that_was_last_heard_long_ago),
        cmocka_unit_test(a_display_that_answered_in_standby_and_then_stops_is_unreachable),
        cmocka_unit_test(a_short_gap_in_the_port_forgets_no_power_but_a_long_one_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
