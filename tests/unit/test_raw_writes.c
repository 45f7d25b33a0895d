/* What state makes of a write that came as a raw frame. */
#include "scenario.h"

#define assert_shows(rig, id, property, value)                                                     \
    assert_string_equal(rig_value(rig, id, property), value)

static void check_power(const struct scenario *scenario)
{
    static const char *const standbys[] = {"", "error-standby on", "silent-standby on"};
    struct rig *rig = scenario->rig;
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
    for (size_t i = 0; i < COUNT_OF(standbys); i++) {
        scenario_set_faults(scenario, standbys[i]);
        rig_raw(rig, "001PWRWOFF0");
        assert_shows(rig, 1, "power", "OFF");
        scenario_assert_nothing_more_is_written(scenario);
        assert_string_equal(rig_phase(rig, 1), "off");
        rig_raw(rig, "001PWRW-ON0");
        assert_shows(rig, 1, "power", "ON");
        scenario_assert_nothing_more_is_written(scenario);
        scenario_assert_holds(scenario, "power", "ON");
        assert_string_equal(rig_phase(rig, 1), "on");
    }
}

TEST(acknowledged_power_counts)
{
    for_each_scenario(check_power);
}

static void check_settings(const struct scenario *scenario)
{
    struct rig *rig = scenario->rig;
    rig_raw(rig, "001VOLW0370");
    assert_shows(rig, 1, "volume", "37");
    rig_raw(rig, "001MUTW-ON0");
    assert_shows(rig, 1, "mute", "ON");
    rig_raw(rig, "001VOLW9990");
    assert_shows(rig, 1, "volume", "37");
    rig_raw(rig, "002VOLW0380");
    scenario_assert_nothing_more_is_written(scenario);
    scenario_assert_holds(scenario, "volume", "37");
    scenario_assert_holds(scenario, "mute", "ON");
}

TEST(an_acknowledged_setting_counts_and_a_refused_one_does_not)
{
    for_each_scenario(check_settings);
}

TEST(a_write_that_is_not_echoed_is_read_or_else_unknown)
{
    static const char *const faults[] = {"force 1-2 VOL -", "force 1-2 VOL 060#"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct rig *rig = rig_settled("1=dk-ts,2=ctouch");
        assert_int_equal(rig_set(rig, 1, "volume", "5"), CHAIN_OK);
        assert_int_equal(rig_set(rig, 2, "volume", "5"), CHAIN_OK);
        rig_sim(rig, "%s", faults[i]);
        rig_sim(rig, "set 1-2 volume 60");
        rig_raw(rig, "001VOLW0900");
        rig_raw(rig, "002VOLW0900");
        assert_shows(rig, 2, "volume", "null");
        assert_string_not_equal(rig_value(rig, 1, "volume"), "90");
        rig_until(rig, rig_shows(rig, 1, "volume", "60"), MILLISECONDS(1200));
        assert_false(rig->was_offline[1] || rig->was_offline[2]);
    }
}

TEST(a_code_that_the_model_does_not_list_leaves_a_write_only_value_unknown)
{
    struct rig *rig = rig_settled("1=ctouch");
    assert_int_equal(rig_set(rig, 1, "source", "AV"), CHAIN_OK);
    rig_sim(rig, "force 1 MIN HD1#");
    rig_raw(rig, "001MINWHD10");
    assert_shows(rig, 1, "source", "null");
}

TEST(a_command_that_the_model_does_not_list_has_everything_read_again)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "force 1 XYZ -ON#");
    rig_sim(rig, "set 1 fan_hysteresis 9");
    rig_raw(rig, "001XYZW-ON0");
    rig_until(rig, rig_shows(rig, 1, "fan_hysteresis", "9"), SECONDS(1));
}

TEST(a_setting_that_a_display_drops_in_standby_does_not_stay_in_state)
{
    struct rig *rig = rig_settled("1=pa,2=sirius");
    rig_sim(rig, "fault 1-2 forgetful-standby on");
    assert_int_equal(rig_set(rig, 1, "mute", "OFF"), CHAIN_OK);
    assert_int_equal(rig_set(rig, 1, "power", "OFF"), CHAIN_OK);
    rig_sim(rig, "set 2 power OFF");
    rig_raw(rig, "001MUTW-ON0");
    rig_raw(rig, "001VOLW0370");
    rig_raw(rig, "002FANWOFF0");
    rig_run(rig, MILLISECONDS(1200));
    assert_shows(rig, 1, "mute", "null");
    assert_shows(rig, 1, "volume", "30");
    assert_shows(rig, 2, "fan", "auto");
}

TEST(after_a_broadcast_power_is_read_or_else_unknown)
{
    struct rig *rig = rig_settled("1-2=dk-ts,3-4=sirius");
    assert_int_equal(rig_set(rig, 3, "power", "ON"), CHAIN_OK);
    assert_int_equal(rig_set(rig, 4, "power", "OFF"), CHAIN_OK);
    rig_sim(rig, "fault 2 ignore-wildcard on");
    rig_run(rig, SECONDS(30));
    rig_forget(rig);
    rig_raw(rig, "000PWRWOFF0");
    rig_run(rig, MILLISECONDS(200));
    assert_shows(rig, 1, "power", "OFF");
    assert_shows(rig, 3, "power", "null");
    assert_shows(rig, 4, "power", "OFF");
    rig_run(rig, SECONDS(60));
    assert_int_equal(rig->changes[2], 0);
    assert_int_equal(rig_count(&rig->sent, "PWRW"), 1);
    rig_raw(rig, "000PWRW-ON0");
    assert_shows(rig, 4, "power", "null");
}

TEST(a_reset_forgets_the_settings_whoever_acknowledges_it_and_whatever_the_model_lists)
{
    static const char *const cases[][3] = {
        {"1=pa", "fault 1 loss 0", "001RSTW0000"},
        {"1=pa", "fault 1 reset-from-wildcard on", "001RSTW0000"},
        {"1=pa", "fault 1 loss 0", "000RSTW0000"},
        {"1=pa-g", "swap 1 pa", "001RSTW0000"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_settled(cases[i][0]);
        rig_sim(rig, "%s", cases[i][1]);
        assert_int_equal(rig_set(rig, 1, "mute", "ON"), CHAIN_OK);
        assert_int_equal(rig_set(rig, 1, "volume", "5"), CHAIN_OK);
        rig_raw(rig, cases[i][2]);
        assert_shows(rig, 1, "mute", "null");
        rig_until(rig, rig_shows(rig, 1, "volume", "30"), SECONDS(1));
    }
}

TEST(a_display_that_was_silent_to_a_raw_frame_is_not_taken_to_obey_a_broadcast)
{
    struct rig *rig = rig_settled("1=sirius");
    rig_sim(rig, "unplug 1");
    rig_raw(rig, "001HSCW0020");
    assert_int_equal(
        scenario_set_power(&(struct scenario){rig, NULL, true, NULL}, "OFF", SECONDS(4)),
        CHAIN_TIMEOUT);
}

TEST(a_reset_that_is_refused_forgets_nothing)
{
    struct rig *rig = rig_settled("1=pa-g");
    assert_int_equal(rig_set(rig, 1, "mute", "ON"), CHAIN_OK);
    rig_raw(rig, "001RSTW0000");
    assert_shows(rig, 1, "mute", "ON");
}

TEST(writes_to_a_display_without_a_model_count_once_it_has_one)
{
    struct rig *rig = rig_new("1=ctouch");
    rig_sim(rig, "force 1 FCD ERROR");
    rig_start(rig, RIG_SCANNED);
    rig_until(rig, rig_is_online(rig, 1), SECONDS(5));
    assert_false(chain_view(rig->chain, 1).identified);
    for (int i = 0; i < 20; i++) {
        rig_raw(rig, "001VOLW0050");
    }
    rig_raw(rig, "001VOLW0370");
    rig_raw(rig, "001MINW-AV0");
    rig_raw(rig, "001PWRWOFF0");
    rig_run(rig, SECONDS(60));
    assert_shows(rig, 1, "power", "OFF");
    rig_raw(rig, "001PWRW-ON0");
    rig_sim(rig, "force 1 XYZ ERROR");
    rig_until(rig, chain_view(rig->chain, 1).identified, SECONDS(21));
    assert_shows(rig, 1, "volume", "37");
    assert_shows(rig, 1, "source", "AV");
    assert_shows(rig, 1, "power", "ON");
}

TEST(a_frame_in_flight_outlasts_its_display_and_is_in_doubt_if_the_port_closes)
{
    struct rig *rig = rig_settled("1-2=ctouch");
    assert_int_equal(rig_set(rig, 1, "volume", "5"), CHAIN_OK);
    for (int id = 2; id >= 1; id--) {
        struct rig_result result = {0};
        struct sicp_frame frame = sicp_frame_make(id, "VOL", SICP_WRITE, "0370");
        chain_send_raw(rig->chain, &frame, &result);
        rig_until(rig, rig->request.id == id && rig->request.mode == SICP_WRITE, SECONDS(1));
        if (id == 2) {
            chain_remove_display(rig->chain, id);
        } else {
            chain_port_closed(rig->chain);
        }
        rig_until(rig, result.completions == 1, SECONDS(1));
    }
    assert_shows(rig, 1, "volume", "null");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(acknowledged_power_counts),
        cmocka_unit_test(an_acknowledged_setting_counts_and_a_refused_one_does_not),
        cmocka_unit_test(a_write_that_is_not_echoed_is_read_or_else_unknown),
        cmocka_unit_test(a_code_that_the_model_does_not_list_leaves_a_write_only_value_unknown),
        cmocka_unit_test(a_command_that_the_model_does_not_list_has_everything_read_again),
        cmocka_unit_test(a_setting_that_a_display_drops_in_standby_does_not_stay_in_state),
        cmocka_unit_test(after_a_broadcast_power_is_read_or_else_unknown),
        cmocka_unit_test(
            a_reset_forgets_the_settings_whoever_acknowledges_it_and_whatever_the_model_lists),
        cmocka_unit_test(a_display_that_was_silent_to_a_raw_frame_is_not_taken_to_obey_a_broadcast),
        cmocka_unit_test(a_reset_that_is_refused_forgets_nothing),
        cmocka_unit_test(writes_to_a_display_without_a_model_count_once_it_has_one),
        cmocka_unit_test(a_frame_in_flight_outlasts_its_display_and_is_in_doubt_if_the_port_closes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
