/* The hours of the report and of `usage`, over simulated days and with a clock that jumps. */
#include "site/payload.h"
#include "site/restore.h"
#include "site/topic.h"
#include "storage_rig.h"

#define DK_TS "displays: [{id: 1, model: dk-ts}], " RARE_POLLS

static usec_t start(const char *cable, const char *keys)
{
    storage_rig_start(cable, keys, "", "");
    site_rig_run(SECONDS(30));
    return site_rig_date();
}

static struct reported_hours since(usec_t from)
{
    return storage_rig_report("a/001", from, site_rig_date());
}

static double usage(void)
{
    cJSON *payload = payload_usage(topic_find_device(site_rig.site, "a/1"));
    double hours = cJSON_GetNumberValue(cJSON_GetObjectItem(payload, "hours_on"));
    cJSON_Delete(payload);
    return hours;
}

TEST(any_range_is_right_to_a_few_seconds)
{
    usec_t began = start("1=dk-ts", DK_TS);
    site_rig_run(HOURS(2));
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(HOURS(26));
    struct reported_hours all = since(began);
    assert_near(all.on, 2 * 3600, 2);
    assert_near(all.off, 26 * 3600, 2);
    assert_false(all.is_assumed || all.problems || all.with_problem > 0);
    struct reported_hours part = storage_rig_report("a/001", began + HOURS(1), began + HOURS(5));
    assert_near(part.on, 3600, 2);
    assert_near(part.off, 3 * 3600, 2);
    assert_near(storage_rig_report("a/001", began + HOURS(25), began + HOURS(30)).unknown, 2 * 3600,
                2);
}

TEST(time_that_nobody_watched_is_unknown_even_for_a_display_that_was_off)
{
    usec_t began = start("1=dk-ts", DK_TS);
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(SECONDS(100));
    storage_rig_restart(BRIDGE_STOPS, SECONDS(1000));
    site_rig_run(SECONDS(100));
    site_rig.now += SECONDS(1000); /* the process is held up */
    site_rig_run(SECONDS(100));
    site_rig_set_port(false);
    site_rig_run(SECONDS(1000));
    site_rig_set_port(true);
    site_rig_run(SECONDS(100));
    site_rig_sim("unplug 1");
    site_rig_run(SECONDS(1000));
    struct reported_hours hours = since(began);
    assert_near(hours.off, 400, 10);
    assert_near(hours.unknown, 4000, 10);
    assert_near(hours.with_problem, 2000, 30);
    assert_int_equal(hours.problems, 2);
}

TEST(a_model_that_cannot_read_power_has_assumed_hours_from_its_first_command)
{
    usec_t began = start("1=ctouch", "displays: [{id: 1, model: ctouch}], " RARE_POLLS);
    site_rig_run(SECONDS(500));
    site_rig_command("a/1/set/power", "ON");
    site_rig_run(SECONDS(700));
    struct reported_hours hours = since(began);
    assert_near(hours.unknown, 500, 3);
    assert_near(hours.on, 700, 3);
    storage_rig_reload("displays: [{id: 2, model: dk-ts}]", "");
    site_rig_run(SECONDS(500));
    hours = since(began);
    assert_true(hours.is_assumed);
    assert_near(hours.on, 700, 3);
}

TEST(a_clock_that_jumps_forward_skips_time_and_one_that_jumps_back_counts_none_twice)
{
    usec_t began = start("1=dk-ts", DK_TS);
    site_rig_run(HOURS(1));
    site_rig.clock_shift += HOURS(5);
    site_rig_run(HOURS(1));
    assert_near(since(began).on, 2 * 3600, 3);
    site_rig.clock_shift -= SECONDS(1800);
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(HOURS(1));
    assert_near(since(began).on, 2 * 3600, 3);
    assert_near(since(began).off, 1800, 3);
    assert_near(usage(), 2, 0.01);
}

TEST(what_happens_before_the_clock_is_set_is_dated_afterwards)
{
    start("1=dk-ts", DK_TS);
    storage_rig_end(BRIDGE_STOPS);
    site_rig.now += HOURS(1);
    usec_t began = site_rig_date();
    site_rig.clock_shift = -began;
    storage_rig_begin();
    site_rig_run(SECONDS(600));
    site_rig_command("a/1/set/power", "OFF");
    site_rig_run(SECONDS(300));
    site_rig_sim("unplug 1");
    site_rig_run(SECONDS(100));
    assert_contains(site_rig_problems(), "clock_unset");
    assert_int_equal(storage_rig_sql("SELECT count(*) FROM events"), 0);
    site_rig.clock_shift = 0;
    site_rig_run(SECONDS(5));
    assert_null(strstr(site_rig_problems(), "clock_unset"));
    assert_contains(site_rig_problems(), "\"since\":\"2026-12-24T13:15:3");
    assert_near(usec_to_seconds(storage_rig_sql("SELECT time FROM events WHERE cause = 'mqtt'")),
                usec_to_seconds(began) + 600, 2);
    assert_near(since(began).on, 600, 3);
    assert_near(since(began).off, 300, 10);
    assert_true(storage_rig_sql("SELECT min(start) FROM periods") > 1798000000);
}

TEST(usage_never_goes_back_not_even_after_a_kill)
{
    start("1=dk-ts", DK_TS);
    double highest = 0;
    for (int round = 0; round < 12; round++) {
        site_rig_run(SECONDS(500));
        highest = usage();
        storage_rig_restart(BRIDGE_IS_KILLED, SECONDS(100));
        assert_true(usage() >= highest);
    }
    assert_near(highest, 12 * 300 / 3600.0, 0.11);
    cJSON *retained = cJSON_Parse("{\"hours_on\":12.3}");
    restore_usage(restore_device(site_rig.site, "a/001"), retained);
    cJSON_Delete(retained);
    site_rig_run(SECONDS(1000));
    assert_near(usage(), 12.5, 0.01);
}

TEST(a_display_that_flaps_gets_few_periods_and_right_totals)
{
    usec_t began = start("1=dk-ts", DK_TS);
    for (int flap = 0; flap < 360; flap++) {
        site_rig_send("a/1/set/power", "OFF");
        site_rig_run(SECONDS(15));
        site_rig_send("a/1/set/power", "ON");
        site_rig_run(SECONDS(5));
    }
    site_rig_run(HOURS(2));
    assert_near(since(began).off, 1.5 * 3600, 5);
    assert_in_range(storage_rig_sql("SELECT count(*) FROM periods"), 100, 100 + 12);
    assert_near(since(began + HOURS(3)).off, 0, 0);
}

/* ---- Random days, against a record of the simulated display that the test keeps itself ---- */

#define DAY_COUNT 2
#define MINUTE_COUNT (DAY_COUNT * 24 * 60)

enum truth {
    UNWATCHED,
    IS_ON,
    IS_OFF,
};

struct days {
    uint32_t random;
    enum truth minutes[MINUTE_COUNT];
    int margins[MINUTE_COUNT]; /* seconds by which the bridge may be behind in that minute */
    bool is_on;
    bool is_plugged;
    bool port_is_open;
};

static int draw(struct days *days, int count)
{
    days->random = days->random * 1664525 + 1013904223;
    return (int)((days->random >> 8) % (uint32_t)count);
}

/* A kill may lose the last five minutes that were watched. */
static void allow_for_kill(struct days *days, int minute)
{
    for (int left = 5; left && minute-- > 0; left -= days->minutes[minute] != UNWATCHED) {
        days->margins[minute] = days->minutes[minute] == UNWATCHED ? 0 : 60;
    }
}

/* Returns how many minutes have passed unwatched. */
static int do_something(struct days *days, int minute)
{
    int unwatched = 0;
    int choice = draw(days, 10);
    if (choice < 2) {
        site_rig_sim("set 1 power %s", (days->is_on = !days->is_on) ? "ON" : "OFF");
    } else if (choice < 4 && days->is_plugged && days->port_is_open) {
        site_rig_send("a/1/set/power", (days->is_on = !days->is_on) ? "ON" : "OFF");
    } else if (!days->is_plugged || (choice == 4 && days->is_on)) {
        site_rig_sim("%splug 1", (days->is_plugged = !days->is_plugged) ? "" : "un");
    } else if (!days->port_is_open || choice == 5) {
        site_rig_set_port(days->port_is_open = !days->port_is_open);
    } else if (choice == 6) {
        unwatched = 1 + draw(days, 90);
        site_rig.clock_shift += MINUTES(unwatched);
    } else if (choice < 9) {
        unwatched = draw(days, 90);
        storage_rig_restart(choice == 7 ? BRIDGE_STOPS : BRIDGE_IS_KILLED, MINUTES(unwatched));
        if (choice != 7) {
            allow_for_kill(days, minute);
        }
    }
    if (minute + unwatched < MINUTE_COUNT) {
        days->margins[minute + unwatched] = 15;
    }
    return unwatched;
}

static void check_range(const struct days *days, usec_t began, int first, int end)
{
    int seconds[3] = {0};
    int margin = 2;
    for (int minute = first; minute < end; minute++) {
        seconds[days->minutes[minute]] += 60;
        margin += days->margins[minute];
    }
    struct reported_hours hours =
        storage_rig_report("a/001", began + MINUTES(first), began + MINUTES(end));
    assert_near(hours.on, seconds[IS_ON], margin);
    assert_near(hours.off, seconds[IS_OFF], margin);
}

TEST(random_days_add_up_to_what_the_display_did)
{
    for (uint32_t seed = 1; seed <= (getenv("SICP2MQTT_SOAK") ? 6U : 1U); seed++) {
        static struct days days;
        days =
            (struct days){.random = seed, .is_on = true, .is_plugged = true, .port_is_open = true};
        if (seed > 1) {
            storage_rig_stop(NULL);
        }
        usec_t began = start("1=dk-ts", DK_TS);
        for (int minute = 0; minute < MINUTE_COUNT; minute++) {
            minute += draw(&days, 20) ? 0 : do_something(&days, minute);
            if (minute < MINUTE_COUNT && days.is_plugged && days.port_is_open) {
                days.minutes[minute] = days.is_on ? IS_ON : IS_OFF;
            }
            site_rig_run(SECONDS(60));
        }
        for (int hour = 0; hour < MINUTE_COUNT / 60; hour++) {
            check_range(&days, began, 60 * hour, 60 * hour + 60);
        }
        check_range(&days, began, 0, MINUTE_COUNT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_STORAGE(any_range_is_right_to_a_few_seconds),
        ON_STORAGE(time_that_nobody_watched_is_unknown_even_for_a_display_that_was_off),
        ON_STORAGE(a_model_that_cannot_read_power_has_assumed_hours_from_its_first_command),
        ON_STORAGE(a_clock_that_jumps_forward_skips_time_and_one_that_jumps_back_counts_none_twice),
        ON_STORAGE(what_happens_before_the_clock_is_set_is_dated_afterwards),
        ON_STORAGE(usage_never_goes_back_not_even_after_a_kill),
        ON_STORAGE(a_display_that_flaps_gets_few_periods_and_right_totals),
        ON_STORAGE(random_days_add_up_to_what_the_display_did),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
