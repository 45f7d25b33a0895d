/* identify, and what it leaves behind when it is cut short. A simulated backlight starts at 80. */
#include "two_chains.h"

#define B "displays: [{id: 1, model: ctouch}]"
#define AS(model) BOTH("displays: [{id: 1, model: " model "}, {id: 2, model: sirius}]", B)

static struct chain *engine(int chain)
{
    return site_rig.site->chains[chain].engine;
}

static bool has_put_back(int chain, int id)
{
    struct sicp_frame frame;
    return chain_put_back(engine(chain), id, &frame);
}

static int backlight(int id)
{
    return two_chains_holds(0, id, "backlight");
}

static void assert_no_blink_in_state(void)
{
    if (site_rig.site->state == SITE_RUNNING) {
        assert_string_not_equal(site_rig_state("a/001", "backlight"), "10");
        assert_string_not_equal(site_rig_state("a/002", "backlight"), "10");
    }
}

static void start(void)
{
    two_chains_start("1=dk-ts,2=sirius", "1=ctouch", AS("dk-ts"), "");
    two_chains.on_change = assert_no_blink_in_state;
}

static void identify_until_dim(int id)
{
    site_rig_send(id == 1 ? "a/001/set/identify" : "a/002/set/identify", "ON");
    two_chains_until(backlight(id) == 10, SECONDS(2));
    two_chains_run(MILLISECONDS(100));
}

static void identify_until_menu(void)
{
    site_rig_send("b/001/set/identify", "ON");
    two_chains_until(two_chains.shows_menu[1][1], SECONDS(2));
}

static void assert_put_back(int id, int value, usec_t limit)
{
    two_chains_until(!has_put_back(0, id), limit);
    assert_int_equal(backlight(id), value);
    two_chains_run(SECONDS(5));
    assert_int_equal(backlight(id), value);
}

TEST(the_put_back_is_listed_well_before_the_blink_and_a_read_of_the_blink_does_not_show)
{
    struct sicp_frame frame;
    start();
    site_rig_send("a/001/set/identify", "ON");
    uint64_t revision = site_rig.site->chains[0].displays[1]->revision;
    two_chains_until(chain_put_back(engine(0), 1, &frame), SECONDS(1));
    assert_string_equal(sicp_frame_format(&frame).text, "001DIMW0800");
    assert_true(site_rig.site->chains[0].displays[1]->revision > revision);
    two_chains_run(MILLISECONDS(450));
    assert_int_equal(backlight(1), 80);
    two_chains_until(backlight(1) == 10, SECONDS(1));
    site_rig_send("a/001/get", "");
    assert_int_equal(two_chains_finish(), CHAIN_OK);
    assert_put_back(1, 80, MILLISECONDS(200));
    assert_int_equal(rig_count(&site_rig.sent, "001DIMW0100"), 3);
    assert_int_equal(rig_count(&site_rig.sent, "001DIMW0800"), 3);
}

TEST(a_backlight_that_the_remote_has_just_changed_is_the_one_put_back)
{
    start();
    two_chains_sim(0, "set 1 backlight 20");
    assert_int_equal(two_chains_command("a/001/set/identify", "ON"), CHAIN_OK);
    assert_put_back(1, 20, SECONDS(1));
    assert_int_equal(rig_count(&site_rig.sent, "001DIMW1000"), 3);
}

TEST(identify_twice_blinks_twice_and_ends_as_it_began)
{
    start();
    identify_until_dim(1);
    assert_int_equal(two_chains_command("a/001/set/identify", "ON"), CHAIN_OK);
    assert_put_back(1, 80, SECONDS(1));
    assert_int_equal(rig_count(&site_rig.sent, "001DIMW0100"), 6);
}

TEST(a_lost_port_only_delays_the_put_back)
{
    start();
    identify_until_menu();
    identify_until_dim(1);
    two_chains_set_port(0, false);
    two_chains_set_port(1, false);
    assert_int_equal(two_chains_finish(), CHAIN_UNAVAILABLE);
    two_chains_run(SECONDS(100));
    two_chains_set_port(0, true);
    two_chains_set_port(1, true);
    assert_put_back(1, 80, SECONDS(1));
    assert_false(two_chains.shows_menu[1][1] || has_put_back(1, 1));
}

TEST(a_broadcast_off_lets_the_put_back_go_first)
{
    start();
    identify_until_dim(1);
    two_chains_forget();
    assert_int_equal(two_chains_command("a/000/set/power", "OFF"), CHAIN_OK);
    assert_contains(site_rig.sent.data, "001DIMW0800 000PWRWOFF0");
    assert_put_back(1, 80, SECONDS(1));
}

TEST(a_display_that_goes_off_is_put_back_when_it_wakes_whatever_its_standby)
{
    static const char *const faults[] = {"forgetful-standby", "refusing-standby", "silent-standby"};
    start();
    two_chains_sim(0, "fault 1-2 warm-up 8s");
    two_chains_sim(0, "fault 1-2 forgetful-warm-up on");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        two_chains_sim(0, "fault 1-2 %s on", faults[i]);
        for (int id = 1; id <= 2; id++) {
            identify_until_dim(id);
            two_chains_sim(0, "set %d power OFF", id);
            two_chains_run(SECONDS(600));
            assert_int_equal(backlight(id), 10);
            two_chains_sim(0, "set %d power ON", id);
            assert_put_back(id, 80, SECONDS(60));
        }
    }
}

TEST(a_persons_own_backlight_wins)
{
    start();
    identify_until_dim(1);
    usec_t began = site_rig.now;
    assert_int_equal(two_chains_command("a/001/set/backlight_step", "-5"), CHAIN_OK);
    assert_true(site_rig.now < began + MILLISECONDS(200));
    assert_put_back(1, 75, SECONDS(1));
    identify_until_dim(1);
    two_chains_send_raw(0, "001DIMW0650");
    two_chains_finish();
    assert_put_back(1, 65, SECONDS(1));
}

TEST(a_persons_backlight_that_fails_leaves_the_put_back)
{
    start();
    identify_until_dim(1);
    two_chains_sim(0, "unplug 1");
    assert_int_equal(two_chains_command("a/001/set/backlight", "60"), CHAIN_TIMEOUT);
    two_chains_run(SECONDS(60));
    two_chains_sim(0, "plug 1");
    assert_put_back(1, 80, SECONDS(20));
}

TEST(a_reload_leaves_no_blink_whatever_becomes_of_the_display)
{
    static const char *const configurations[] = {AS("pa"), AS("ctouch"),
                                                 BOTH("displays: [{id: 2, model: sirius}]", B)};
    start();
    two_chains.on_change = NULL;
    for (size_t i = 0; i < COUNT_OF(configurations); i++) {
        identify_until_dim(1);
        site_rig_reload(configurations[i], "");
        two_chains_finish();
        two_chains_run(SECONDS(1));
        assert_int_equal(backlight(1), 80);
        site_rig_reload(AS("dk-ts"), "");
        two_chains_run(SECONDS(30));
        assert_false(has_put_back(0, 1));
    }
}

TEST(a_chain_that_is_renamed_closes_the_menu)
{
    start();
    identify_until_menu();
    site_rig_reload(
        "displays: [{id: 1, model: dk-ts}, {id: 2, model: sirius}]}, {name: c, port: /b, " B, "");
    two_chains_set_port(1, true);
    two_chains_until(!two_chains.shows_menu[1][1], SECONDS(1));
}

TEST(a_stop_puts_back_at_once_and_does_not_wait_for_a_dead_display)
{
    start();
    assert_int_equal(two_chains_prepare_to_stop(), 0);
    identify_until_menu();
    identify_until_dim(1);
    assert_true(two_chains_prepare_to_stop() < MILLISECONDS(200));
    assert_int_equal(backlight(1), 80);
    assert_false(two_chains.shows_menu[1][1] || has_put_back(0, 1));
    identify_until_dim(1);
    two_chains_sim(0, "unplug 1");
    assert_true(two_chains_prepare_to_stop() < MILLISECONDS(2500));
    assert_true(has_put_back(0, 1));
}

TEST(a_stop_has_time_for_a_full_chain)
{
    two_chains_start("1-100=pa", "1=ctouch", BOTH("displays: [{id: 1-100, model: pa}]", B),
                     "groups: [{name: all, displays: [a/1-100]}]");
    assert_int_equal(two_chains_command("group/all/set/backlight", "80"), CHAIN_OK);
    site_rig_send("group/all/set/identify", "ON");
    two_chains_until(backlight(50) == 10 && backlight(100) == 10, SECONDS(10));
    two_chains_prepare_to_stop();
    for (int id = 1; id <= 100; id++) {
        assert_int_equal(backlight(id), 80);
    }
}

static void count_write(void *count, const struct chain_sent_write *write)
{
    (void)write;
    ++*(int *)count;
}

TEST(the_listener_is_told_of_no_blink_and_of_no_put_back)
{
    int told = 0;
    struct rig *rig = rig_settled("1=dk-ts");
    const struct sicp_property *property = sicp_model_find(rig_model("dk-ts"), "backlight", NULL);
    chain_free(rig->chain);
    rig->chain = chain_new(&rig->settings,
                           (struct chain_listener){.context = &told, .writing = count_write});
    chain_add_display(rig->chain, 1, rig_model("dk-ts"));
    chain_port_opened(rig->chain, rig->now);
    chain_write(rig->chain, 1,
                (struct chain_write){.property = property, .value = 80, .blinks = true}, NULL,
                rig->now);
    rig_until(rig, strcmp(rig_sim(rig, "get 1 backlight"), "10") == 0, SECONDS(2));
    chain_end_blinks(rig->chain);
    rig_until(rig, strcmp(rig_sim(rig, "get 1 backlight"), "80") == 0, SECONDS(2));
    assert_int_equal(told, 0);
    chain_write(rig->chain, 1, (struct chain_write){.property = property, .value = 5}, NULL,
                rig->now);
    rig_until(rig, told == 1, SECONDS(1));
}

TEST(the_next_run_puts_back_after_a_kill)
{
    start();
    identify_until_menu();
    identify_until_dim(1);
    two_chains_kill();
    assert_put_back(1, 80, SECONDS(1));
    assert_false(two_chains.shows_menu[1][1]);
}

TEST(a_stored_frame_that_is_no_put_back_is_never_sent)
{
    static const char *const frames[] = {"001PWRWOFF0", "001RSTW0000", "002DIMW0500", "001DIMW9990",
                                         "001RMTWMEN0", "001DISR0000", "001XYZW0000"};
    start();
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        struct sicp_frame frame;
        assert_true(sicp_frame_parse(frames[i], &frame));
        chain_restore_put_back(engine(0), 1, &frame);
        assert_false(has_put_back(0, 1) || has_put_back(0, 2));
    }
}

TEST(a_display_that_is_off_or_dead_is_owed_nothing)
{
    start();
    two_chains_sim(0, "unplug 2");
    assert_int_equal(two_chains_command("a/002/set/identify", "ON"), CHAIN_TIMEOUT);
    two_chains_command("a/001/set/power", "OFF");
    two_chains_command("b/001/set/power", "OFF");
    assert_int_equal(two_chains_command("a/001/set/identify", "ON"), CHAIN_REFUSED);
    assert_int_equal(two_chains_command("b/001/set/identify", "ON"), CHAIN_REFUSED);
    two_chains_run(SECONDS(1));
    assert_false(has_put_back(0, 1) || has_put_back(0, 2) || has_put_back(1, 1));
    assert_int_equal(rig_count(&two_chains.sent_on_b, "RMTWEXI"), 0);
}

TEST(identify_with_an_on_waits_for_the_boot)
{
    start();
    two_chains_sim(0, "fault 1 warm-up 10s");
    two_chains_command("a/001/set/power", "OFF");
    assert_int_equal(two_chains_command("a/001/set", "{\"identify\":true,\"power\":\"ON\"}"),
                     CHAIN_OK);
    assert_int_equal(rig_count(&site_rig.sent, "001DIMW0100"), 3);
    assert_put_back(1, 80, SECONDS(1));
}

TEST(a_running_display_that_will_not_be_put_back_is_left_and_then_shows_its_value)
{
    start();
    identify_until_dim(1);
    two_chains_sim(0, "force 1 DIM ERROR");
    two_chains.on_change = NULL;
    assert_int_equal(two_chains_finish(), CHAIN_REFUSED);
    assert_put_back(1, 10, SECONDS(70));
    assert_string_equal(site_rig_state("a/001", "backlight"), "10");
}

TEST(a_value_that_only_standby_reports_does_not_end_the_tries)
{
    start();
    identify_until_dim(2);
    two_chains_sim(0, "fault 2 warm-up 40s");
    two_chains_sim(0, "fault 2 forgetful-warm-up on");
    two_chains_sim(0, "set 2 power OFF");
    two_chains_sim(0, "force 2 DIS 000#");
    two_chains_run(SECONDS(200));
    two_chains_sim(0, "force 2 XXX -");
    two_chains_sim(0, "set 2 power ON");
    assert_put_back(2, 80, SECONDS(80));
}

TEST(an_on_that_waits_for_its_turn_does_not_keep_a_display_dim)
{
    start();
    site_rig_reload(AS("dk-ts"), "groups: [{name: w, displays: [b/1, a/2], stagger: 60s}]");
    identify_until_dim(2);
    site_rig_send("group/w/set/power", "ON");
    assert_put_back(2, 80, SECONDS(1));
}

TEST(the_menu_waits_until_the_backlight_is_put_back)
{
    start();
    identify_until_dim(2);
    two_chains_sim(0, "force 2 DIM ERROR");
    two_chains_finish();
    site_rig_send("a/002/set", "{\"auto_dimming\":\"ON\",\"identify\":true}");
    two_chains_run(SECONDS(2));
    assert_false(two_chains.shows_menu[0][2]);
    two_chains_sim(0, "force 2 XXX -");
    two_chains_until(two_chains.shows_menu[0][2], SECONDS(40));
    two_chains_kill();
    assert_put_back(2, 80, SECONDS(2));
    assert_false(two_chains.shows_menu[0][2]);
}

TEST(a_change_by_remote_control_ends_the_tries)
{
    start();
    identify_until_dim(2);
    two_chains_sim(0, "force 2 DIM ERROR");
    two_chains_run(SECONDS(200));
    two_chains_sim(0, "set 2 backlight 55");
    assert_put_back(2, 55, SECONDS(40));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_TWO_CHAINS(
            the_put_back_is_listed_well_before_the_blink_and_a_read_of_the_blink_does_not_show),
        ON_TWO_CHAINS(a_backlight_that_the_remote_has_just_changed_is_the_one_put_back),
        ON_TWO_CHAINS(identify_twice_blinks_twice_and_ends_as_it_began),
        ON_TWO_CHAINS(a_lost_port_only_delays_the_put_back),
        ON_TWO_CHAINS(a_broadcast_off_lets_the_put_back_go_first),
        ON_TWO_CHAINS(a_display_that_goes_off_is_put_back_when_it_wakes_whatever_its_standby),
        ON_TWO_CHAINS(a_persons_own_backlight_wins),
        ON_TWO_CHAINS(a_persons_backlight_that_fails_leaves_the_put_back),
        ON_TWO_CHAINS(a_reload_leaves_no_blink_whatever_becomes_of_the_display),
        ON_TWO_CHAINS(a_chain_that_is_renamed_closes_the_menu),
        ON_TWO_CHAINS(a_stop_puts_back_at_once_and_does_not_wait_for_a_dead_display),
        ON_TWO_CHAINS(a_stop_has_time_for_a_full_chain),
        cmocka_unit_test(the_listener_is_told_of_no_blink_and_of_no_put_back),
        ON_TWO_CHAINS(the_next_run_puts_back_after_a_kill),
        ON_TWO_CHAINS(a_stored_frame_that_is_no_put_back_is_never_sent),
        ON_TWO_CHAINS(a_display_that_is_off_or_dead_is_owed_nothing),
        ON_TWO_CHAINS(identify_with_an_on_waits_for_the_boot),
        ON_TWO_CHAINS(a_running_display_that_will_not_be_put_back_is_left_and_then_shows_its_value),
        ON_TWO_CHAINS(a_value_that_only_standby_reports_does_not_end_the_tries),
        ON_TWO_CHAINS(an_on_that_waits_for_its_turn_does_not_keep_a_display_dim),
        ON_TWO_CHAINS(the_menu_waits_until_the_backlight_is_put_back),
        ON_TWO_CHAINS(a_change_by_remote_control_ends_the_tries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
