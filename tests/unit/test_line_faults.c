/* Bad lines and odd displays, in simulated time. */
#include "rig.h"

TEST(lost_frames_do_not_make_a_display_flap)
{
    struct rig *rig = rig_settled("1-4=dk-ts");
    rig_sim(rig, "fault 1-4 loss 5");
    rig_run(rig, SECONDS(3600));
    assert_true(chain_stats(rig->chain).timeouts > 500);
    for (int id = 1; id <= 4; id++) {
        assert_false(rig->was_offline[id]);
    }
}

TEST(noise_and_echoes_cost_no_exchange)
{
    struct rig *rig = rig_settled("1=dk-ts,2=sirius");
    rig_sim(rig, "fault 1-2 noise 50");
    rig_sim(rig, "fault 1-2 echo on");
    rig_run(rig, SECONDS(600));
    assert_int_equal(rig_set(rig, 2, "on_time", "13:15:00"), CHAIN_OK);
    assert_true(chain_stats(rig->chain).noise > 1000);
    assert_int_equal(chain_stats(rig->chain).timeouts, 0);
    assert_int_equal(rig->changes[1], 0);
}

TEST(an_echo_is_no_acknowledgment)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "fault 1 echo on");
    rig_sim(rig, "unplug 1");
    assert_int_equal(rig_set(rig, 1, "volume", "5"), CHAIN_TIMEOUT);
}

TEST(a_late_reply_is_credited_to_nothing_else)
{
    struct rig *rig = rig_settled("1-2=dk-ts");
    struct rig_result first = {0};
    rig_sim(rig, "fault 1 delay 400ms");
    rig_write(rig, 1, "volume", "11", &first);
    rig_until(rig, rig_count(&rig->sent, "001VOLW0110"), SECONDS(1));
    rig_sim(rig, "force 1 VOL -");
    rig_sim(rig, "force 2 VOL -");
    struct rig_result same = {0};
    struct rig_result other = {0};
    rig_write(rig, 1, "volume", "22", &same);
    rig_write(rig, 2, "volume", "11", &other);
    rig_until(rig, same.completions && other.completions, SECONDS(10));
    assert_int_equal(same.outcome, CHAIN_TIMEOUT);
    assert_int_equal(other.outcome, CHAIN_TIMEOUT);
    assert_string_not_equal(rig_value(rig, 1, "volume"), "22");
    assert_string_equal(rig_value(rig, 2, "volume"), "30");
    assert_contains(rig->notices.data, "raise reply_timeout");
}

TEST(an_acknowledgment_of_another_value_is_none)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "force 1 VOL 050#");
    assert_int_equal(rig_set(rig, 1, "volume", "60"), CHAIN_REFUSED);
    assert_string_equal(rig_value(rig, 1, "volume"), "30");
}

TEST(a_slow_display_stays_online_among_quick_and_dead_ones)
{
    struct rig *rig = rig_new("1-20=dk-ts");
    rig_sim(rig, "fault 7 delay 250ms");
    rig_sim(rig, "unplug 15-20");
    rig_start(rig, RIG_CONFIGURED);
    rig_until(rig, rig_is_online(rig, 7), SECONDS(2));
    for (int i = 0; i < 1000; i++) {
        assert_int_equal(rig_set(rig, 1 + i % 14, "mute", "ON"), CHAIN_OK);
        rig_run(rig, MILLISECONDS(333));
    }
    assert_false(rig->was_offline[7]);
    assert_string_equal(rig_value(rig, 7, "fan"), "auto");
}

TEST(a_display_that_turns_slow_is_not_lost)
{
    struct rig *rig = rig_settled("1-20=dk-ts");
    rig_sim(rig, "fault 7 delay 250ms");
    rig_run(rig, SECONDS(300));
    assert_int_equal(rig_count_online(rig), 20);
    assert_false(rig->was_offline[7]);
}

TEST(an_adapter_that_holds_bytes_back_causes_no_timeout)
{
    struct rig *rig = rig_new("1-10=dk-ts");
    rig->adapter_latency = MILLISECONDS(16);
    rig_start(rig, RIG_SCANNED);
    rig_until(rig, chain_scan_progress(rig->chain) == 100, SECONDS(20));
    rig_run(rig, SECONDS(60));
    assert_int_equal(rig_count_online(rig), 10);
    assert_int_equal(chain_stats(rig->chain).timeouts, 0);
}

TEST(frame_gap_cures_displays_that_drop_an_early_request)
{
    struct rig *rig = rig_new("1-4=dk-ts");
    rig->settings.frame_gap = MILLISECONDS(25);
    rig_sim(rig, "fault 1-4 min-gap 20ms");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(60));
    assert_int_equal(chain_stats(rig->chain).timeouts, 0);
    assert_string_equal(rig->notices.data, "");
}

TEST(the_pause_that_displays_need_is_learnt_and_logged_once)
{
    static const char *const cases[][3] = {
        {"1=dk-ts", "1 min-gap 25ms", "frame_gap: 30ms"},
        {"1=pa,2=poe,3=pa-g,4=dk-ts,5=sirius,6=ctouch", "1-6 min-gap 25ms", "frame_gap: 30ms"},
        {"1=ctouch", "1 min-gap 3ms", "frame_gap: 5ms"},
        {"1-2=sirius", "1-2 min-gap 120ms", "frame_gap: 150ms"},
        {"1-100=dk-ts", "1-100 min-gap 25ms", "frame_gap: 30ms"},
        {"1-100=dk-ts", "77 min-gap 15ms", "frame_gap: 20ms"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = rig_new(cases[i][0]);
        rig_sim(rig, "fault %s", cases[i][1]);
        rig_start(rig, RIG_CONFIGURED);
        rig_run(rig, SECONDS(600));
        assert_int_equal(rig_count(&rig->notices, "\n"), 1);
        assert_contains(rig->notices.data, cases[i][2]);
        assert_in_range(chain_stats(rig->chain).timeouts, 1, 2);
        assert_int_equal(rig_count_online(rig), rig->sim->panel_count);
    }
}

TEST(the_pause_is_learnt_on_a_scanned_chain_and_under_commands)
{
    struct rig *rig = rig_new("1-3=dk-ts,4=sirius,5=ctouch,6=pa");
    rig_sim(rig, "fault 1-6 min-gap 25ms");
    rig_start(rig, RIG_SCANNED);
    rig_until(rig, rig_is_online(rig, 1), SECONDS(2));
    for (int i = 0; i < 100; i++) {
        assert_int_equal(rig_set(rig, 1, "volume", i % 2 ? "1" : "2"), CHAIN_OK);
        rig_run(rig, MILLISECONDS(400));
    }
    assert_int_equal(rig_count(&rig->notices, "frame_gap: 30ms"), 1);
    assert_int_equal(rig_count(&rig->notices, "is unknown"), 0);
    assert_int_equal(rig_count_online(rig), 6);
}

TEST(a_late_echo_is_not_taken_for_the_answer_to_a_read_of_the_same_command)
{
    struct rig *rig = rig_settled("1=dk-ts");
    assert_int_equal(rig_set(rig, 1, "wall_position", "5"), CHAIN_OK);
    assert_int_equal(rig_set(rig, 1, "power", "OFF"), CHAIN_OK);
    rig_sim(rig, "fault 1 forgetful-standby on");
    rig_sim(rig, "fault 1 delay 450ms");
    const struct sicp_property *position =
        sicp_model_find(rig_model("dk-ts"), "wall_position", NULL);
    for (int value = 10; value < 20; value++) {
        struct rig_result write = {0};
        struct rig_result read = {0};
        chain_write(rig->chain, 1, (struct chain_write){.property = position, .value = value},
                    &write, rig->now);
        chain_read(rig->chain, 1, position, &read);
        while (!write.completions || !read.completions) {
            rig_step(rig, NEVER);
            assert_int_not_equal(chain_value(rig->chain, 1, position), value);
        }
        assert_int_not_equal(write.outcome, CHAIN_OK);
    }
}

TEST(a_bad_cable_or_dead_displays_teach_no_pause)
{
    struct rig *rig = rig_settled("1-20=dk-ts");
    rig_sim(rig, "fault 1-20 loss 20");
    rig_sim(rig, "unplug 5,10,15");
    rig_run(rig, SECONDS(7200));
    assert_int_equal(rig_count(&rig->notices, "frame_gap"), 0);
}

TEST(an_unlisted_code_or_a_refused_read_is_null_logged_once_and_rare)
{
    static const char *const answers[][2] = {{"COM#", "source is unknown"},
                                             {"ERROR", "now refuses the read of source"},
                                             {"-", "now ignores the read of source"}};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        struct rig *rig = rig_settled("1=dk-ts");
        rig_sim(rig, "force 1 MIS %s", answers[i][0]);
        rig_run(rig, SECONDS(1000));
        assert_string_equal(rig_value(rig, 1, "source"), "null");
        assert_int_equal(rig_count(&rig->notices, "\n"), 1);
        assert_contains(rig->notices.data, answers[i][1]);
        assert_in_range(rig_count(&rig->sent, "MISR"), 4, 9);
        assert_false(rig->was_offline[1]);
    }
}

TEST(a_value_belongs_to_the_index_that_its_reply_carries)
{
    struct rig *rig = rig_new("1=ctouch");
    rig_sim(rig, "force 1 FCP 1202");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(30));
    assert_string_equal(rig_value(rig, 1, "color_pc_green_offset"), "120");
    assert_string_equal(rig_value(rig, 1, "color_pc_red_offset"), "null");
}

TEST(two_displays_with_one_id_are_named_as_the_cause)
{
    struct rig *rig = rig_new("1-2=dk-ts,2=dk-ts");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(60));
    assert_contains(rig->notices.data, "no two displays have this Set ID");
    assert_false(rig_is_online(rig, 2));
    assert_true(rig_is_online(rig, 1));
}

TEST(a_reply_that_nobody_asked_for_changes_nothing)
{
    struct rig *rig = rig_settled("1-2=dk-ts");
    for (int i = 0; i < 50; i++) {
        rig_sim(rig, i % 2 ? "say 077PWS#OFF#" : "say 002VOL#099#");
        rig_run(rig, MILLISECONDS(333));
    }
    assert_null(chain_view(rig->chain, 77).model);
    assert_int_equal(rig->changes[1] + rig->changes[2], 0);
    assert_true(chain_stats(rig->chain).strays >= 40);
}

TEST(an_offline_display_is_logged_as_back_after_a_gap_in_the_port)
{
    struct rig *rig = rig_settled("1-2=dk-ts");
    rig_sim(rig, "unplug 1");
    rig_until(rig, rig_count(&rig->notices, "offline"), SECONDS(30));
    chain_port_closed(rig->chain);
    rig_sim(rig, "plug 1");
    chain_port_opened(rig->chain, rig->now);
    rig_until(rig, rig_count_online(rig) == 2, SECONDS(30));
    assert_int_equal(rig_count(&rig->notices, "answers again"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lost_frames_do_not_make_a_display_flap),
        cmocka_unit_test(noise_and_echoes_cost_no_exchange),
        cmocka_unit_test(an_echo_is_no_acknowledgment),
        cmocka_unit_test(a_late_reply_is_credited_to_nothing_else),
        cmocka_unit_test(an_acknowledgment_of_another_value_is_none),
        cmocka_unit_test(a_slow_display_stays_online_among_quick_and_dead_ones),
        cmocka_unit_test(a_display_that_turns_slow_is_not_lost),
        cmocka_unit_test(an_adapter_that_holds_bytes_back_causes_no_timeout),
        cmocka_unit_test(frame_gap_cures_displays_that_drop_an_early_request),
        cmocka_unit_test(the_pause_that_displays_need_is_learnt_and_logged_once),
        cmocka_unit_test(the_pause_is_learnt_on_a_scanned_chain_and_under_commands),
        cmocka_unit_test(a_late_echo_is_not_taken_for_the_answer_to_a_read_of_the_same_command),
        cmocka_unit_test(a_bad_cable_or_dead_displays_teach_no_pause),
        cmocka_unit_test(an_unlisted_code_or_a_refused_read_is_null_logged_once_and_rare),
        cmocka_unit_test(a_value_belongs_to_the_index_that_its_reply_carries),
        cmocka_unit_test(two_displays_with_one_id_are_named_as_the_cause),
        cmocka_unit_test(a_reply_that_nobody_asked_for_changes_nothing),
        cmocka_unit_test(an_offline_display_is_logged_as_back_after_a_gap_in_the_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
