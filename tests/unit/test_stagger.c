/* Staggered groups, judged by when the simulated displays start. */
#include "site/raw.h"
#include "two_chains.h"

#define SIX "displays: [{id: 1-6, model: dk-ts}]"
#define THREE "displays: [{id: 1-3, model: dk-ts}]"
#define CHAINS BOTH(SIX, THREE)
#define ALL "{name: all, displays: [a/1-6, b/1-3]}"
#define WALL(stagger) "groups: [" ALL ", {name: w, displays: [a/1-6], stagger: " stagger "}]"

static void switch_off(void)
{
    site_rig_send("a/000/set/power", "OFF");
    assert_int_equal(two_chains_command("b/000/set/power", "OFF"), CHAIN_OK);
    two_chains_run(SECONDS(25));
    two_chains_forget();
}

static void start_off(const char *groups)
{
    two_chains_start("1-6=dk-ts", "1-3=dk-ts", CHAINS, groups);
    switch_off();
}

/* `order` is such as "a1 a2 b1". The starts of other displays are left out. */
static void assert_starts(const char *order, int least_ms, int most_ms)
{
    char seen[1024] = "";
    usec_t last = 0;
    for (size_t i = 0; i < two_chains.start_count; i++) {
        const struct start *start = &two_chains.starts[i];
        char name[8];
        text_format(name, sizeof name, "%c%d", 'a' + start->chain, start->id);
        if (strstr(order, name)) {
            size_t length = strlen(seen);
            text_format(seen + length, sizeof seen - length, "%s%s", last ? " " : "", name);
            if (last) {
                assert_in_range(start->at - last, MILLISECONDS(least_ms), MILLISECONDS(most_ms));
            }
            last = start->at;
        }
    }
    assert_string_equal(seen, order);
}

#define IN_ORDER "a1 a2 a3 a4 a5 a6"

TEST(an_on_that_is_given_again_and_again_keeps_the_pace)
{
    start_off(WALL("3s"));
    for (int i = 0; i < 30; i++) {
        site_rig_send("group/w/set/power", "ON");
        two_chains_run(MILLISECONDS(300));
    }
    assert_int_equal(two_chains_finish(), CHAIN_OK);
    assert_starts(IN_ORDER, 3000, 3150);
}

TEST(a_hold_up_delays_the_rest_and_keeps_their_order)
{
    start_off("groups: [{name: w, displays: [a/2, b/1, a/1, b/3, b/2], stagger: 1s}]");
    site_rig_send("group/w/set/power", "ON");
    two_chains_until(two_chains.start_count == 2, SECONDS(2));
    site_rig.now += SECONDS(5);
    assert_int_equal(two_chains_finish(), CHAIN_OK);
    assert_starts("a2 b1 a1 b3 b2", 1000, 6200);
    assert_starts("a1 b3 b2", 1000, 1150);
}

TEST(the_stagger_holds_on_every_route)
{
    static const char *const routes[][2] = {
        {"group/all/set/power", "ON"},   {"group/all/set", "{\"volume\":5,\"power\":\"ON\"}"},
        {"group/w/set/power", "TOGGLE"}, {"a/000/set/power", "ON"},
        {"a/000/set/power", "TOGGLE"},   {"a/000/set", "{\"power\":\"ON\"}"}};
    start_off(WALL("2s"));
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        assert_int_equal(two_chains_command(routes[i][0], routes[i][1]), CHAIN_OK);
        assert_starts(IN_ORDER, 2000, 2150);
        switch_off();
    }
    site_rig_send("a/004/set/power", "ON");
    two_chains_run(MILLISECONDS(100));
    site_rig_send("a/003/set/power", "TOGGLE");
    two_chains_run(MILLISECONDS(100));
    two_chains_send_raw(0, "005PWRW-ON0");
    assert_int_equal(two_chains_finish(), CHAIN_OK);
    assert_starts("a4 a5 a3", 2000, 2150);
}

TEST(only_a_chain_with_staggered_displays_that_may_be_off_loses_the_wildcard)
{
    start_off("groups: [{name: w, displays: [a/3, a/1], stagger: 5s}]");
    site_rig_send("b/000/set/power", "ON");
    assert_int_equal(two_chains_command("a/000/set/power", "ON"), CHAIN_OK);
    assert_int_equal(rig_count(&two_chains.sent_on_b, "PWRW"), 1);
    assert_contains(two_chains.sent_on_b.data, "000PWRW-ON0");
    assert_int_equal(rig_count(&site_rig.sent, "000PWR"), 0);
    assert_starts("a3 a1", 5000, 5150);
    assert_starts("a2 a4 a5 a6", 0, 100);

    two_chains_command("a/002/set/power", "OFF");
    two_chains_forget();
    assert_int_equal(two_chains_command("a/000/set/power", "ON"), CHAIN_OK);
    assert_int_equal(two_chains_command("a/000/set/power", "OFF"), CHAIN_OK);
    assert_int_equal(rig_count(&site_rig.sent, "000PWRW"), 2);
    assert_int_equal(rig_count(&site_rig.sent, "PWRW"), 2);
}

TEST(a_wall_that_its_remote_has_just_switched_off_is_staggered)
{
    static const char *const topics[] = {"group/w/set/power", "a/000/set/power"};
    two_chains_start("1-6=dk-ts", "1-3=dk-ts", CHAINS, WALL("1s"));
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        two_chains_sim(0, "set 1-6 power OFF");
        assert_int_equal(two_chains_command(topics[i], "ON"), CHAIN_OK);
        assert_starts(IN_ORDER, 1000, 1150);
        two_chains_run(SECONDS(25));
        two_chains_forget();
    }
}

TEST(members_that_are_on_wait_for_nothing_and_hold_nobody_up)
{
    two_chains_start("1-6=dk-ts", "1-3=dk-ts", CHAINS, WALL("60s"));
    two_chains_command("a/004/set/power", "OFF");
    usec_t began = site_rig.now;
    assert_int_equal(two_chains_command("group/w/set", "{\"power\":\"ON\",\"volume\":7}"),
                     CHAIN_OK);
    assert_true(site_rig.now < began + SECONDS(2));
    assert_starts("a4", 0, 0);
}

TEST(a_group_of_all_100_ids_does_not_broadcast_to_a_staggered_pair)
{
    two_chains_start("1-100=pa", "1-3=dk-ts", BOTH("displays: [{id: 1-100, model: pa}]", THREE),
                     "groups: [{name: all, displays: [a/1-100]}, {name: w, displays: [a/98-99], "
                     "stagger: 10s}]");
    assert_int_equal(two_chains_command("group/all/set/power", "OFF"), CHAIN_OK);
    assert_int_equal(two_chains_command("group/all/set/power", "ON"), CHAIN_OK);
    assert_int_equal(two_chains.start_count, 100);
    assert_int_equal(rig_count(&site_rig.sent, "000PWRWOFF0"), 1);
    assert_int_equal(two_chains.starts[99].id, 99);
    for (size_t i = 0; i < 99; i++) {
        assert_true(two_chains.starts[i].id != 98 ||
                    two_chains.starts[99].at - two_chains.starts[i].at >= SECONDS(10));
    }
}

TEST(a_display_in_two_groups_keeps_both_staggers_and_separate_groups_do_not_wait)
{
    start_off("groups: [" ALL ", {name: x, displays: [a/1-3], stagger: 1s}, {name: y, displays: "
              "[b/1, a/3, a/4], stagger: 4s}, {name: z, displays: [b/2-3], stagger: 2s}]");
    usec_t began = site_rig.now;
    assert_int_equal(two_chains_command("group/all/set/power", "ON"), CHAIN_OK);
    assert_starts("a1 a2 a3", 1000, 4000);
    assert_starts("b1 a3 a4", 4000, 4150);
    assert_starts("b2 b3", 2000, 2150);
    assert_true(site_rig.now < began + SECONDS(9));
}

TEST(each_of_two_groups_with_the_same_members_has_its_own_order)
{
    start_off("groups: [{name: x, displays: [a/1, b/1, a/2], stagger: 1s}, {name: y, displays: "
              "[a/2, b/1, a/1], stagger: 2s}]");
    two_chains_command("group/y/set/power", "ON");
    assert_starts("a2 b1 a1", 2000, 2150);
    switch_off();
    two_chains_command("group/x/set/power", "ON");
    assert_starts("a1 b1 a2", 2000, 2150);
}

TEST(a_reload_applies_to_the_displays_that_wait)
{
    start_off(WALL("2s"));
    site_rig_send("group/w/set/power", "ON");
    two_chains_until(two_chains.start_count == 2, SECONDS(3));
    site_rig_reload(CHAINS, "groups: [{name: renamed, displays: [a/1-6], stagger: 5s}]");
    two_chains_until(two_chains.start_count == 4, SECONDS(11));
    assert_starts("a2 a3 a4", 5000, 5150);
    site_rig_reload(CHAINS, "");
    assert_int_equal(two_chains_finish(), CHAIN_OK);
    assert_starts("a4 a5 a6", 0, 200);
}

TEST(an_off_and_an_on_do_not_begin_the_count_afresh)
{
    start_off(WALL("10s"));
    two_chains_command("a/006/set/power", "ON");
    two_chains_command("group/w/set/power", "OFF");
    two_chains_set_port(0, false);
    two_chains_set_port(0, true);
    two_chains_command("a/001/set/power", "ON");
    assert_starts("a6 a1", 10000, 10150);
}

TEST(slow_boots_do_not_slow_the_stagger)
{
    start_off(WALL("5s"));
    two_chains_sim(0, "fault 1-6 warm-up 12s");
    assert_int_equal(two_chains_command("group/w/set/power", "ON"), CHAIN_OK);
    assert_starts(IN_ORDER, 5000, 5150);
}

/* A PA cannot read its mute, so the bridge must time that write by the boot. */
static void start_with_settings(const char *model, int seconds, bool ignores, bool is_silent)
{
    char cable[32];
    char chains[256];
    char groups[128];
    text_format(cable, sizeof cable, "1-6=%s", model);
    text_format(chains, sizeof chains, BOTH("displays: [{id: 1-6, model: %s}]", THREE), model);
    text_format(groups, sizeof groups, WALL("%ds"), seconds);
    two_chains_start(cable, "1-3=dk-ts", chains, groups);
    two_chains_sim(0, "fault 1-6 warm-up 12s");
    two_chains_sim(0, "fault 1-6 forgetful-warm-up on");
    two_chains_sim(0, "fault 2-6 ignore-first-on %s", ignores ? "on" : "off");
    two_chains_sim(0, "fault 1-6 silent-standby %s", is_silent ? "on" : "off");
    switch_off();
    assert_int_equal(
        two_chains_command("group/w/set", "{\"power\":\"ON\",\"mute\":\"ON\",\"volume\":7}"),
        CHAIN_OK);
    assert_int_equal(two_chains.start_count, 6);
    for (int i = 0; i < 6; i++) {
        assert_true(!i ||
                    two_chains.starts[i].at - two_chains.starts[i - 1].at >= SECONDS(seconds));
        assert_int_equal(two_chains_holds(0, i + 1, "volume"), 7);
        assert_int_equal(two_chains_holds(0, i + 1, "mute"), SICP_ON);
    }
    assert_string_equal(site_rig.events.data, "");
}

TEST(settings_outlast_the_wait_also_where_displays_start_on_a_repeat)
{
    static const char *const models[] = {"pa", "sirius", "ctouch"};
    static const int seconds[] = {2, 12, 60};
    for (int i = 0; i < 3 * 3 * 3; i++) {
        if (i) {
            two_chains_stop(NULL);
        }
        start_with_settings(models[i % 3], seconds[i / 3 % 3], i / 9 > 0, i / 9 > 1);
    }
}

TEST(both_ons_of_a_model_that_cannot_read_power_count)
{
    two_chains_start("1-6=sirius", "1-3=dk-ts", BOTH("displays: [{id: 1-6, model: sirius}]", THREE),
                     WALL("3s"));
    two_chains_sim(0, "fault 1,3,4 ignore-first-on on");
    switch_off();
    assert_int_equal(two_chains_command("a/000/set/power", "ON"), CHAIN_OK);
    assert_starts(IN_ORDER, 3000, 5200);
    assert_int_equal(rig_count(&site_rig.sent, "PWRW-ON0"), 12);
}

TEST(dead_members_fail_alone_and_cost_the_rest_little)
{
    start_off(WALL("10s"));
    two_chains_sim(0, "unplug 1,3");
    usec_t began = site_rig.now;
    assert_int_equal(two_chains_command("group/w/set/power", "ON"), CHAIN_TIMEOUT);
    assert_starts("a2 a4 a5 a6", 10000, 22500);
    assert_true(site_rig.now < began + SECONDS(90));
}

TEST(members_that_never_obey_come_to_an_end)
{
    start_off(WALL("60s"));
    two_chains_sim(0, "force 1-2 PWR -ON#");
    assert_int_equal(two_chains_command("group/w/set/power", "ON"), CHAIN_REFUSED);
    assert_starts("a3 a4 a5 a6", 60000, 60150);
}

TEST(a_line_that_is_stuck_or_lost_does_not_hold_up_the_other)
{
    start_off("groups: [{name: w, displays: [a/1, b/1, a/2, b/2, a/3], stagger: 1s}]");
    site_rig_send("group/w/set/power", "ON");
    site_rig_run(SECONDS(4)); /* only chain a runs */
    assert_int_equal(two_chains_holds(0, 2, "power"), SICP_ON);
    two_chains_set_port(1, false);
    assert_int_equal(two_chains_finish(), CHAIN_UNAVAILABLE);
    assert_starts("a1 a2 a3", 1000, 3200);
}

TEST(a_slow_reply_delays_the_next_turn)
{
    start_off("groups: [{name: w, displays: [a/1, b/1], stagger: 100ms}]");
    two_chains_sim(0, "fault 1 delay 250ms");
    two_chains_command("group/w/set/power", "ON");
    assert_starts("a1 b1", 350, 500);
}

TEST(an_acknowledgment_that_comes_after_the_timeout_starts_the_count_again)
{
    start_off("groups: [{name: w, displays: [a/1, b/1], stagger: 5s}]");
    site_rig_send("group/w/set/power", "ON");
    two_chains_run(SECONDS(3));
    two_chains_sim(0, "say 001PWR#-ON#");
    two_chains_finish();
    assert_starts("a1 b1", 8000, 8300);
}

TEST(the_last_start_counts_though_a_reload_takes_that_member_away)
{
    start_off(WALL("5s"));
    site_rig_send("group/w/set/power", "ON");
    two_chains_run(MILLISECONDS(400));
    site_rig_reload(CHAINS, "groups: [{name: w, displays: [a/2-6], stagger: 5s}]");
    two_chains_finish();
    assert_starts(IN_ORDER, 5000, 5150);
}

TEST(an_off_cancels_a_raw_on_that_waits_for_its_turn)
{
    static const char *const topics[] = {"a/002/set/power", "a/000/set/power"};
    start_off(WALL("5s"));
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        two_chains_command("a/001/set/power", "ON");
        two_chains_send_raw(0, "002PWRW-ON0");
        two_chains_run(SECONDS(1));
        two_chains_command(topics[i], "OFF");
        two_chains_run(SECONDS(10));
        assert_int_equal(two_chains_holds(0, 2, "power"), SICP_OFF);
        switch_off();
    }
}

TEST(a_raw_on_that_has_waited_for_its_turn_keeps_its_cause)
{
    start_off(WALL("10s"));
    two_chains_command("a/001/set/power", "ON");
    two_chains_send_raw(0, "002PWRW-ON0");
    two_chains_run(SECONDS(15));
    assert_contains(site_rig.changes.data, "a/002 power OFF>ON http;");
}

TEST(a_raw_on_to_the_wildcard_is_a_danger_where_it_would_break_a_stagger)
{
    struct sicp_frame on = sicp_frame_make(0, "PWR", SICP_WRITE, "-ON0");
    struct sicp_frame off = sicp_frame_make(0, "PWR", SICP_WRITE, "OFF0");
    start_off(WALL("1s"));
    assert_non_null(site_raw_danger(&site_rig.site->chains[0], &on));
    assert_null(site_raw_danger(&site_rig.site->chains[0], &off));
    assert_null(site_raw_danger(&site_rig.site->chains[1], &on));
}

TEST(a_models_own_power_key_waits_for_its_turn)
{
    start_off(WALL("1s"));
    site_rig_reload(
        BOTH("displays: [{id: 1-6, model: keyed}]", THREE),
        "models: [{name: keyed, extends: dk-ts, properties: {key: {options: {power: PWR, "
        "menu: MEN}}}}]\n" WALL("1s"));
    site_rig_send("group/w/set/key", "power");
    two_chains_run(MILLISECONDS(2500));
    assert_int_equal(rig_count(&site_rig.sent, "RMTWPWR0"), 3);
    two_chains_finish();
    site_rig_send("group/w/set/key", "menu");
    two_chains_run(MILLISECONDS(500));
    assert_int_equal(rig_count(&site_rig.sent, "RMTW"), 12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_TWO_CHAINS(an_on_that_is_given_again_and_again_keeps_the_pace),
        ON_TWO_CHAINS(a_hold_up_delays_the_rest_and_keeps_their_order),
        ON_TWO_CHAINS(the_stagger_holds_on_every_route),
        ON_TWO_CHAINS(only_a_chain_with_staggered_displays_that_may_be_off_loses_the_wildcard),
        ON_TWO_CHAINS(a_wall_that_its_remote_has_just_switched_off_is_staggered),
        ON_TWO_CHAINS(members_that_are_on_wait_for_nothing_and_hold_nobody_up),
        ON_TWO_CHAINS(a_group_of_all_100_ids_does_not_broadcast_to_a_staggered_pair),
        ON_TWO_CHAINS(a_display_in_two_groups_keeps_both_staggers_and_separate_groups_do_not_wait),
        ON_TWO_CHAINS(each_of_two_groups_with_the_same_members_has_its_own_order),
        ON_TWO_CHAINS(a_reload_applies_to_the_displays_that_wait),
        ON_TWO_CHAINS(an_off_and_an_on_do_not_begin_the_count_afresh),
        ON_TWO_CHAINS(slow_boots_do_not_slow_the_stagger),
        ON_TWO_CHAINS(settings_outlast_the_wait_also_where_displays_start_on_a_repeat),
        ON_TWO_CHAINS(both_ons_of_a_model_that_cannot_read_power_count),
        ON_TWO_CHAINS(dead_members_fail_alone_and_cost_the_rest_little),
        ON_TWO_CHAINS(members_that_never_obey_come_to_an_end),
        ON_TWO_CHAINS(a_line_that_is_stuck_or_lost_does_not_hold_up_the_other),
        ON_TWO_CHAINS(a_slow_reply_delays_the_next_turn),
        ON_TWO_CHAINS(an_acknowledgment_that_comes_after_the_timeout_starts_the_count_again),
        ON_TWO_CHAINS(the_last_start_counts_though_a_reload_takes_that_member_away),
        ON_TWO_CHAINS(an_off_cancels_a_raw_on_that_waits_for_its_turn),
        ON_TWO_CHAINS(a_raw_on_that_has_waited_for_its_turn_keeps_its_cause),
        ON_TWO_CHAINS(a_raw_on_to_the_wildcard_is_a_danger_where_it_would_break_a_stagger),
        ON_TWO_CHAINS(a_models_own_power_key_waits_for_its_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
