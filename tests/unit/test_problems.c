/* When each kind of problem begins and ends. test_walls.c has wrong_tile. */
#include "site_rig.h"

#define TWO "displays: [{id: 1-2, model: dk-ts}]"
#define GROUP "groups: [{name: g, displays: [1-2]}]"

#define assert_events(expected) assert_string_equal(site_rig.events.data, expected)
#define assert_state(path, key, value) assert_string_equal(site_rig_state(path, key), value)

static void start_two(void)
{
    site_rig_start("1-2=dk-ts", TWO, GROUP);
    site_rig_run(SECONDS(60));
    assert_string_equal(site_rig_problems(), "{\"count\":0,\"problems\":[]}");
    site_rig_forget();
}

static void restart(void)
{
    site_rig_restart(true);
    site_rig_set_port(true);
}

TEST(a_dead_display_is_listed_with_its_time_and_counted_in_its_group)
{
    start_two();
    site_rig_sim("unplug 2");
    site_rig_until(site_rig_has("a/002", "no_answer"), SECONDS(6));
    assert_contains(site_rig_problems(),
                    "{\"count\":1,\"problems\":[{\"path\":\"a/"
                    "002\",\"kind\":\"no_answer\",\"since\":\"2026-12-24T12:01:0");
    assert_contains(site_rig_problems(),
                    "+01:00\",\"text\":\"the display does not answer; check its power");
    assert_true(site_rig_has("a/001", "none") && site_rig_has("group/g", "no_answer"));
    assert_state("group/g", "members", "2");
    assert_state("group/g", "members_on", "1");
    assert_state("group/g", "members_with_problem", "1");
    site_rig_command("a/2/set/power", "ON");
    site_rig_command("a/0/set/power", "OFF");
    site_rig_run(SECONDS(60));
    assert_events("+no_answer a/002;");
    site_rig_sim("plug 2");
    site_rig_until(site_rig_has("group/g", "none"), SECONDS(11));
    assert_events("+no_answer a/002;-no_answer a/002;");
}

TEST(a_signal_must_be_lost_for_10_s)
{
    start_two();
    site_rig_sim("set 1 signal no_signal");
    site_rig_run(SECONDS(9));
    site_rig_sim("set 1 signal normal");
    site_rig_run(SECONDS(20));
    site_rig_sim("set 1 signal abnormal");
    site_rig_run(SECONDS(10));
    assert_events("");
    site_rig_until(site_rig_has("a/001", "no_signal"), SECONDS(6));
    assert_contains(site_rig_problems(), "resolution");
    site_rig_sim("set 1 signal normal");
    site_rig_until(site_rig_has("a/001", "none"), SECONDS(3));
}

TEST(one_bad_reading_of_a_signal_that_is_seldom_polled_is_no_problem)
{
    site_rig_start("1-2=dk-ts", TWO ", poll: {fast: 60s, normal: 60s}", "");
    site_rig_run(SECONDS(90));
    site_rig_sim("set 1 signal no_signal");
    site_rig_until(strcmp(site_rig_state("a/001", "signal"), "no_signal") == 0, SECONDS(61));
    site_rig_sim("set 1 signal normal");
    site_rig_run(SECONDS(200));
    assert_events("");
}

TEST(each_source_gets_its_10_s_and_a_dead_one_ends_no_problem)
{
    static const char *const sources[] = {"HDMI2", "DP1", "DP2"};
    start_two();
    site_rig_sim("set 1 signal no_signal");
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        site_rig_command("a/1/set/source", sources[i]);
        site_rig_run(SECONDS(7));
    }
    assert_events("");
    site_rig_until(site_rig_has("a/001", "no_signal"), SECONDS(8));
    site_rig_command("a/1/set/source", "HDMI1");
    site_rig_run(SECONDS(30));
    assert_events("+no_signal a/001;");
}

TEST(off_is_no_problem_and_the_signal_has_the_warm_up_to_come)
{
    start_two();
    site_rig_sim("set 1 signal no_signal");
    site_rig_until(site_rig_has("a/001", "no_signal"), SECONDS(16));
    site_rig_command("a/1/set/power", "OFF");
    assert_true(site_rig_has("a/001", "none"));
    site_rig_run(SECONDS(60));
    site_rig_command("a/1/set/power", "ON");
    site_rig_run(SECONDS(28));
    assert_events("+no_signal a/001;-no_signal a/001;");
    site_rig_until(site_rig_has("a/001", "no_signal"), SECONDS(8));
}

static bool is_hot_at(int temperature)
{
    site_rig_sim("set 1 temperature %d", temperature);
    site_rig_run(SECONDS(12));
    return site_rig_has("a/001", "overheating");
}

TEST(overheating_begins_5_degrees_below_shutdown_and_ends_8_below)
{
    start_two();
    assert_false(is_hot_at(79));
    assert_true(is_hot_at(80));
    assert_contains(site_rig_problems(), "85 °C");
    assert_true(is_hot_at(78));
    assert_false(is_hot_at(77));
    assert_false(is_hot_at(79));
    assert_events("+overheating a/001;-overheating a/001;");
}

TEST(a_reading_that_is_lost_for_good_leaves_no_problem_behind)
{
    start_two();
    assert_true(is_hot_at(84));
    site_rig_sim("force 1 TPS ERROR");
    site_rig_until(site_rig_has("a/001", "none"), SECONDS(20));
}

TEST(a_display_that_refuses_every_read_keeps_its_problems_for_a_boot_but_not_in_standby)
{
    start_two();
    site_rig_sim("fault 1-2 warm-up 8s");
    site_rig_sim("fault 1-2 error-warm-up on");
    site_rig_sim("fault 1-2 error-standby on");
    site_rig_sim("set 2 signal no_signal");
    assert_true(is_hot_at(84));
    site_rig_until(site_rig_has("a/002", "no_signal"), SECONDS(15));
    site_rig_forget();
    site_rig_sim("cut 1-2");
    site_rig_run(SECONDS(60));
    assert_events("");
    site_rig_sim("set 1-2 power OFF");
    site_rig_until(site_rig_has("group/g", "none"), SECONDS(25));
    site_rig_run(SECONDS(600));
    assert_int_equal(rig_count(&site_rig.events, ";"), 2);
}

TEST(a_display_that_refused_every_read_gets_the_time_for_a_silent_boot)
{
    start_two();
    site_rig_sim("fault 1-2 warm-up 10s");
    site_rig_sim("fault 1-2 silent-warm-up on");
    site_rig_sim("fault 1-2 error-standby on");
    site_rig_sim("set 1-2 power OFF");
    site_rig_run(SECONDS(60));
    site_rig_sim("set 1 power ON");
    site_rig_sim("unplug 2");
    site_rig_run(SECONDS(30));
    assert_events("+no_answer a/002;");
}

TEST(a_display_that_ignores_settings_without_a_signal_has_only_that_problem)
{
    start_two();
    site_rig_sim("fault 1 silent-no-signal on");
    site_rig_sim("set 1 signal no_signal");
    site_rig_until(site_rig_has("a/001", "no_signal"), SECONDS(20));
    site_rig_send("a/1/set", "{\"volume\":5,\"mute\":\"ON\",\"backlight\":5}");
    site_rig_command("a/1/get", "");
    site_rig_reload("title: Hall, " TWO, GROUP);
    site_rig_run(SECONDS(1000));
    assert_events("+no_signal a/001;");
    assert_state("a/001", "fan_hysteresis", "3");
}

TEST(a_display_that_cooled_while_it_was_away_is_not_hot_again)
{
    start_two();
    assert_true(is_hot_at(84));
    site_rig_sim("unplug 1");
    site_rig_until(site_rig_has("a/001", "no_answer"), SECONDS(6));
    site_rig_sim("set 1 temperature 40");
    site_rig_sim("plug 1");
    for (int i = 0; i < 300; i++) {
        site_rig_run(MILLISECONDS(20));
        assert_false(site_rig_has("a/001", "overheating"));
    }
    assert_events("+overheating a/001;+no_answer a/001;-no_answer a/001;-overheating a/001;");
}

TEST(state_has_the_gravest_and_the_list_has_all_in_that_order)
{
    start_two();
    site_rig_sim("set 1 signal no_signal");
    site_rig_sim("unplug 2");
    site_rig_run(SECONDS(20));
    assert_true(is_hot_at(84));
    const char *list = site_rig_problems();
    assert_contains(list, "\"count\":3");
    assert_true(strstr(list, "no_answer") < strstr(list, "overheating"));
    assert_true(strstr(list, "overheating") < strstr(list, "no_signal"));
}

TEST(a_dead_port_is_one_problem_and_ends_no_other)
{
    start_two();
    site_rig_sim("unplug 2");
    site_rig_until(site_rig_has("a/002", "no_answer"), SECONDS(6));
    char *before = memory_copy_string(site_rig_problems());
    site_rig_set_port(false);
    assert_true(site_rig_has("a/001", "port_down") && site_rig_has("a/002", "port_down"));
    assert_state("group/g", "members_with_problem", "2");
    site_rig_run(SECONDS(60));
    assert_contains(site_rig_problems(),
                    "\"count\":1,\"problems\":[{\"path\":\"a\",\"kind\":\"port_down\"");
    site_rig_set_port(true);
    site_rig_run(SECONDS(30));
    assert_events("+no_answer a/002;+port_down a;-port_down a;");
    assert_string_equal(site_rig_problems(), before);
    free(before);
}

TEST(a_loose_cable_becomes_one_problem)
{
    start_two();
    for (int i = 0; i < 20; i++) {
        site_rig_sim("unplug 1");
        site_rig_run(SECONDS(6));
        site_rig_sim("plug 1");
        site_rig_run(SECONDS(20));
    }
    assert_int_equal(rig_count(&site_rig.events, "+"), 3);
    site_rig_until(site_rig_has("a/001", "none"), SECONDS(60));
    assert_int_equal(rig_count(&site_rig.events, "-"), 3);
}

TEST(two_displays_with_one_id_are_one_problem_listed_or_not)
{
    site_rig_start("1=dk-ts,1=dk-ts,3=pa,3=pa", TWO, "");
    site_rig_sim("add 2=dk-ts");
    site_rig.sim->panels[1].faults.delay = site_rig.sim->panels[3].faults.delay = MILLISECONDS(3);
    site_rig_command("a/scan", "");
    site_rig_run(SECONDS(90));
    assert_true(site_rig_has("a/001", "id_conflict") && site_rig_has("a/002", "none"));
    assert_contains(site_rig_problems(), "\"path\":\"a\",\"kind\":\"id_conflict\"");
    assert_contains(site_rig_problems(), "share Set ID 3;");
    site_rig.sim->panels[1].unplugged = site_rig.sim->panels[3].unplugged = true;
    site_rig_command("a/scan", "");
    site_rig_run(SECONDS(60));
    assert_contains(site_rig_problems(), "\"count\":0");
    assert_int_equal(rig_count(&site_rig.events, ";"), 4);
}

TEST(silence_in_standby_is_a_problem_only_after_a_warm_up)
{
    start_two();
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(SECONDS(60));
    site_rig_sim("unplug 1");
    site_rig_run(SECONDS(20));
    assert_state("a/001", "phase", "unreachable");
    assert_events("");
    site_rig_until(site_rig_has("a/001", "no_answer"), SECONDS(8));
    restart();
    site_rig_run(SECONDS(60));
    assert_events("+no_answer a/001;+no_answer a/001;");
}

TEST(a_restart_keeps_the_problems_that_last_and_ends_the_others)
{
    start_two();
    site_rig_sim("set 1-2 signal no_signal");
    site_rig_run(SECONDS(20));
    site_rig_sim("set 2 signal normal");
    site_rig_forget();
    restart();
    for (int i = 0; i < 300; i++) {
        assert_true(site_rig_has("a/001", "no_signal"));
        site_rig_run(MILLISECONDS(100));
    }
    assert_events("+no_signal a/001;+no_signal a/002;-no_signal a/002;");
}

TEST(a_restart_during_a_silent_boot_is_no_problem)
{
    start_two();
    site_rig.sim->panels[0].faults =
        (struct sim_faults){.warm_up = SECONDS(15), .silent_warm_up = true};
    site_rig_command("a/1/set/power", "OFF");
    site_rig_send("a/1/set/power", "ON");
    site_rig_run(SECONDS(1));
    restart();
    site_rig_run(SECONDS(60));
    assert_events("");
}

TEST(silence_after_an_unconfirmed_off_is_no_problem_until_an_on_fails)
{
    start_two();
    site_rig_sim("fault 1-2 silent-standby on");
    site_rig_send("a/0/set/power", "OFF");
    site_rig_run(MILLISECONDS(500));
    site_rig_command("a/2/set/volume", "5");
    site_rig_run(SECONDS(60));
    assert_state("a/002", "phase", "unreachable");
    restart();
    site_rig_run(SECONDS(60));
    assert_events("");
    site_rig_sim("unplug 2");
    site_rig_command("a/2/set/power", "ON");
    site_rig_until(site_rig_has("a/002", "no_answer"), SECONDS(21));
}

TEST(repeated_ons_do_not_hide_a_dead_display)
{
    site_rig_start("1=dk-ts,2=sirius", "displays: [{id: 1, model: dk-ts}, {id: 2, model: sirius}]",
                   GROUP);
    site_rig_run(SECONDS(30));
    site_rig_command("group/g/set/power", "ON");
    site_rig_run(SECONDS(30));
    site_rig_sim("unplug 1-2");
    for (int i = 0; i < 12; i++) {
        site_rig_send("group/g/set/power", "ON");
        site_rig_run(SECONDS(5));
    }
    assert_state("group/g", "members_with_problem", "2");
    assert_int_equal(rig_count(&site_rig.events, ";"), 2);
}

TEST(a_restart_keeps_a_dead_port_until_the_port_has_been_tried)
{
    start_two();
    site_rig_set_port(false);
    site_rig_restart(true);
    site_rig_run(SECONDS(5));
    assert_contains(site_rig_problems(),
                    "\"count\":1,\"problems\":[{\"path\":\"a\",\"kind\":\"port_down\"");
    site_rig_set_port(true);
    site_rig_run(SECONDS(5));
    assert_events("+port_down a;+port_down a;-port_down a;");
}

TEST(silence_is_not_judged_while_the_broker_may_yet_explain_it)
{
    site_rig_start("1=dk-ts", TWO, "");
    site_set_broker_fault(site_rig.site, &(struct error){.code = FAULT_BROKER_READING_BACK});
    site_rig_run(SECONDS(15));
    assert_events("");
    site_set_broker_fault(site_rig.site,
                          &(struct error){.code = FAULT_BROKER_LOST, .text = "lost it"});
    site_rig_run(SECONDS(9));
    assert_events("+no_answer a/002;");
    site_rig_run(SECONDS(3));
    assert_contains(site_rig_problems(), "[{\"path\":\"bridge\",\"kind\":\"broker_down\"");
    site_set_broker_fault(site_rig.site, NULL);
    site_rig_run(SECONDS(2));
    assert_events("+no_answer a/002;+broker_down bridge;-broker_down bridge;");
}

TEST(a_reload_keeps_a_problem_unless_it_removes_the_display)
{
    start_two();
    site_rig_sim("unplug 2");
    site_rig_until(site_rig_has("a/002", "no_answer"), SECONDS(6));
    char *before = memory_copy_string(site_rig_problems());
    site_rig_reload("title: Hall, " TWO, GROUP);
    site_rig_run(SECONDS(5));
    assert_string_equal(site_rig_problems(), before);
    free(before);
    site_rig_reload("displays: [{id: 1, model: dk-ts}]", "");
    assert_contains(site_rig_problems(), "\"count\":0");
    assert_true(site_rig_has("a/002", "null") && site_rig_has("group/g", "null"));
    assert_state("group/g", "members_with_problem", "0");
    assert_events("+no_answer a/002;-no_answer a/002;");
    site_rig_reload(TWO, GROUP);
    site_rig_until(site_rig_has("a/002", "no_answer"), SECONDS(6));
}

TEST(a_users_own_property_named_problem_wins)
{
    site_rig_start("1=dk-ts", "displays: [{id: 1, model: own}]",
                   "models: [{name: own, extends: dk-ts, without: [backlight], properties: "
                   "{problem: {type: number, "
                   "read: DIS, max: 100}}}]");
    site_rig_run(SECONDS(30));
    assert_state("a/001", "problem", "80");
    site_rig_sim("unplug 1");
    site_rig_run(SECONDS(10));
    assert_contains(site_rig_problems(), "no_answer");
}

TEST(the_list_counts_all_problems_and_holds_the_gravest_200)
{
    site_rig_start("1-100=dk-ts", "displays: [{id: 1-100, model: dk-ts}]",
                   "groups: [{name: w, displays: [1-100], wall: {columns: 10, rows: 10}}]");
    site_rig_run(SECONDS(10));
    assert_int_equal(site_rig_command("group/w/set/video_wall", "ON"), CHAIN_OK);
    site_rig_sim("set 1-100 signal no_signal");
    site_rig_sim("set 1-100 temperature 84");
    site_rig_sim("set 1-100 video_wall OFF");
    site_rig_command("group/w/get", "");
    site_rig_run(SECONDS(40));
    const char *list = site_rig_problems();
    assert_contains(list, "\"count\":300");
    assert_contains(list, "\"path\":\"a/100\",\"kind\":\"wrong_tile\"");
    assert_null(strstr(list, "no_signal"));
}

TEST(a_display_that_dies_after_it_has_confirmed_off_is_reported)
{
    start_two();
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(SECONDS(19));
    site_rig_sim("unplug 1");
    site_rig_until(site_rig_has("a/001", "no_answer"), SECONDS(30));
}

TEST(a_silent_display_that_misses_its_on_is_reported_with_the_timeout)
{
    start_two();
    site_rig_sim("fault 1 silent-standby on");
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(SECONDS(60));
    site_rig_sim("unplug 1");
    assert_int_equal(site_rig_command("a/1/set/power", "ON"), CHAIN_TIMEOUT);
    site_rig_until(site_rig_has("a/001", "no_answer"), SECONDS(3));
}

TEST(off_ends_a_problem_at_once_even_if_that_was_flapping)
{
    start_two();
    for (int i = 0; i < 3; i++) {
        is_hot_at(40);
        assert_true(is_hot_at(84));
    }
    assert_true(is_hot_at(40));
    site_rig_command("a/1/set/power", "OFF");
    assert_true(site_rig_has("a/001", "none"));
}

TEST(a_restart_keeps_a_conflict_of_listed_displays)
{
    site_rig_start("1=dk-ts,1=dk-ts,2=dk-ts", TWO, "");
    site_rig.sim->panels[1].faults.delay = MILLISECONDS(3);
    site_rig_until(site_rig_has("a/001", "id_conflict"), SECONDS(20));
    restart();
    site_rig_run(SECONDS(60));
    assert_events("+id_conflict a/001;+id_conflict a/001;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_SITE(a_dead_display_is_listed_with_its_time_and_counted_in_its_group),
        ON_A_SITE(a_signal_must_be_lost_for_10_s),
        ON_A_SITE(one_bad_reading_of_a_signal_that_is_seldom_polled_is_no_problem),
        ON_A_SITE(each_source_gets_its_10_s_and_a_dead_one_ends_no_problem),
        ON_A_SITE(off_is_no_problem_and_the_signal_has_the_warm_up_to_come),
        ON_A_SITE(overheating_begins_5_degrees_below_shutdown_and_ends_8_below),
        ON_A_SITE(a_reading_that_is_lost_for_good_leaves_no_problem_behind),
        ON_A_SITE(
            a_display_that_refuses_every_read_keeps_its_problems_for_a_boot_but_not_in_standby),
        ON_A_SITE(a_display_that_refused_every_read_gets_the_time_for_a_silent_boot),
        ON_A_SITE(a_display_that_ignores_settings_without_a_signal_has_only_that_problem),
        ON_A_SITE(a_display_that_cooled_while_it_was_away_is_not_hot_again),
        ON_A_SITE(state_has_the_gravest_and_the_list_has_all_in_that_order),
        ON_A_SITE(a_dead_port_is_one_problem_and_ends_no_other),
        ON_A_SITE(a_loose_cable_becomes_one_problem),
        ON_A_SITE(two_displays_with_one_id_are_one_problem_listed_or_not),
        ON_A_SITE(silence_in_standby_is_a_problem_only_after_a_warm_up),
        ON_A_SITE(a_restart_keeps_the_problems_that_last_and_ends_the_others),
        ON_A_SITE(a_restart_during_a_silent_boot_is_no_problem),
        ON_A_SITE(silence_after_an_unconfirmed_off_is_no_problem_until_an_on_fails),
        ON_A_SITE(repeated_ons_do_not_hide_a_dead_display),
        ON_A_SITE(a_restart_keeps_a_dead_port_until_the_port_has_been_tried),
        ON_A_SITE(silence_is_not_judged_while_the_broker_may_yet_explain_it),
        ON_A_SITE(a_reload_keeps_a_problem_unless_it_removes_the_display),
        ON_A_SITE(a_users_own_property_named_problem_wins),
        ON_A_SITE(the_list_counts_all_problems_and_holds_the_gravest_200),
        ON_A_SITE(a_display_that_dies_after_it_has_confirmed_off_is_reported),
        ON_A_SITE(a_silent_display_that_misses_its_on_is_reported_with_the_timeout),
        ON_A_SITE(off_ends_a_problem_at_once_even_if_that_was_flapping),
        ON_A_SITE(a_restart_keeps_a_conflict_of_listed_displays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
