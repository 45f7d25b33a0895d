/* What the database remembers, when it is written, and how it fails, in simulated time. */
#include "site/device.h"
#include "site/restore.h"
#include "site/topic.h"
#include "storage_rig.h"

#include <stdio.h>
#include <unistd.h>

#define CTOUCH "displays: [{id: 1, model: ctouch}]"
#define DK_TS "displays: [{id: 1, model: dk-ts}]"
#define FOUR "displays: [{id: 1-4, model: dk-ts}]"
#define WALL "groups: [{name: w, displays: [1-4], wall: {columns: 2, rows: 2}}]"

#define assert_state(path, key, value) assert_string_equal(site_rig_state(path, key), value)

static void start(const char *cable, const char *keys, const char *rest)
{
    storage_rig_start(cable, keys, "", rest);
    site_rig_run(SECONDS(30));
}

static void kill_two_seconds_later(void)
{
    site_rig_run(SECONDS(2));
    storage_rig_restart(BRIDGE_IS_KILLED, SECONDS(10));
}

/* Hands the site a broker's copy, whose site last changed `age` before the database's. */
static void read_back(const char *path, const char *json, int age)
{
    cJSON *state = cJSON_Parse(json);
    cJSON *info = cJSON_CreateObject();
    cJSON_AddNumberToObject(info, "changed", (double)(site_rig.site->changed_at - age));
    restore_state(restore_device(site_rig.site, path), NULL, state,
                  restore_bridge_info(site_rig.site, info));
    cJSON_Delete(info);
    cJSON_Delete(state);
}

/* Hands the site the volumes of displays 1 and 2, as a run of release 1.1.0 has left them. */
static void read_back_undated(const char *run, const char *json)
{
    cJSON *state = cJSON_Parse(json);
    cJSON *info = cJSON_CreateObject();
    cJSON_AddStringToObject(info, "instance", run);
    int64_t known_at = restore_bridge_info(site_rig.site, info);
    restore_state(restore_device(site_rig.site, "a/001"), NULL, state, known_at);
    restore_state(restore_device(site_rig.site, "a/002"), NULL, state, known_at);
    restore_end(site_rig.site);
    cJSON_Delete(info);
    cJSON_Delete(state);
}

/* ---- What is remembered ---- */

TEST(an_acknowledged_value_survives_a_kill_at_any_moment_two_seconds_later)
{
    start("1=ctouch", CTOUCH, "");
    for (int volume = 0; volume < 20; volume++) {
        char text[8];
        text_format(text, sizeof text, "%d", volume);
        site_rig_run(MILLISECONDS(53) * volume);
        site_rig_command("a/1/set/volume", text);
        kill_two_seconds_later();
        assert_state("a/1", "volume", text);
    }
}

TEST(an_older_broker_only_fills_gaps_and_a_newer_one_wins)
{
    static const char *const retained = "{\"power\":\"ON\",\"volume\":80,\"mute\":\"ON\"}";
    start("1=ctouch", CTOUCH, "");
    site_rig_command("a/1/set", "{\"volume\":10,\"power\":\"OFF\"}");
    kill_two_seconds_later();
    read_back("a/001", retained, 1);
    assert_state("a/1", "power", "OFF");
    assert_state("a/1", "volume", "10");
    assert_state("a/1", "mute", "ON");
    read_back("a/001", retained, -1);
    assert_state("a/1", "power", "ON");
    assert_state("a/1", "volume", "80");
    site_rig_run(SECONDS(10));
    assert_string_equal(site_rig.changes.data, "");
    assert_int_equal(site_rig_command("a/1/set", "{\"power\":\"ON\",\"volume\":5}"), CHAIN_OK);
    read_back("a/001", retained, -1000);
    assert_state("a/1", "volume", "5");
}

TEST(a_change_without_the_broker_makes_only_that_display_newer)
{
    start("1-2=ctouch", "displays: [{id: 1-2, model: ctouch}]", "");
    restore_end(site_rig.site);
    site_rig_command("a/1/set/volume", "10");
    storage_rig_restart(BRIDGE_STOPS, HOURS(1)); /* in which another run has used the broker */
    site_rig_command("a/2/set/volume", "20");
    storage_rig_restart(BRIDGE_STOPS, SECONDS(1));
    read_back("a/001", "{\"volume\":50}", 60000);
    read_back("a/002", "{\"volume\":50}", 60000);
    assert_state("a/1", "volume", "50");
    assert_state("a/2", "volume", "20");

    restore_end(site_rig.site);
    storage_rig_restart(BRIDGE_STOPS, SECONDS(1));
    read_back("a/001", "{\"volume\":10}", 0); /* the database has seen all of this */
    assert_state("a/1", "volume", "50");
}

TEST(an_older_release_wins_after_a_downgrade_but_not_after_a_mains_cut)
{
    start("1-2=ctouch", "displays: [{id: 1-2, model: ctouch}]", "");
    read_back_undated("first", "{\"volume\":71}");
    site_rig_command("a/1/set/volume", "80");
    kill_two_seconds_later();
    read_back_undated("even earlier", "{\"volume\":70}");
    assert_state("a/1", "volume", "80");

    storage_rig_restart(BRIDGE_STOPS, HOURS(1));
    site_rig_command("a/2/set/volume", "36"); /* while the broker is away */
    storage_rig_restart(BRIDGE_STOPS, SECONDS(1));
    read_back_undated("after a downgrade", "{\"volume\":35}");
    assert_state("a/1", "volume", "35");
    assert_state("a/2", "volume", "36");
}

TEST(an_on_that_a_restart_interrupts_is_one_event_with_its_cause_or_none)
{
    start("1=dk-ts", DK_TS, "");
    site_rig_sim("fault 1 warm-up 6s");
    for (int round = 0; round < 3; round++) {
        bool starts = round < 2;
        site_rig_command("a/1/set/power", "OFF");
        site_rig_sim("fault 1 ignore-first-on %s", starts ? "off" : "on");
        site_rig_run(SECONDS(30));
        site_rig_send("a/1/set/power", "ON");
        site_rig_run(SECONDS(2));
        storage_rig_restart(round == 1 ? BRIDGE_IS_KILLED : BRIDGE_STOPS, SECONDS(1));
        site_rig_run(SECONDS(30));
        assert_state("a/1", "power", starts ? "ON" : "OFF");
    }
    assert_string_equal(storage_rig_history(NULL),
                        "a/001 power ON>OFF mqtt;a/001 power OFF>ON mqtt;a/001 power ON>OFF mqtt;"
                        "a/001 power OFF>ON mqtt;a/001 power ON>OFF mqtt;");
}

TEST(a_problem_is_counted_though_a_kill_follows_at_once)
{
    start("1=dk-ts", DK_TS, "");
    site_rig_sim("unplug 1");
    site_rig_until(site_rig_has("a/1", "no_answer"), SECONDS(10));
    kill_two_seconds_later();
    site_rig_run(SECONDS(30));
    assert_int_equal(storage_rig_report("a/001", 0, site_rig_date()).problems, 1);
}

TEST(a_value_that_became_unknown_is_not_filled_in_by_an_older_broker)
{
    start("1=ctouch", CTOUCH, "");
    site_rig_command("a/1/set/volume", "80");
    site_rig_sim("force 1 VOL -");
    assert_int_equal(site_rig_command("a/1/set/volume", "10"), CHAIN_TIMEOUT);
    for (int round = 0; round < 2; round++) {
        kill_two_seconds_later();
        read_back("a/001", "{\"volume\":80}", 0);
        assert_state("a/1", "volume", "null");
    }
}

TEST(a_display_that_is_silent_in_standby_is_still_known_to_be_off)
{
    start("1=dk-ts", DK_TS, "");
    site_rig_sim("fault 1 silent-standby on");
    site_rig_command("a/1/set/power", "OFF");
    for (int round = 0; round < 2; round++) {
        kill_two_seconds_later();
        site_rig_run(SECONDS(120));
        assert_state("a/1", "phase", "off");
        assert_string_equal(site_rig.events.data, "");
    }
    site_rig_sim("set 1 power ON");
    site_rig_run(SECONDS(30));
    assert_string_equal(site_rig.changes.data, "a/001 power OFF>ON outside;");
}

TEST(a_found_display_keeps_its_model_until_it_is_forgotten)
{
    start("1=dk-ts,7=sirius", DK_TS, "");
    site_rig_command("a/scan", "");
    site_rig_run(SECONDS(60));
    site_rig_sim("unplug 7");
    kill_two_seconds_later();
    assert_string_equal(device_model(topic_find_device(site_rig.site, "a/7"))->name, "sirius");
    site_rig_run(SECONDS(30));
    assert_int_equal(site_rig_command("a/7/forget", ""), CHAIN_OK);
    kill_two_seconds_later();
    assert_non_null(restore_find_forgotten(site_rig.site, "a/007"));
    assert_null(restore_device(site_rig.site, "a/007")); /* which a broker would bring back */

    site_rig_sim("plug 7");
    site_rig_command("a/scan", "");
    site_rig_run(SECONDS(60));
    kill_two_seconds_later();
    assert_false(device_is_gone(topic_find_device(site_rig.site, "a/7")));
}

TEST(a_removed_display_is_listed_as_gone_and_gets_its_values_back)
{
    start("1-2=ctouch", "displays: [{id: 1-2, model: ctouch}]", "");
    site_rig_command("a/2/set/volume", "12");
    storage_rig_reload(CTOUCH, "");
    for (int round = 0; round < 2; round++) {
        kill_two_seconds_later();
        assert_true(device_is_gone(topic_find_device(site_rig.site, "a/2")));
    }
    storage_rig_reload("displays: [{id: 1-2, model: ctouch}]", "");
    assert_state("a/2", "volume", "12");
}

TEST(a_wall_that_was_broken_before_a_restart_is_still_meant_to_be_on)
{
    start("1-4=dk-ts", FOUR, WALL);
    restore_end(site_rig.site);
    site_rig_command("group/w/set/video_wall", "ON");
    site_rig_run(SECONDS(2));
    storage_rig_end(BRIDGE_IS_KILLED);
    site_rig_sim("swap 3");
    storage_rig_begin();
    read_back("group/w", "{\"wall\":\"unused\"}", 1);
    site_rig_until(site_rig_has("a/3", "wrong_tile"), SECONDS(60));
}

TEST(every_problem_keeps_its_since_and_one_that_has_gone_meanwhile_ends)
{
    char before[2048];
    start("1=dk-ts", DK_TS, "");
    site_rig_sim("set 1 signal no_signal");
    site_rig_sim("set 1 temperature 84");
    site_rig_until(strstr(site_rig_problems(), "\"count\":2"), SECONDS(400));
    site_rig_run(SECONDS(2));
    text_format(before, sizeof before, "%s", site_rig_problems());
    storage_rig_restart(BRIDGE_STOPS, HOURS(1));
    site_rig_run(SECONDS(60));
    assert_string_equal(site_rig_problems(), before);
    assert_string_equal(site_rig.changes.data, "");
    assert_int_equal(storage_rig_report("a/001", 0, site_rig_date()).problems, 2);

    site_rig_set_port(false);
    kill_two_seconds_later();
    site_rig_run(SECONDS(2));
    assert_string_equal(site_rig.changes.data, "a problem port_down>none outside;");
}

TEST(a_blink_that_a_kill_cuts_short_is_put_back)
{
    start("1=dk-ts", DK_TS, "");
    site_rig_command("a/1/set/backlight", "80");
    site_rig_run(SECONDS(5));
    site_rig_send("a/1/set/identify", "ON");
    site_rig_until(strstr(site_rig.sent.data, "001DIMW0100"), SECONDS(5));
    storage_rig_restart(BRIDGE_IS_KILLED, SECONDS(1));
    site_rig_run(SECONDS(30));
    assert_contains(site_rig.sent.data, "001DIMW0800");
    assert_state("a/1", "backlight", "80");
}

/* ---- When it is written ---- */

TEST(a_site_at_rest_writes_once_in_five_minutes_whoever_reads_or_repeats_a_command)
{
    start("1=sirius,2=dk-ts", "displays: [{id: 1, model: sirius}, {id: 2, model: dk-ts}]", "");
    site_rig_command("a/2/set/volume", "7");
    site_rig_run(SECONDS(60));
    int before = storage_rig_commits();
    for (int minute = 0; minute < 30; minute++) {
        site_rig_sim("set 1-2 temperature %d", 30 + minute);
        site_rig_send("a/2/set/volume", "7");
        storage_rig_history(NULL);
        storage_rig_report("a/001", 0, site_rig_date());
        site_rig_run(SECONDS(60));
    }
    assert_int_equal(storage_rig_commits() - before, 6);
}

TEST(a_display_that_flaps_neither_wears_the_disk_nor_delays_a_commands_value)
{
    start("1=ctouch,2=dk-ts", "displays: [{id: 1, model: ctouch}, {id: 2, model: dk-ts}]", "");
    int before = storage_rig_commits();
    for (int flap = 0; flap < 400; flap++) {
        site_rig_sim("set 2 power %s", flap % 2 ? "ON" : "OFF");
        site_rig_run(SECONDS(3));
    }
    assert_in_range(storage_rig_commits() - before, 60, 60 + 1200 / 30 + 4);
    site_rig_command("a/1/set/volume", "9");
    kill_two_seconds_later();
    assert_state("a/1", "volume", "9");
    assert_int_equal(storage_rig_sql("SELECT count(*) FROM events WHERE cause = 'outside'"), 400);
}

/* ---- What is deleted ---- */

TEST(a_display_keeps_its_newest_20000_events_and_costs_no_other_display_any)
{
    start("1-2=dk-ts", "displays: [{id: 1-2, model: dk-ts}], " RARE_POLLS, "");
    site_rig_command("a/000/set/power", "OFF");
    site_rig_run(SECONDS(2));
    storage_rig_sql(
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20010)"
        " INSERT INTO events SELECT time + 100000 + i, device, property, i, i, cause FROM n,"
        " (SELECT * FROM events ORDER BY time DESC LIMIT 1)");
    site_rig_run(SECONDS(600));
    assert_int_equal(storage_rig_sql("SELECT count(*) FROM events"), 1 + 20000);
    assert_int_equal(storage_rig_sql("SELECT min(old_value) FROM events"), 11);
    assert_string_equal(storage_rig_history("a/1"), "a/001 power ON>OFF mqtt;");
}

TEST(old_events_are_deleted_but_not_by_a_clock_that_jumps_years_ahead)
{
    storage_rig_start("1=dk-ts", DK_TS ", " RARE_POLLS, "history: 6h", "");
    site_rig_run(SECONDS(30));
    site_rig_command("a/1/set/power", "OFF");
    site_rig.clock_shift = DAYS(5000);
    site_rig_run(HOURS(2));
    site_rig.clock_shift = 0;
    site_rig_run(HOURS(3));
    assert_string_equal(storage_rig_history(NULL), "a/001 power ON>OFF mqtt;");
    site_rig_run(HOURS(1) + SECONDS(2));
    assert_string_equal(storage_rig_history(NULL), "");
    site_rig_run(HOURS(1) + SECONDS(300));
    assert_int_equal(storage_rig_sql("SELECT count(*) FROM events"), 0);
    assert_true(storage_rig_report("a/001", 0, site_rig_date()).on > 20);
}

/* ---- Faults ---- */

static void overwrite(long offset)
{
    FILE *file = fopen(storage_rig_path(""), "r+e");
    assert_non_null(file);
    fseek(file, offset, SEEK_SET);
    for (int i = 0; i < 5000; i++) {
        fputc('x', file);
    }
    fclose(file);
}

static void assert_works_with_fault(const char *cause)
{
    site_rig_run(SECONDS(20));
    assert_string_equal(site_rig.events.data, "+storage_failed bridge;");
    assert_contains(site_rig_problems(), cause);
    assert_int_equal(site_rig_command("a/1/set/volume", "3"), CHAIN_OK);
}

TEST(a_ruined_file_is_set_aside_each_time_and_a_new_one_is_used)
{
    static const char *const names[] = {".ruined-1", ".ruined-2"};
    start("1=ctouch", CTOUCH, "");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        storage_rig_end(BRIDGE_STOPS);
        overwrite((long)i * 3 * 4096); /* the header, and then a table */
        storage_rig_begin();
        assert_works_with_fault(names[i]);
        site_rig_run(SECONDS(2));
        assert_contains(storage_rig_history("a/1"), "a/001 volume null>3 mqtt;");
    }
    assert_int_equal(unlink(storage_rig_path(names[1])), 0);
    site_rig_until(strstr(site_rig.events.data, "-storage_failed"), SECONDS(10));
    assert_int_equal(access(storage_rig_path(names[0]), F_OK), 0);
    kill_two_seconds_later();
    assert_state("a/1", "volume", "3");
}

TEST(a_newer_file_is_left_alone_and_used_once_it_is_right_again)
{
    start("1=ctouch", CTOUCH, "");
    site_rig_command("a/1/set", "{\"volume\":50,\"mute\":\"ON\"}");
    storage_rig_end(BRIDGE_STOPS);
    storage_rig_sql("PRAGMA user_version = 2");
    storage_rig_begin();
    assert_works_with_fault("from a newer release");
    assert_contains(storage_rig_query((struct query){.to = NEVER}), "from a newer release");
    site_rig_run(SECONDS(400));
    assert_int_equal(storage_rig_sql("SELECT count(*) FROM events"), 2);
    storage_rig_sql("PRAGMA user_version = 1");
    site_rig_until(strstr(site_rig.events.data, "-storage_failed"), SECONDS(10));
    assert_state("a/1", "mute", "ON");
    assert_state("a/1", "volume", "3");
    assert_contains(storage_rig_history(NULL), "a/001 volume null>3 mqtt;");
}

TEST(a_disk_that_hangs_is_a_problem_after_30_s_and_loses_nothing)
{
    start("1=ctouch", CTOUCH, "");
    storage_rig_hang(true);
    site_rig_command("a/1/set/mute", "ON");
    site_rig_run(SECONDS(25));
    assert_string_equal(site_rig.events.data, "");
    assert_works_with_fault("does not answer");
    storage_rig_hang(false);
    site_rig_until(strstr(site_rig.events.data, "-storage_failed"), SECONDS(3));
    kill_two_seconds_later();
    assert_state("a/1", "volume", "3");
}

TEST(another_programs_database_is_left_alone)
{
    start("1=ctouch", CTOUCH, "");
    storage_rig_end(BRIDGE_STOPS);
    unlink(storage_rig_path(""));
    storage_rig_sql("CREATE TABLE theirs (x)");
    storage_rig_begin();
    assert_works_with_fault("another program's database");
    assert_int_equal(storage_rig_sql("SELECT count(*) FROM sqlite_master"), 1);
}

TEST(a_file_that_is_deleted_while_the_bridge_runs_is_made_again_with_all_values)
{
    start("1-2=ctouch", "displays: [{id: 1-2, model: ctouch}]", "");
    site_rig_command("a/1/set/volume", "11");
    site_rig_run(SECONDS(5));
    unlink(storage_rig_path(""));
    site_rig_command("a/2/set/volume", "12");
    site_rig_run(SECONDS(2));
    kill_two_seconds_later();
    assert_state("a/1", "volume", "11");
    assert_state("a/2", "volume", "12");
}

TEST(snapshots_of_any_shape_are_skipped)
{
    static const char *const shapes[] = {
        "'['", "'7'",
        "'{\"info\":[],\"state\":{\"volume\":[]},\"lost\":[1,\"x\",\"key\"],\"put_back\":\"z\"}'",
        "'{\"problems\":{\"no_answer\":1e99,\"x\":1},\"changed\":-1,\"found\":true,\"state\":{}}'"};
    start("1-4=dk-ts", FOUR, WALL);
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        char update[256];
        text_format(update, sizeof update, "UPDATE snapshots SET json = %s", shapes[i]);
        storage_rig_end(BRIDGE_STOPS);
        storage_rig_sql(update);
        storage_rig_begin();
        site_rig_run(SECONDS(10));
        assert_string_equal(site_rig_problems(), "{\"count\":0,\"problems\":[]}");
        assert_state("a/4", "power", "ON");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_STORAGE(an_acknowledged_value_survives_a_kill_at_any_moment_two_seconds_later),
        ON_STORAGE(an_older_broker_only_fills_gaps_and_a_newer_one_wins),
        ON_STORAGE(a_change_without_the_broker_makes_only_that_display_newer),
        ON_STORAGE(an_older_release_wins_after_a_downgrade_but_not_after_a_mains_cut),
        ON_STORAGE(an_on_that_a_restart_interrupts_is_one_event_with_its_cause_or_none),
        ON_STORAGE(a_problem_is_counted_though_a_kill_follows_at_once),
        ON_STORAGE(a_value_that_became_unknown_is_not_filled_in_by_an_older_broker),
        ON_STORAGE(a_display_that_is_silent_in_standby_is_still_known_to_be_off),
        ON_STORAGE(a_found_display_keeps_its_model_until_it_is_forgotten),
        ON_STORAGE(a_removed_display_is_listed_as_gone_and_gets_its_values_back),
        ON_STORAGE(a_wall_that_was_broken_before_a_restart_is_still_meant_to_be_on),
        ON_STORAGE(every_problem_keeps_its_since_and_one_that_has_gone_meanwhile_ends),
        ON_STORAGE(a_blink_that_a_kill_cuts_short_is_put_back),
        ON_STORAGE(a_site_at_rest_writes_once_in_five_minutes_whoever_reads_or_repeats_a_command),
        ON_STORAGE(a_display_that_flaps_neither_wears_the_disk_nor_delays_a_commands_value),
        ON_STORAGE(a_display_keeps_its_newest_20000_events_and_costs_no_other_display_any),
        ON_STORAGE(old_events_are_deleted_but_not_by_a_clock_that_jumps_years_ahead),
        ON_STORAGE(a_ruined_file_is_set_aside_each_time_and_a_new_one_is_used),
        ON_STORAGE(a_newer_file_is_left_alone_and_used_once_it_is_right_again),
        ON_STORAGE(a_disk_that_hangs_is_a_problem_after_30_s_and_loses_nothing),
        ON_STORAGE(another_programs_database_is_left_alone),
        ON_STORAGE(a_file_that_is_deleted_while_the_bridge_runs_is_made_again_with_all_values),
        ON_STORAGE(snapshots_of_any_shape_are_skipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
