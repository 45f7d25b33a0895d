/* Which walls are in use, and the problem wrong_tile. */
#include "site_rig.h"

#define DISPLAYS "displays: [{id: 1-3, model: dk-ts}, {id: 4, model: ctouch}]"
#define WALL(name, members) "{name: " name ", displays: [" members "], wall: {columns: 2, rows: 1}}"
#define LEFT WALL("left", "1, 2")
#define WALLS                                                                                      \
    "groups: [" LEFT                                                                               \
    ", " WALL("right", "2, 3") ", " WALL("swapped", "2, 1") ", " WALL("mixed", "3, 4") "]"

#define assert_events(expected) assert_string_equal(site_rig.events.data, expected)
#define assert_state(path, key, value) assert_string_equal(site_rig_state(path, key), value)
#define assert_ok(topic, payload) assert_int_equal(site_rig_command(topic, payload), CHAIN_OK)

static void start_with(const char *wall)
{
    char topic[64];
    text_format(topic, sizeof topic, "group/%s/set/video_wall", wall);
    site_rig_start("1-3=dk-ts,4=ctouch", DISPLAYS, WALLS);
    site_rig_run(SECONDS(30));
    assert_ok(topic, "ON");
    site_rig_run(SECONDS(30));
    assert_events("");
    site_rig_forget();
}

/* Display 2 gives way to a panel as it comes from the factory. */
static void swap_panel(void)
{
    site_rig_sim("unplug 2");
    site_rig_until(site_rig_has("a/002", "no_answer"), SECONDS(6));
    site_rig_sim("set 2 video_wall OFF");
    site_rig_sim("set 2 wall_position 1");
    site_rig_forget();
    site_rig_sim("plug 2");
}

static void restart(bool restore)
{
    site_rig_restart(restore);
    site_rig_set_port(true);
}

/* Requests whose seventh character is W. */
static int count_writes(void)
{
    int count = 0;
    for (size_t at = 0; at < site_rig.sent.length; at += SICP_BODY_SIZE + 1) {
        count += site_rig.sent.data[at + 6] == 'W';
    }
    return count;
}

TEST(a_panel_that_is_swapped_without_a_silence_is_found_out_after_its_boot)
{
    start_with("left");
    site_rig_sim("fault 1-2 warm-up 8s");
    site_rig_sim("fault 1-2 error-warm-up on");
    site_rig_sim("cut 1");
    site_rig_sim("swap 2");
    site_rig_until(site_rig_has("a/002", "wrong_tile"), SECONDS(15));
    site_rig_run(SECONDS(60));
    assert_events("+wrong_tile a/002;");
}

TEST(a_swapped_panel_has_its_place_read_first_and_nothing_is_written)
{
    start_with("left");
    swap_panel();
    site_rig_until(site_rig_has("a/002", "wrong_tile"), SECONDS(8));
    const char *sent = site_rig.sent.data;
    assert_true(strstr(sent, "002VDWR") < strstr(sent, "002MISR"));
    assert_true(strstr(sent, "002SDSR") < strstr(sent, "002MISR"));
    assert_contains(site_rig_problems(), "\"wall\":\"group/left\"");
    assert_true(site_rig_has("group/left", "wrong_tile") && site_rig_has("a/001", "none"));
    site_rig_run(SECONDS(600));
    assert_int_equal(count_writes(), 0);
    assert_ok("group/left/set/video_wall", "ON");
    assert_true(site_rig_has("a/002", "none"));
    assert_events("-no_answer a/002;+wrong_tile a/002;-wrong_tile a/002;");
}

TEST(a_mend_by_remote_control_is_seen_soon)
{
    start_with("left");
    swap_panel();
    site_rig_until(site_rig_has("a/002", "wrong_tile"), SECONDS(8));
    site_rig_sim("set 2 video_wall ON");
    site_rig_sim("set 2 wall_position 2");
    site_rig_until(site_rig_has("a/002", "none"), SECONDS(17));
}

TEST(one_wrong_reply_is_no_problem)
{
    start_with("left");
    site_rig_sim("set 2 wall_position 1");
    assert_ok("a/2/get", "");
    site_rig_sim("set 2 wall_position 2");
    site_rig_run(SECONDS(60));
    assert_events("");
}

TEST(a_mend_that_fails_does_not_end_the_problem)
{
    start_with("left");
    swap_panel();
    site_rig_until(site_rig_has("a/002", "wrong_tile"), SECONDS(8));
    site_rig_sim("force 2 HSC ERROR");
    assert_int_equal(site_rig_command("group/left/set/video_wall", "ON"), CHAIN_REFUSED);
    site_rig_run(SECONDS(30));
    assert_events("-no_answer a/002;+wrong_tile a/002;");
}

TEST(a_restart_remembers_a_broken_wall)
{
    start_with("left");
    swap_panel();
    site_rig_until(site_rig_has("a/002", "wrong_tile"), SECONDS(8));
    site_rig_forget();
    restart(true);
    assert_contains(site_rig_problems(), "\"wall\":\"group/left\"");
    site_rig_run(SECONDS(60));
    assert_events("+wrong_tile a/002;");
    assert_contains(site_rig_problems(), "\"wall\":\"group/left\"");
}

TEST(without_a_broker_a_whole_wall_is_known_to_be_in_use)
{
    start_with("left");
    restart(false);
    site_rig_run(SECONDS(30));
    assert_state("group/left", "wall", "in_use");
    assert_state("group/swapped", "wall", "null");
    assert_events("");
}

TEST(a_wall_that_loses_some_displays_has_the_problem_itself)
{
    start_with("left");
    assert_ok("group/right/set/video_wall", "ON");
    site_rig_until(site_rig_has("group/left", "wrong_tile"), SECONDS(6));
    assert_state("group/left", "members_with_problem", "1");
    assert_state("group/left", "wall", "partly_taken");
    assert_true(site_rig_has("group/right", "none") && site_rig_has("a/002", "none"));
    restart(true);
    site_rig_run(SECONDS(60));
    assert_events("+wrong_tile group/left;+wrong_tile group/left;");
}

TEST(a_wall_that_loses_all_displays_is_not_in_use)
{
    start_with("left");
    assert_ok("group/swapped/set/video_wall", "ON");
    site_rig_run(SECONDS(60));
    assert_state("group/left", "wall", "unused");
    assert_ok("a/1/set/video_wall", "OFF");
    assert_ok("a/2/set/video_wall", "OFF");
    site_rig_run(SECONDS(60));
    assert_state("group/swapped", "wall", "unused");
    assert_events("");
}

TEST(a_wall_whose_displays_all_forget_their_places_stays_in_use)
{
    start_with("left");
    site_rig_sim("set 1-2 video_wall OFF");
    site_rig_run(SECONDS(320));
    assert_state("group/left", "members_with_problem", "2");
}

TEST(a_display_that_misses_its_walls_end_has_the_problem_once_it_is_on)
{
    start_with("left");
    assert_ok("a/2/set/power", "OFF");
    assert_int_equal(site_rig_command("group/left/set/video_wall", "OFF"), CHAIN_REFUSED);
    site_rig_run(SECONDS(60));
    assert_events("");
    assert_ok("a/2/set/power", "ON");
    site_rig_until(site_rig_has("a/002", "wrong_tile"), SECONDS(10));
    assert_null(strstr(site_rig_problems(), "\"wall\""));
    restart(true);
    site_rig_run(SECONDS(60));
    assert_ok("a/2/set/video_wall", "OFF");
    assert_events("+wrong_tile a/002;+wrong_tile a/002;-wrong_tile a/002;");
}

TEST(a_ctouch_that_leaves_a_wall_takes_video_wall_off)
{
    start_with("mixed");
    site_rig_reload(DISPLAYS, "");
    assert_ok("a/3/set/video_wall", "OFF");
    site_rig_until(site_rig_has("a/004", "wrong_tile"), SECONDS(6));
    assert_int_equal(site_rig_command("a/4/set/video_wall", "ON"), CHAIN_INVALID);
    assert_int_equal(site_rig_command("a/4/set", "{\"wall_rows\":2,\"video_wall\":\"OFF\"}"),
                     CHAIN_INVALID);
    assert_int_equal(site_rig_command("a/4/set", "{\"video_wall\":\"OFF\",\"wall_rows\":2}"),
                     CHAIN_INVALID);
    site_rig_forget();
    assert_ok("a/4/set/video_wall", "off");
    assert_contains(site_rig.sent.data, "004HSCW0010 004VSCW0010 004SDSW0010 ");
    assert_events("-wrong_tile a/004;");
}

TEST(a_wall_under_a_new_name_is_no_problem_even_with_a_display_off)
{
    start_with("left");
    assert_ok("a/2/set/power", "OFF");
    site_rig_reload(DISPLAYS, "groups: [" WALL("renamed", "1, 2") "]");
    site_rig_run(SECONDS(60));
    assert_state("group/renamed", "wall", "in_use");
    assert_events("");
}

TEST(a_tile_that_is_set_by_hand_outside_any_wall_is_no_problem)
{
    start_with("left");
    assert_ok("group/left/set/video_wall", "OFF");
    site_rig_run(SECONDS(5));
    site_rig_sim("set 1 video_wall ON");
    assert_ok("a/2/set", "{\"wall_position\":4,\"video_wall\":\"ON\"}");
    site_rig_run(SECONDS(400));
    assert_events("");
}

TEST(a_restart_does_not_forget_a_display_that_missed_its_walls_end)
{
    start_with("left");
    assert_ok("a/2/set/power", "OFF");
    site_rig_command("group/left/set/video_wall", "OFF");
    restart(true);
    site_rig_run(SECONDS(30));
    assert_ok("a/2/set/power", "ON");
    site_rig_run(SECONDS(40));
    assert_events("+wrong_tile a/002;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_SITE(a_panel_that_is_swapped_without_a_silence_is_found_out_after_its_boot),
        ON_A_SITE(a_swapped_panel_has_its_place_read_first_and_nothing_is_written),
        ON_A_SITE(a_mend_by_remote_control_is_seen_soon),
        ON_A_SITE(one_wrong_reply_is_no_problem),
        ON_A_SITE(a_mend_that_fails_does_not_end_the_problem),
        ON_A_SITE(a_restart_remembers_a_broken_wall),
        ON_A_SITE(without_a_broker_a_whole_wall_is_known_to_be_in_use),
        ON_A_SITE(a_wall_that_loses_some_displays_has_the_problem_itself),
        ON_A_SITE(a_wall_that_loses_all_displays_is_not_in_use),
        ON_A_SITE(a_wall_whose_displays_all_forget_their_places_stays_in_use),
        ON_A_SITE(a_display_that_misses_its_walls_end_has_the_problem_once_it_is_on),
        ON_A_SITE(a_ctouch_that_leaves_a_wall_takes_video_wall_off),
        ON_A_SITE(a_wall_under_a_new_name_is_no_problem_even_with_a_display_off),
        ON_A_SITE(a_tile_that_is_set_by_hand_outside_any_wall_is_no_problem),
        ON_A_SITE(a_restart_does_not_forget_a_display_that_missed_its_walls_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
