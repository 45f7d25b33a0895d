/* Which changes are reported, when, and with which cause. */
#include "site/raw.h"
#include "site_rig.h"

#define DK_TS "displays: [{id: 1, model: dk-ts, source_names: {HDMI2: Player}}]"
#define CTOUCH "displays: [{id: 1, model: ctouch}]"

static void start(const char *cable, const char *keys)
{
    site_rig_start(cable, keys, "");
    site_rig_run(SECONDS(60));
    assert_string_equal(site_rig.changes.data, "");
}

static void assert_changes(const char *expected)
{
    site_rig_run(SECONDS(45));
    assert_string_equal(site_rig.changes.data, expected);
    site_rig_forget();
}

TEST(a_command_has_its_sender_as_the_cause_and_a_remote_control_has_not)
{
    start("1=dk-ts", DK_TS);
    site_rig_command("a/1/set/source", "Player");
    assert_string_equal(site_rig.changes.data, "a/001 source HDMI1>Player mqtt;");
    site_rig_forget();
    site_rig_sim("set 1 source HDMI1");
    assert_changes("a/001 source Player>HDMI1 outside;");
    site_rig_sim("set 1 source HDMI2"); /* the value of the last command */
    assert_changes("a/001 source HDMI1>Player outside;");
    site_rig.cause = CHANGE_BY_HTTP;
    site_rig_command("a/1/set/power", "OFF");
    assert_changes("a/001 power ON>OFF http;");
    site_rig_sim("set 1 power ON");
    assert_changes("a/001 power OFF>ON outside;");
}

TEST(sensors_the_clock_and_a_command_that_changes_nothing_make_no_event)
{
    start("1=sirius,2=dk-ts", "displays: [{id: 1, model: sirius}, {id: 2, model: dk-ts}]");
    site_rig_sim("set 1-2 temperature 50");
    assert_int_equal(site_rig_command("a/1/set/clock", "07:00"), CHAIN_OK);
    assert_int_equal(site_rig_command("a/2/set", "{\"power\":\"ON\",\"source\":\"HDMI1\"}"),
                     CHAIN_OK);
    assert_int_equal(site_rig_command("a/2/set/identify", "ON"), CHAIN_OK);
    site_rig_run(SECONDS(400));
    assert_string_equal(site_rig_state("a/2", "temperature"), "50");
    assert_changes("");
}

TEST(a_sliders_run_is_one_event_and_one_that_returns_is_none)
{
    start("1=dk-ts", DK_TS);
    site_rig_command("a/1/set/volume", "10");
    site_rig_run(SECONDS(3));
    site_rig_forget();
    for (int volume = 11; volume <= 60; volume++) {
        site_rig_send("a/1/set/volume_step", "1");
        site_rig_run(MILLISECONDS(volume % 2 ? 10 : 700));
    }
    assert_changes("a/001 volume 10>60 mqtt;");
    site_rig_command("a/1/set/volume", "70");
    site_rig_command("a/1/set/volume", "60");
    assert_changes("");
}

TEST(a_run_is_cut_by_another_sender_and_after_a_minute)
{
    start("1=ctouch", CTOUCH);
    site_rig_command("a/1/set/volume", "10");
    site_rig.cause = CHANGE_BY_HTTP;
    site_rig_command("a/1/set/volume", "0");
    assert_string_equal(site_rig.changes.data, "a/001 volume null>10 mqtt;");
    site_rig_forget();
    for (int step = 0; step < 100; step++) {
        site_rig_send("a/1/set/volume_step", "1");
        site_rig_run(MILLISECONDS(900));
    }
    assert_changes("a/001 volume 10>67 http;a/001 volume 67>100 http;");
}

TEST(commands_over_a_second_apart_are_separate_events)
{
    start("1=ctouch", CTOUCH);
    for (int volume = 1; volume <= 4; volume++) {
        site_rig_send("a/1/set/volume", (char[]){(char)('0' + volume), '\0'});
        site_rig_run(MILLISECONDS(1200));
    }
    assert_changes("a/001 volume null>1 mqtt;a/001 volume 1>2 mqtt;a/001 volume 2>3 mqtt;"
                   "a/001 volume 3>4 mqtt;");
}

TEST(a_groups_slider_is_one_event_for_each_member_though_the_line_is_slow)
{
    site_rig_start("1-60=ctouch", "displays: [{id: 1-60, model: ctouch}]",
                   "groups: [{name: g, displays: [1-60]}]");
    site_rig_command("group/g/set/volume", "10");
    site_rig_run(SECONDS(5));
    site_rig_forget();
    for (int step = 0; step < 20; step++) {
        site_rig_send("group/g/set/volume_step", "1");
        site_rig_run(MILLISECONDS(300));
    }
    site_rig_run(SECONDS(10));
    assert_int_equal(site_rig.changes.length, 60 * strlen("a/001 volume 10>30 mqtt;"));
    assert_contains(site_rig.changes.data, "a/060 volume 10>30 mqtt;");
}

TEST(an_off_that_takes_effect_after_the_next_on_is_still_its_senders)
{
    start("1=dk-ts", DK_TS);
    site_rig_sim("fault 1 cool-down 3s");
    site_rig_send("a/000/set/power", "OFF");
    site_rig_run(MILLISECONDS(300));
    site_rig.cause = CHANGE_BY_HTTP;
    site_rig_command("a/000/set/power", "ON");
    assert_changes("a/001 power ON>OFF mqtt;a/001 power OFF>ON http;");
}

TEST(a_broadcast_is_an_event_of_each_display_that_changes)
{
    start("1-3=dk-ts", "displays: [{id: 1-3, model: dk-ts}]");
    site_rig_sim("fault 2 ignore-wildcard on");
    site_rig_command("a/3/set/power", "OFF");
    site_rig_forget();
    assert_int_equal(site_rig_command("a/000/set/power", "OFF"), CHAIN_OK);
    assert_changes("a/001 power ON>OFF mqtt;a/002 power ON>OFF mqtt;");
}

TEST(an_on_is_one_event_however_the_display_boots_and_none_if_it_stays_off)
{
    static const char *const faults[] = {"silent-warm-up", "ignore-first-on",
                                         "unacknowledged-power"};
    start("1=dk-ts", DK_TS);
    site_rig_sim("fault 1 warm-up 8s");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        site_rig_sim("fault 1 %s on", faults[i]);
        site_rig_command("a/1/set/power", "OFF");
        assert_changes("a/001 power ON>OFF mqtt;");
        assert_int_equal(site_rig_command("a/1/set/power", "ON"), CHAIN_OK);
        assert_changes("a/001 power OFF>ON mqtt;");
        site_rig_sim("fault 1 %s off", faults[i]);
    }
    site_rig_command("a/1/set/power", "OFF");
    site_rig_sim("force 1 PWR -ON#");
    site_rig_forget();
    assert_int_equal(site_rig_command("a/1/set/power", "ON"), CHAIN_REFUSED);
    assert_changes("");
}

TEST(a_display_that_is_slower_than_its_warm_up_was_still_switched_by_the_command)
{
    start("1=dk-ts", DK_TS);
    site_rig_command("a/1/set/power", "OFF");
    site_rig_sim("fault 1 warm-up 40s");
    site_rig_forget();
    assert_int_equal(site_rig_command("a/1/set/power", "ON"), CHAIN_REFUSED);
    assert_changes("a/001 power OFF>ON mqtt;");
}

TEST(a_number_that_the_display_limits_is_the_commands_doing)
{
    start("1=dk-ts", DK_TS);
    site_rig_command("a/1/set/volume", "10");
    site_rig_run(SECONDS(3));
    site_rig_sim("fault 1 volume-limit 50");
    site_rig_forget();
    assert_int_equal(site_rig_command("a/1/set/volume", "90"), CHAIN_REFUSED);
    assert_changes("a/001 volume 10>50 mqtt;");
}

TEST(what_a_key_or_a_raw_frame_changes_has_their_cause)
{
    start("1=dk-ts", DK_TS);
    site_rig_command("a/1/set/key", "menu");
    site_rig_sim("set 1 source HDMI2");
    assert_changes("a/001 source HDMI1>Player mqtt;");
    struct sicp_frame off = sicp_frame_make(1, "PWR", SICP_WRITE, "OFF0");
    site_rig.open_commands++;
    site_send_raw(site_rig.observer, site_rig.site->chains, &off);
    assert_changes("a/001 power ON>OFF http;");
}

TEST(a_raw_on_that_the_display_only_acknowledges_is_no_event)
{
    start("1=dk-ts", DK_TS);
    site_rig_sim("fault 1 ignore-first-on on");
    site_rig_command("a/1/set/power", "OFF");
    assert_changes("a/001 power ON>OFF mqtt;");
    struct sicp_frame on = sicp_frame_make(1, "PWR", SICP_WRITE, "-ON0");
    site_rig.open_commands++;
    site_send_raw(site_rig.observer, site_rig.site->chains, &on);
    assert_changes("");
}

TEST(a_factory_reset_is_one_event)
{
    start("1=pa", "allow_factory_reset: true, displays: [{id: 1, model: pa}]");
    site_rig_command("a/1/set", "{\"volume\":99,\"backlight\":3}");
    site_rig_run(SECONDS(3));
    site_rig_forget();
    assert_int_equal(site_rig_command("a/1/set/factory_reset", "RESET"), CHAIN_OK);
    assert_changes("a/001 factory_reset null>RESET mqtt;");
    assert_string_equal(site_rig_state("a/1", "backlight"), "80");
}

TEST(a_lost_display_has_a_problem_and_changes_only_what_differs_when_it_returns)
{
    start("1=dk-ts", DK_TS);
    site_rig_sim("unplug 1");
    assert_changes("a/001 problem none>no_answer outside;");
    site_rig_sim("set 1 power OFF");
    site_rig_sim("plug 1");
    assert_changes("a/001 problem no_answer>none outside;a/001 power ON>OFF outside;");
    site_rig_set_port(false);
    assert_changes("a problem none>port_down outside;");
    site_rig_set_port(true);
    assert_changes("a problem port_down>none outside;");
}

TEST(a_setting_that_fails_for_want_of_a_signal_says_so_and_is_no_event)
{
    start("1=dk-ts", DK_TS);
    site_rig_sim("fault 1 silent-no-signal on");
    site_rig_sim("set 1 signal no_signal");
    assert_changes("a/001 problem none>no_signal outside;");
    assert_int_equal(site_rig_command("a/1/set/volume", "3"), CHAIN_TIMEOUT);
    assert_contains(site_rig.result, "while they have no signal");
    assert_changes("");
}

TEST(a_problem_that_a_graver_one_hides_does_not_end)
{
    start("1=dk-ts", DK_TS);
    site_rig_sim("set 1 signal no_signal");
    assert_changes("a/001 problem none>no_signal outside;");
    site_rig_sim("unplug 1");
    assert_changes("a/001 problem no_signal>no_answer outside;");
    site_rig_sim("plug 1");
    assert_changes("a/001 problem no_answer>no_signal outside;");
}

TEST(a_restart_and_a_reload_make_no_event_and_lose_none)
{
    start("1=ctouch,2=dk-ts", "displays: [{id: 1, model: ctouch}, {id: 2, model: dk-ts}]");
    site_rig_command("a/1/set/volume", "10");
    site_rig_command("a/2/set/power", "OFF");
    site_rig_restart(true);
    site_rig_sim("set 2 power ON");
    site_rig_set_port(true);
    site_rig_forget();
    assert_changes("");
    site_rig_command("a/1/set/volume", "11");
    site_rig_reload("displays: [{id: 2, model: pa}]", "");
    assert_changes("a/001 volume 10>11 mqtt;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_SITE(a_command_has_its_sender_as_the_cause_and_a_remote_control_has_not),
        ON_A_SITE(sensors_the_clock_and_a_command_that_changes_nothing_make_no_event),
        ON_A_SITE(a_sliders_run_is_one_event_and_one_that_returns_is_none),
        ON_A_SITE(a_run_is_cut_by_another_sender_and_after_a_minute),
        ON_A_SITE(commands_over_a_second_apart_are_separate_events),
        ON_A_SITE(a_groups_slider_is_one_event_for_each_member_though_the_line_is_slow),
        ON_A_SITE(an_off_that_takes_effect_after_the_next_on_is_still_its_senders),
        ON_A_SITE(a_broadcast_is_an_event_of_each_display_that_changes),
        ON_A_SITE(an_on_is_one_event_however_the_display_boots_and_none_if_it_stays_off),
        ON_A_SITE(a_display_that_is_slower_than_its_warm_up_was_still_switched_by_the_command),
        ON_A_SITE(a_number_that_the_display_limits_is_the_commands_doing),
        ON_A_SITE(what_a_key_or_a_raw_frame_changes_has_their_cause),
        ON_A_SITE(a_raw_on_that_the_display_only_acknowledges_is_no_event),
        ON_A_SITE(a_factory_reset_is_one_event),
        ON_A_SITE(a_lost_display_has_a_problem_and_changes_only_what_differs_when_it_returns),
        ON_A_SITE(a_setting_that_fails_for_want_of_a_signal_says_so_and_is_no_event),
        ON_A_SITE(a_problem_that_a_graver_one_hides_does_not_end),
        ON_A_SITE(a_restart_and_a_reload_make_no_event_and_lose_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
