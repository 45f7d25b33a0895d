/* Replies to a write, which need not be its echo. */
#include "scenario.h"

static void check_stale_acknowledgments(const struct scenario *scenario)
{
    scenario_set_faults(scenario, "stale-ack on");
    assert_int_equal(rig_set(scenario->rig, 1, "volume", "11"), CHAIN_OK);
    scenario_assert_holds(scenario, "volume", "11");
    for (int on = 1; on >= 0; on--) {
        assert_int_equal(rig_set(scenario->rig, 1, "mute", on ? "ON" : "OFF"), CHAIN_OK);
        scenario_assert_holds(scenario, "mute", on ? "ON" : "OFF");
    }
    scenario_set_faults(scenario, "ignore-wildcard on");
    assert_int_equal(scenario_set_power(scenario, "OFF", MILLISECONDS(200)), CHAIN_OK);
    scenario_assert_holds(scenario, "power", "OFF");
    assert_int_equal(rig_count(&scenario->rig->sent, "001PWRW"),
                     scenario_reads(scenario, "power") ? 1 : 2);
    assert_int_equal(chain_stats(scenario->rig->chain).timeouts, 0);
    assert_string_equal(scenario->rig->notices.data, "");
}

TEST(a_reply_that_is_no_echo_is_an_answer_and_a_read_decides)
{
    for_each_scenario(check_stale_acknowledgments);
}

TEST(where_nothing_can_be_read_the_manuals_general_acknowledgment_counts)
{
    struct rig *rig = rig_settled("1=pa,2=ctouch");
    rig_sim(rig, "force 1 MUT -ON#");
    rig_sim(rig, "force 2 PWR -ON#");
    assert_int_equal(rig_set(rig, 1, "mute", "OFF"), CHAIN_OK);
    assert_int_equal(rig_set(rig, 2, "power", "OFF"), CHAIN_OK);
    rig_sim(rig, "force 2 RMT -ON#");
    assert_int_equal(rig_set(rig, 2, "key", "menu"), CHAIN_OK);
    assert_int_equal(rig_count(&rig->sent, "RMTW"), 1);
}

static void check_limit(const struct scenario *scenario)
{
    struct rig_result result = {0};
    scenario_set_faults(scenario, "volume-limit 60");
    rig_write(scenario->rig, 1, "volume", "90", &result);
    assert_int_equal(scenario_await(scenario, &result, SECONDS(4)), CHAIN_REFUSED);
    assert_contains(result.explanation, "holds 60");
    scenario_assert_holds(scenario, "volume", "60");
}

TEST(a_display_that_holds_another_value_refuses_and_the_value_is_named)
{
    for_each_scenario(check_limit);
}

TEST(a_reset_may_be_answered_from_the_wildcard)
{
    struct rig *rig = rig_settled("1=pa,2=poe");
    rig_sim(rig, "fault 1-2 reset-from-wildcard on");
    for (int id = 1; id <= 2; id++) {
        assert_int_equal(rig_set(rig, id, "factory_reset", "RESET"), CHAIN_OK);
    }
    assert_int_equal(rig_count(&rig->sent, "RSTW"), 2);
}

static void check_plain_writes(const struct scenario *scenario)
{
    scenario_leave_off(scenario, "", "");
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
    rig_run(scenario->rig, scenario->rig->settings.warm_up + SECONDS(5));
    uint64_t before = chain_stats(scenario->rig->chain).exchanges;
    assert_int_equal(rig_set(scenario->rig, 1, "volume", "11"), CHAIN_OK);
    assert_int_equal(rig_set(scenario->rig, 1, "mute", "ON"), CHAIN_OK);
    bool is_read_back = !scenario_reads(scenario, "power") && scenario_reads(scenario, "volume");
    assert_int_equal(chain_stats(scenario->rig->chain).exchanges - before, is_read_back ? 4 : 2);
}

TEST(a_plain_write_is_one_exchange_unless_the_display_may_be_off_unseen)
{
    for_each_scenario(check_plain_writes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_that_is_no_echo_is_an_answer_and_a_read_decides),
        cmocka_unit_test(where_nothing_can_be_read_the_manuals_general_acknowledgment_counts),
        cmocka_unit_test(a_display_that_holds_another_value_refuses_and_the_value_is_named),
        cmocka_unit_test(a_reset_may_be_answered_from_the_wildcard),
        cmocka_unit_test(a_plain_write_is_one_exchange_unless_the_display_may_be_off_unseen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
