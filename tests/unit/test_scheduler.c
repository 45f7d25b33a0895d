/* Who gets the line, in simulated time. An exchange takes 27.08 ms. */
#include "rig.h"

#define EXCHANGE 27084

TEST(a_command_waits_only_for_the_exchange_in_flight)
{
    struct rig *rig = rig_settled("1-100=dk-ts");
    for (int id = 1; id <= 100; id++) {
        rig_run(rig, 100000 + 271 * id);
        usec_t start = rig->now;
        assert_int_equal(rig_set(rig, id, "volume", "7"), CHAIN_OK);
        assert_in_range(rig->now - start, EXCHANGE, 2 * EXCHANGE);
    }
}

TEST(each_poll_class_keeps_its_period)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_run(rig, SECONDS(600));
    assert_in_range(rig_count(&rig->sent, "PWSR"), 295, 300);
    assert_in_range(rig_count(&rig->sent, "SGSR"), 295, 300);
    assert_in_range(rig_count(&rig->sent, "VOSR"), 59, 60);
    assert_int_equal(rig_count(&rig->sent, "FASR"), 2);
    assert_int_equal(rig->changes[1], 0);
}

TEST(a_full_line_is_never_idle)
{
    struct rig *rig = rig_settled("1-100=dk-ts");
    rig_run(rig, SECONDS(60));
    assert_in_range(rig_count(&rig->sent, " "), 2215, 2216);
}

TEST(a_hundred_displays_are_online_after_one_exchange_each)
{
    struct rig *rig = rig_new("1-100=dk-ts");
    rig_start(rig, RIG_CONFIGURED);
    rig_until(rig, rig_count_online(rig) == 100, (usec_t)100 * EXCHANGE);
}

TEST(a_display_that_is_off_is_asked_for_its_signal_once_and_else_only_for_power)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "set 1 power OFF");
    rig_until(rig, rig_shows(rig, 1, "power", "OFF"), SECONDS(3));
    rig_forget(rig);
    rig_run(rig, SECONDS(600));
    assert_int_equal(rig_count(&rig->sent, "SGSR"), 1);
    assert_int_equal(rig_count(&rig->sent, "PWSR") + 1, rig_count(&rig->sent, " "));
    assert_string_equal(rig_value(rig, 1, "temperature"), "null");
    rig_sim(rig, "set 1 fan on");
    rig_sim(rig, "set 1 power ON");
    rig_until(rig, rig_shows(rig, 1, "fan", "on"), SECONDS(3));
}

TEST(the_last_value_of_a_slider_wins_and_state_never_steps_back)
{
    struct rig *rig = rig_settled("1-20=dk-ts");
    struct rig_result results[101] = {0};
    long shown = 0;
    rig_set(rig, 1, "volume", "0");
    for (int value = 1; value <= 100; value++) {
        char text[8];
        text_format(text, sizeof text, "%d", value);
        rig_write(rig, 1, "volume", text, &results[value]);
        rig_run(rig, MILLISECONDS(10));
        assert_true(strtol(rig_value(rig, 1, "volume"), NULL, 10) >= shown);
        shown = strtol(rig_value(rig, 1, "volume"), NULL, 10);
    }
    rig_until(rig, rig_shows(rig, 1, "volume", "100"), (usec_t)2 * EXCHANGE);
    assert_in_range(rig_count(&rig->sent, "VOLW"), 35, 40);
    for (int value = 1; value <= 100; value++) {
        assert_int_equal(results[value].completions, 1);
        assert_true(results[value].outcome == CHAIN_OK ||
                    results[value].outcome == CHAIN_SUPERSEDED);
    }
}

TEST(keys_are_neither_merged_nor_retried_but_settings_are_retried)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result presses = {0};
    for (int i = 0; i < 5; i++) {
        rig_write(rig, 1, "key", "down", &presses);
    }
    rig_until(rig, presses.completions == 5, SECONDS(1));
    assert_int_equal(rig_count(&rig->sent, "001RMTWDOW0"), 5);
    rig_sim(rig, "unplug 1");
    assert_int_equal(rig_set(rig, 1, "key", "menu"), CHAIN_TIMEOUT);
    assert_int_equal(rig_count(&rig->sent, "001RMTWMEN0"), 1);
    assert_int_equal(rig_set(rig, 1, "volume", "9"), CHAIN_TIMEOUT);
    assert_int_equal(rig_count(&rig->sent, "001VOLW0090"), 3);
    assert_string_equal(rig_value(rig, 1, "volume"), "30");
}

TEST(a_stream_to_one_display_starves_neither_the_others_nor_polling)
{
    struct rig *rig = rig_settled("1-10=dk-ts");
    struct rig_result stream = {0};
    struct rig_result other = {0};
    for (int step = 0; step < 1000; step++) {
        rig_write(rig, 1, "key", "up", &stream);
        if (step == 300) {
            rig_write(rig, 2, "mute", "ON", &other);
            rig_sim(rig, "set 3 power OFF");
        }
        rig_run(rig, MILLISECONDS(10));
        assert_true(step < 312 || other.completions == 1);
    }
    assert_string_equal(rig_value(rig, 3, "power"), "OFF");
    assert_int_equal(stream.outcome, CHAIN_BUSY);
    assert_true(chain_stats(rig->chain).queued <= CHAIN_MAX_WRITES_PER_DISPLAY);
}

TEST(dead_displays_take_little_of_the_line_and_hold_no_command_up)
{
    struct rig *rig = rig_settled("1-20=dk-ts");
    int slow = 0;
    rig_sim(rig, "unplug 15-20");
    rig_until(rig, rig_count_online(rig) == 14, SECONDS(10));
    rig_run(rig, SECONDS(200)); /* until experiments with the gap have grown rare */
    rig_forget(rig);
    rig_run(rig, SECONDS(100));
    assert_in_range(rig_count(&rig->sent, "020PWSR"), 8, 11);
    for (int i = 0; i < 500; i++) {
        rig_run(rig, 100000 + 613 * i);
        usec_t start = rig->now;
        assert_int_equal(rig_set(rig, 1 + i % 14, "mute", "ON"), CHAIN_OK);
        assert_true(rig->now - start <= MILLISECONDS(67));
        slow += rig->now - start > MILLISECONDS(55);
    }
    assert_true(slow < 25);
    rig_sim(rig, "plug 15-20");
    rig_until(rig, rig_count_online(rig) == 20, SECONDS(12));
}

TEST(nothing_is_replayed_when_the_port_returns)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result before = {0};
    rig_write(rig, 1, "volume", "1", &before);
    chain_port_closed(rig->chain);
    assert_int_equal(before.outcome, CHAIN_UNAVAILABLE);
    assert_int_equal(rig_set(rig, 1, "volume", "2"), CHAIN_UNAVAILABLE);
    assert_false(rig_is_online(rig, 1));
    rig_run(rig, SECONDS(5));
    chain_port_opened(rig->chain, rig->now);
    rig_until(rig, rig_is_online(rig, 1), MILLISECONDS(100));
    rig_run(rig, SECONDS(60));
    assert_int_equal(rig_count(&rig->sent, "VOLW"), 0);
}

TEST(a_ticking_clock_changes_state_only_when_it_jumps)
{
    struct rig *rig = rig_settled("1=sirius");
    assert_int_equal(rig_set(rig, 1, "clock", "23:50:00"), CHAIN_OK);
    rig_forget(rig);
    rig_run(rig, SECONDS(3600));
    assert_true(rig_count(&rig->sent, "CTSR") >= 11);
    assert_int_equal(rig->changes[1], 0);
    rig_sim(rig, "set 1 clock 12:00:00");
    rig_until(rig, strncmp(rig_value(rig, 1, "clock"), "12:0", 4) == 0, SECONDS(301));
}

TEST(a_factory_reset_has_everything_read_afresh)
{
    struct rig *rig = rig_settled("1=pa");
    rig_set(rig, 1, "volume", "99");
    rig_set(rig, 1, "mute", "ON");
    assert_int_equal(rig_set(rig, 1, "factory_reset", "RESET"), CHAIN_OK);
    rig_until(rig, rig_shows(rig, 1, "volume", "30"), SECONDS(1));
    assert_string_equal(rig_value(rig, 1, "mute"), "null");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_command_waits_only_for_the_exchange_in_flight),
        cmocka_unit_test(each_poll_class_keeps_its_period),
        cmocka_unit_test(a_full_line_is_never_idle),
        cmocka_unit_test(a_hundred_displays_are_online_after_one_exchange_each),
        cmocka_unit_test(
            a_display_that_is_off_is_asked_for_its_signal_once_and_else_only_for_power),
        cmocka_unit_test(the_last_value_of_a_slider_wins_and_state_never_steps_back),
        cmocka_unit_test(keys_are_neither_merged_nor_retried_but_settings_are_retried),
        cmocka_unit_test(a_stream_to_one_display_starves_neither_the_others_nor_polling),
        cmocka_unit_test(dead_displays_take_little_of_the_line_and_hold_no_command_up),
        cmocka_unit_test(nothing_is_replayed_when_the_port_returns),
        cmocka_unit_test(a_ticking_clock_changes_state_only_when_it_jumps),
        cmocka_unit_test(a_factory_reset_has_everything_read_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
