/* Replies to a write, which need not be its echo. */
#include "trial.h"

static void check_stale_acknowledgments(const struct trial *trial)
{
    trial_give(trial, "stale-ack on");
    assert_int_equal(rig_set(trial->rig, 1, "volume", "11"), CHAIN_OK);
    trial_assert_holds(trial, "volume", "11");
    for (int on = 1; on >= 0; on--) {
        assert_int_equal(rig_set(trial->rig, 1, "mute", on ? "ON" : "OFF"), CHAIN_OK);
        trial_assert_holds(trial, "mute", on ? "ON" : "OFF");
    }
    trial_give(trial, "ignore-wildcard on");
    assert_int_equal(trial_set_power(trial, "OFF", MILLISECONDS(200)), CHAIN_OK);
    trial_assert_holds(trial, "power", "OFF");
    assert_int_equal(rig_count(&trial->rig->sent, "001PWRW"), trial_reads(trial, "power") ? 1 : 2);
    assert_int_equal(chain_stats(trial->rig->chain).timeouts, 0);
    assert_string_equal(trial->rig->notices.data, "");
}

TEST(a_reply_that_is_no_echo_is_an_answer_and_a_read_decides)
{
    for_each_trial(check_stale_acknowledgments);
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

static void check_limit(const struct trial *trial)
{
    struct fate fate = {0};
    trial_give(trial, "volume-limit 60");
    rig_write(trial->rig, 1, "volume", "90", &fate);
    assert_int_equal(trial_await(trial, &fate, SECONDS(4)), CHAIN_REFUSED);
    assert_contains(fate.explanation, "holds 60");
    trial_assert_holds(trial, "volume", "60");
}

TEST(a_display_that_holds_another_value_refuses_and_the_value_is_named)
{
    for_each_trial(check_limit);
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

static void check_plain_writes(const struct trial *trial)
{
    trial_put_to_bed(trial, "", "");
    assert_int_equal(trial_set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
    rig_run(trial->rig, trial->rig->settings.warm_up + SECONDS(5));
    uint64_t before = chain_stats(trial->rig->chain).exchanges;
    assert_int_equal(rig_set(trial->rig, 1, "volume", "11"), CHAIN_OK);
    assert_int_equal(rig_set(trial->rig, 1, "mute", "ON"), CHAIN_OK);
    assert_int_equal(chain_stats(trial->rig->chain).exchanges - before, 2);
}

TEST(a_plain_write_to_a_display_that_is_on_is_one_exchange)
{
    for_each_trial(check_plain_writes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_that_is_no_echo_is_an_answer_and_a_read_decides),
        cmocka_unit_test(where_nothing_can_be_read_the_manuals_general_acknowledgment_counts),
        cmocka_unit_test(a_display_that_holds_another_value_refuses_and_the_value_is_named),
        cmocka_unit_test(a_reset_may_be_answered_from_the_wildcard),
        cmocka_unit_test(a_plain_write_to_a_display_that_is_on_is_one_exchange),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
