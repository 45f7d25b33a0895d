/* Displays whose power is changing: what they refuse, ignore or drop meanwhile. */
#include "scenario.h"

/* ---- Booting ---- */

static const char *boot;

/* ON, a source that most models read, and a mute that most do not. */
static void wake_with_settings(const struct scenario *scenario)
{
    struct rig_result results[3] = {0};
    scenario_send_power(scenario, "ON", &results[0]);
    rig_write(scenario->rig, 1, "mute", "ON", &results[1]);
    rig_write(scenario->rig, 1, "source", scenario->source, &results[2]);
    assert_int_equal(scenario_await(scenario, &results[2], SECONDS(40)), CHAIN_OK);
    scenario_assert_holds(scenario, "source", scenario->source);
    assert_int_equal(scenario_await(scenario, &results[1], SECONDS(40)), CHAIN_OK);
    scenario_assert_holds(scenario, "mute", "ON");
    assert_int_equal(scenario_await(scenario, &results[0], SECONDS(1)), CHAIN_OK);
    scenario_assert_nothing_more_is_written(scenario);
    scenario_assert_holds(scenario, "power", "ON");
    assert_string_equal(rig_phase(scenario->rig, 1), "on");
    assert_int_equal(rig_count(&scenario->rig->notices, "\n"), 0);
}

static void check_boot(const struct scenario *scenario)
{
    static const char *const standbys[] = {"", "silent-standby on"};
    for (size_t i = 0; i < COUNT_OF(standbys); i++) {
        scenario->rig->sim->panels[0].faults = (struct sim_faults){0};
        assert_int_equal(rig_set(scenario->rig, 1, "mute", "OFF"), CHAIN_OK);
        assert_int_equal(rig_set(scenario->rig, 1, "source",
                                 scenario_reads(scenario, "source") ? "HDMI1" : "HDMI"),
                         CHAIN_OK);
        scenario_leave_off(scenario, standbys[i], boot);
        wake_with_settings(scenario);
    }
}

#define BOOT_TEST(name, faults)                                                                    \
    TEST(name)                                                                                     \
    {                                                                                              \
        boot = (faults);                                                                           \
        for_each_scenario(check_boot);                                                             \
    }

BOOT_TEST(settings_that_a_booting_display_drops_are_repeated, "warm-up 5s,forgetful-warm-up on")
BOOT_TEST(settings_that_a_booting_display_refuses_are_repeated, "warm-up 15s,refusing-warm-up on")
BOOT_TEST(an_on_that_is_acknowledged_and_ignored_is_repeated, "ignore-first-on on")
BOOT_TEST(an_on_that_is_obeyed_but_not_acknowledged_is_ok,
          "unacknowledged-power on,warm-up 4s,silent-warm-up on")
BOOT_TEST(settings_are_applied_despite_all_boot_faults_at_once,
          "ignore-first-on on,stale-ack on,warm-up 12s,forgetful-warm-up on,ignore-wildcard on")

static void check_remote_boot(const struct scenario *scenario)
{
    for (int delay = 0; delay <= 3; delay += 3) {
        scenario_leave_off(scenario, "", "warm-up 6s,refusing-warm-up on");
        rig_sim(scenario->rig, "set 1 power ON");
        rig_run(scenario->rig, SECONDS(delay));
        assert_int_equal(rig_set(scenario->rig, 1, "volume", delay ? "11" : "12"), CHAIN_OK);
        scenario_assert_holds(scenario, "volume", delay ? "11" : "12");
    }
}

TEST(a_display_that_its_remote_switched_on_gets_its_warm_up_too)
{
    for_each_scenario(check_remote_boot);
}

static void check_mains_cut(const struct scenario *scenario)
{
    rig_sim(scenario->rig, "unplug 1");
    rig_until(scenario->rig, !rig_is_online(scenario->rig, 1), SECONDS(10));
    scenario_set_faults(scenario, "warm-up 10s,forgetful-warm-up on");
    rig_sim(scenario->rig, "plug 1");
    rig_sim(scenario->rig, "cut 1");
    assert_int_equal(rig_set(scenario->rig, 1, "source", scenario->source), CHAIN_OK);
    scenario_assert_holds(scenario, "source", scenario->source);
}

TEST(a_display_that_comes_back_from_a_mains_cut_gets_its_warm_up)
{
    for_each_scenario(check_mains_cut);
}

static void check_phases(const struct scenario *scenario)
{
    struct rig_result result = {0};
    scenario_leave_off(scenario, "", "warm-up 5s");
    assert_string_equal(rig_phase(scenario->rig, 1), "off");
    scenario_send_power(scenario, "ON", &result);
    rig_run(scenario->rig, SECONDS(4));
    assert_string_equal(rig_phase(scenario->rig, 1), "starting");
    rig_until(scenario->rig, strcmp(rig_phase(scenario->rig, 1), "on") == 0, SECONDS(2));
    chain_port_closed(scenario->rig->chain);
    assert_string_equal(rig_phase(scenario->rig, 1), "unreachable");
}

TEST(the_phase_is_starting_until_it_answers_as_on)
{
    for_each_scenario(check_phases);
}

TEST(a_setting_that_was_taken_in_standby_does_not_show_that_the_boot_is_over)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result results[3] = {0};
    rig_sim(rig, "fault 1 warm-up 10s");
    rig_sim(rig, "fault 1 forgetful-warm-up on");
    assert_int_equal(rig_set(rig, 1, "power", "OFF"), CHAIN_OK);
    rig_run(rig, SECONDS(60));
    rig_sim(rig, "fault 1 forgetful-standby on");
    rig_write(rig, 1, "volume", "11", &results[0]);
    rig_until(rig, rig_count(&rig->sent, "VOLW"), SECONDS(1));
    rig_sim(rig, "set 1 volume 11"); /* no switch makes a display take it in standby */
    rig_write(rig, 1, "power", "ON", &results[1]);
    rig_write(rig, 1, "wall_columns", "6", &results[2]);
    rig_until(rig, results[2].completions, SECONDS(40));
    assert_int_equal(results[2].outcome, CHAIN_OK);
    assert_string_equal(rig_sim(rig, "get 1 wall_columns"), "6");
}

static void check_changes_of_mind(const struct scenario *scenario)
{
    struct rig_result results[3] = {0};
    scenario_leave_off(scenario, "refusing-standby on", "ignore-first-on on,ignore-wildcard on");
    chain_broadcast_power(scenario->rig->chain, SICP_ON, &results[0]);
    rig_until(scenario->rig, rig_count(&scenario->rig->sent, "000PWRW"), SECONDS(1));
    rig_write(scenario->rig, 1, "power", "OFF", &results[1]);
    scenario_send_power(scenario, "ON", &results[2]);
    assert_int_equal(scenario_await(scenario, &results[2], SECONDS(10)), CHAIN_OK);
    scenario_assert_holds(scenario, "power", "ON");
}

TEST(an_on_is_repeated_though_an_earlier_on_is_unconfirmed)
{
    for_each_scenario(check_changes_of_mind);
}

/* ---- Cooling down, and newer commands ---- */

static void check_cool_down(const struct scenario *scenario)
{
    struct rig_result off = {0};
    scenario_set_faults(scenario, "cool-down 8s");
    assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(10)), CHAIN_OK);
    scenario_assert_holds(scenario, "power", "OFF");
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(10)), CHAIN_OK);
    rig_run(scenario->rig, SECONDS(30));
    scenario_send_power(scenario, "OFF", &off);
    rig_run(scenario->rig, SECONDS(1));
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(10)), CHAIN_OK);
    scenario_assert_holds(scenario, "power", "ON");
}

TEST(a_display_that_cools_down_is_not_taken_to_be_on)
{
    for_each_scenario(check_cool_down);
}

static void check_off_wins(const struct scenario *scenario)
{
    static const char *const boots[] = {"warm-up 10s", "forgetful-warm-up on", "silent-warm-up on"};
    for (size_t i = 0; i < COUNT_OF(boots); i++) {
        struct rig_result on = {0};
        struct rig_result setting = {0};
        scenario_leave_off(scenario, "", boots[i]);
        scenario_send_power(scenario, "ON", &on);
        rig_write(scenario->rig, 1, "volume", "11", &setting);
        rig_run(scenario->rig, SECONDS(2));
        assert_int_equal(scenario_set_power(scenario, "OFF", SECONDS(i == 2 ? 12 : 1)), CHAIN_OK);
        assert_int_equal(setting.outcome, CHAIN_SUPERSEDED);
        scenario_assert_nothing_more_is_written(scenario);
        scenario_assert_holds(scenario, "power", "OFF");
        assert_string_not_equal(rig_value(scenario->rig, 1, "volume"), "11");
    }
}

TEST(an_off_does_not_wait_for_what_a_boot_holds_back)
{
    for_each_scenario(check_off_wins);
}

static void check_key(const struct scenario *scenario)
{
    scenario_leave_off(scenario, "", "warm-up 5s,refusing-warm-up on");
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
    assert_int_equal(rig_set(scenario->rig, 1, "key", "menu"), CHAIN_REFUSED);
    scenario_assert_nothing_more_is_written(scenario);
    assert_int_equal(scenario->rig->sim->panels[0].actions, 0);
}

TEST(a_key_is_not_repeated_even_for_a_booting_display)
{
    for_each_scenario(check_key);
}

TEST(settings_have_their_result_though_power_is_sent_again_and_again)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result ons = {0};
    struct rig_result setting = {0};
    rig_sim(rig, "unplug 1");
    rig_write(rig, 1, "volume", "11", &setting);
    for (int i = 0; i < 20; i++) {
        rig_write(rig, 1, "power", "ON", &ons);
        rig_run(rig, SECONDS(4));
    }
    assert_int_equal(setting.completions, 1);
    assert_int_equal(setting.outcome, CHAIN_TIMEOUT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_that_a_booting_display_drops_are_repeated),
        cmocka_unit_test(settings_that_a_booting_display_refuses_are_repeated),
        cmocka_unit_test(an_on_that_is_acknowledged_and_ignored_is_repeated),
        cmocka_unit_test(an_on_that_is_obeyed_but_not_acknowledged_is_ok),
        cmocka_unit_test(settings_are_applied_despite_all_boot_faults_at_once),
        cmocka_unit_test(a_display_that_its_remote_switched_on_gets_its_warm_up_too),
        cmocka_unit_test(a_display_that_comes_back_from_a_mains_cut_gets_its_warm_up),
        cmocka_unit_test(the_phase_is_starting_until_it_answers_as_on),
        cmocka_unit_test(a_setting_that_was_taken_in_standby_does_not_show_that_the_boot_is_over),
        cmocka_unit_test(an_on_is_repeated_though_an_earlier_on_is_unconfirmed),
        cmocka_unit_test(a_display_that_cools_down_is_not_taken_to_be_on),
        cmocka_unit_test(an_off_does_not_wait_for_what_a_boot_holds_back),
        cmocka_unit_test(a_key_is_not_repeated_even_for_a_booting_display),
        cmocka_unit_test(settings_have_their_result_though_power_is_sent_again_and_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
