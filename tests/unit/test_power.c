/* Broadcasts, standby and warming up, in simulated time. */
#include "rig.h"

static void broadcast(struct rig *rig, int value, struct rig_result *result)
{
    chain_broadcast_power(rig->chain, value, result);
    rig_until(rig, rig->request.id == SICP_ID_WILDCARD, MILLISECONDS(45));
}

TEST(one_frame_switches_all_and_then_each_is_checked)
{
    struct rig *rig = rig_settled("1-100=dk-ts");
    struct rig_result result = {0};
    broadcast(rig, SICP_OFF, &result);
    assert_string_equal(rig_value(rig, 100, "power"), "OFF");
    rig_forget(rig);
    rig_until(rig, result.completions == 101, MILLISECONDS(2730));
    assert_int_equal(result.outcome, CHAIN_OK);
    assert_int_equal(rig_count(&rig->sent, "PWSR"), 100);
    assert_int_equal(rig_count(&rig->sent, "PWRW"), 0);
}

TEST(a_display_that_missed_it_or_cannot_be_read_is_written_to)
{
    struct rig *rig = rig_settled("1-2=dk-ts,3=sirius,4=ctouch");
    struct rig_result result = {0};
    rig_sim(rig, "fault 2-3 ignore-wildcard on");
    broadcast(rig, SICP_OFF, &result);
    rig_forget(rig);
    rig_until(rig, result.completions == 5, SECONDS(1));
    assert_int_equal(result.outcome, CHAIN_OK);
    assert_int_equal(rig_count(&rig->sent, "001PWRW"), 0);
    assert_int_equal(rig_count(&rig->sent, "PWRWOFF0"), 3);
    for (int id = 1; id <= 4; id++) {
        assert_string_equal(rig_sim(rig, "get %d power", id), "OFF");
        assert_int_equal(rig->changes[id], 0);
    }
}

TEST(state_is_corrected_where_the_repair_fails)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result result = {0};
    rig_sim(rig, "fault 1 ignore-wildcard on");
    rig_sim(rig, "force 1 PWR ERROR");
    broadcast(rig, SICP_OFF, &result);
    rig_until(rig, rig_shows(rig, 1, "power", "ON"), SECONDS(1));
    rig_until(rig, result.completions == 2, rig->settings.warm_up + SECONDS(1));
    assert_int_equal(result.outcome, CHAIN_REFUSED);
    assert_string_equal(rig_value(rig, 1, "power"), "ON");
}

TEST(settings_sent_just_before_a_broadcast_off_go_first_but_not_without_end)
{
    struct rig *rig = rig_settled("1-2=dk-ts");
    struct rig_result settings = {0};
    struct rig_result keys = {0};
    struct rig_result off = {0};
    rig_write(rig, 1, "source", "DP1", &settings);
    rig_write(rig, 1, "volume", "1", &settings);
    for (int i = 0; i < 100; i++) {
        rig_write(rig, 2, "key", "up", &keys);
    }
    chain_broadcast_power(rig->chain, SICP_OFF, &off);
    rig_until(rig, rig->request.id == SICP_ID_WILDCARD, MILLISECONDS(500));
    assert_int_equal(settings.completions, 2);
    assert_int_equal(settings.outcome, CHAIN_OK);
}

TEST(a_newer_command_cancels_the_repair)
{
    struct rig *rig = rig_settled("1-50=dk-ts");
    struct rig_result result = {0};
    broadcast(rig, SICP_OFF, &result);
    assert_int_equal(rig_set(rig, 40, "power", "ON"), CHAIN_OK);
    rig_run(rig, SECONDS(30));
    assert_int_equal(result.completions, 51);
    assert_int_equal(result.outcome, CHAIN_SUPERSEDED);
    assert_int_equal(rig_count(&rig->sent, "040PWRWOFF0"), 0);
    assert_string_equal(rig_value(rig, 40, "power"), "ON");
}

TEST(a_source_sent_during_the_warm_up_is_applied_after_it)
{
    static const char *const cases[][2] = {
        {"1=dk-ts", "off"}, {"1=dk-ts", "on"}, {"1=sirius", "off"}, {"1=sirius", "on"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_settled(cases[i][0]);
        rig_sim(rig, "fault 1 warm-up 15s");
        rig_sim(rig, "fault 1 silent-warm-up %s", cases[i][1]);
        rig_set(rig, 1, "power", "OFF");
        rig_run(rig, SECONDS(60));
        assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
        rig_forget(rig);
        struct rig_result result = {0};
        rig_write(rig, 1, "source", "DP1", &result);
        rig_until(rig, result.completions || !rig_shows(rig, 1, "power", "ON"), SECONDS(16));
        assert_int_equal(result.outcome, CHAIN_OK);
        assert_string_equal(rig_sim(rig, "get 1 source"), "DP1");
        rig_run(rig, SECONDS(60));
        assert_string_equal(rig_value(rig, 1, "power"), "ON");
        assert_false(rig->was_offline[1]);
        assert_string_equal(rig->notices.data, "");
    }
}

TEST(a_display_that_never_comes_on_is_shown_off_after_the_warm_up)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result result = {0};
    rig_set(rig, 1, "power", "OFF");
    rig_run(rig, SECONDS(60));
    rig_sim(rig, "force 1 PWR -ON#");
    rig_write(rig, 1, "power", "ON", &result);
    rig_run(rig, SECONDS(19));
    assert_string_equal(rig_value(rig, 1, "power"), "ON");
    assert_string_equal(rig_phase(rig, 1), "starting");
    rig_until(rig, result.completions, SECONDS(5));
    assert_int_equal(result.outcome, CHAIN_REFUSED);
    assert_string_equal(rig_value(rig, 1, "power"), "OFF");
    assert_contains(rig->notices.data, "stays OFF");
}

TEST(a_display_that_is_silent_in_standby_stays_off_and_can_be_switched_on)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "fault 1 silent-standby on");
    rig_set(rig, 1, "power", "OFF");
    rig_until(rig, !rig_is_online(rig, 1), SECONDS(30));
    assert_string_equal(rig_value(rig, 1, "power"), "OFF");
    assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
    assert_true(rig_is_online(rig, 1));
    assert_string_equal(rig_value(rig, 1, "power"), "ON");
}

TEST(a_broadcast_reaches_displays_that_are_silent_in_standby)
{
    struct rig *rig = rig_settled("1-2=dk-ts");
    struct rig_result off = {0};
    struct rig_result on = {0};
    rig_sim(rig, "fault 1-2 silent-standby on");
    broadcast(rig, SICP_OFF, &off);
    rig_until(rig, rig_count_online(rig) == 0, SECONDS(30));
    assert_int_equal(off.completions, 3);
    assert_string_not_equal(rig_value(rig, 1, "power"), "ON");
    broadcast(rig, SICP_ON, &on);
    rig_until(rig, on.completions == 3, SECONDS(1));
    assert_int_equal(on.outcome, CHAIN_OK);
    assert_string_equal(rig_value(rig, 2, "power"), "ON");
}

TEST(a_display_that_goes_silent_while_on_has_unknown_power)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "unplug 1");
    rig_until(rig, !rig_is_online(rig, 1), SECONDS(5));
    assert_string_equal(rig_value(rig, 1, "power"), "null");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_frame_switches_all_and_then_each_is_checked),
        cmocka_unit_test(a_display_that_missed_it_or_cannot_be_read_is_written_to),
        cmocka_unit_test(state_is_corrected_where_the_repair_fails),
        cmocka_unit_test(settings_sent_just_before_a_broadcast_off_go_first_but_not_without_end),
        cmocka_unit_test(a_newer_command_cancels_the_repair),
        cmocka_unit_test(a_source_sent_during_the_warm_up_is_applied_after_it),
        cmocka_unit_test(a_display_that_never_comes_on_is_shown_off_after_the_warm_up),
        cmocka_unit_test(a_display_that_is_silent_in_standby_stays_off_and_can_be_switched_on),
        cmocka_unit_test(a_broadcast_reaches_displays_that_are_silent_in_standby),
        cmocka_unit_test(a_display_that_goes_silent_while_on_has_unknown_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
