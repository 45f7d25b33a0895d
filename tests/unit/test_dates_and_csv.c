/* Reading dates, placing them in a zone, and writing text that a spreadsheet leaves alone. */
#include "rig.h"
#include "util/clock.h"
#include "util/csv.h"

#include <time.h>

#define CHRISTMAS_EVE SECONDS(1798070400) /* 2026-12-24T00:00:00Z */

TEST(dates_and_times_are_read_in_rfc_3339_and_without_what_may_be_left_out)
{
    static const struct {
        const char *text;
        unsigned form;
        usec_t after_midnight;
    } cases[] = {{"2026-12-24", WRITTEN_DATE, 0},
                 {"2026-12-24T18:30", WRITTEN_LOCAL_TIME, SECONDS(66600)},
                 {"2026-12-24 24:00:00", WRITTEN_LOCAL_TIME, DAYS(1)},
                 {"2026-12-24T18:30:05.25Z", WRITTEN_INSTANT, MILLISECONDS(66605250)},
                 {"2026-12-24T01:00:00+01:00", WRITTEN_INSTANT, 0},
                 {"2026-12-24T05:45:00 05:45", WRITTEN_INSTANT, 0},
                 {"2026-12-24T00:00-03:30", WRITTEN_INSTANT, SECONDS(12600)}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct written_time time;
        assert_true(date_time_parse(cases[i].text, &time));
        assert_int_equal(time.form, cases[i].form);
        assert_int_equal(time.since_epoch - CHRISTMAS_EVE, cases[i].after_midnight);
    }
}

TEST(a_day_that_does_not_exist_and_any_other_spelling_are_refused)
{
    static const char *const texts[] = {"",
                                        "today",
                                        "2026-02-29",
                                        "2026-13-01",
                                        "2026-00-10",
                                        "2026-12-00",
                                        "2026-12-4",
                                        "24.12.2026",
                                        "1969-12-31",
                                        "1798070400",
                                        "2026-12-24T",
                                        "2026-12-24T25:00",
                                        "2026-12-24T24:01",
                                        "2026-12-24T18:30:60",
                                        "2026-12-24T18:30:00.",
                                        "2026-12-24T18:30+1",
                                        "2026-12-24T18:30Zx"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct written_time time;
        if (date_time_parse(texts[i], &time)) {
            fail_msg("\"%s\" is taken", texts[i]);
        }
    }
}

TEST(a_skipped_time_is_the_end_of_the_gap_and_a_repeated_one_is_the_first)
{
    static const char berlin[] = "CET-1CEST,M3.5.0,M10.5.0/3";
    static const char havana[] = "CST5CDT,M3.2.0/0,M11.1.0/1"; /* which changes at midnight */
    static const struct {
        const char *zone;
        const char *local;
        const char *instant;
    } cases[] = {{berlin, "2026-03-29T01:59", "2026-03-29T01:59:00+01:00"},
                 {berlin, "2026-03-29T02:30:10", "2026-03-29T03:00:00+02:00"},
                 {berlin, "2026-03-30", "2026-03-30T00:00:00+02:00"},
                 {berlin, "2026-10-25T02:30", "2026-10-25T02:30:00+02:00"},
                 {berlin, "2026-10-25T03:00", "2026-10-25T03:00:00+01:00"},
                 {havana, "2026-03-08", "2026-03-08T01:00:00-04:00"},
                 {havana, "2026-11-01", "2026-11-01T00:00:00-04:00"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct written_time time;
        setenv("TZ", cases[i].zone, true);
        tzset();
        assert_true(date_time_parse(cases[i].local, &time));
        assert_string_equal(
            date_time_format(clock_in_zone(clock_from_local(time.since_epoch))).text,
            cases[i].instant);
    }
}

static void assert_row(enum csv_dialect dialect, const char *name, const char *expected)
{
    static const char *const columns[] = {"name", "none", "hours", NULL};
    struct text csv = {0};
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "name", name);
    cJSON_AddNumberToObject(object, "hours", 8760.0003);
    csv_append_row(&csv, dialect, columns, object);
    assert_string_equal(csv.data, expected);
    cJSON_Delete(object);
    free(csv.data);
}

TEST(text_that_looks_like_a_formula_a_number_or_a_date_stays_text)
{
    static const char *const marked[] = {"=1+1",  "+49 hall", "-x",   "@SUM(A1)", " =A1",
                                         "007",   "1-2",      "3/4",  "1E5",      "5 %",
                                         "May 3", "1-Sep",    "7 PM", "TRUE"};
    static const char *const plain[] = {"Café 3", "lobby/001", "3rd floor", "May",
                                        "HDMI1",  "a=b",       ""};
    char expected[64];
    for (size_t i = 0; i < COUNT_OF(marked); i++) {
        text_format(expected, sizeof expected, "\"'%s\",,8760.0003\r\n", marked[i]);
        assert_row(CSV_DECIMAL_POINT, marked[i], expected);
    }
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        text_format(expected, sizeof expected, "\"%s\",,8760.0003\r\n", plain[i]);
        assert_row(CSV_DECIMAL_POINT, plain[i], expected);
    }
    assert_row(CSV_DECIMAL_COMMA, "3. März", "\"'3. März\";;8760,0003\r\n");
    assert_row(CSV_DECIMAL_COMMA, "WAHR", "\"'WAHR\";;8760,0003\r\n");
    assert_row(CSV_DECIMAL_COMMA, "a;\"b\". c", "\"a;\"\"b\"\". c\";;8760,0003\r\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dates_and_times_are_read_in_rfc_3339_and_without_what_may_be_left_out),
        cmocka_unit_test(a_day_that_does_not_exist_and_any_other_spelling_are_refused),
        cmocka_unit_test(a_skipped_time_is_the_end_of_the_gap_and_a_repeated_one_is_the_first),
        cmocka_unit_test(text_that_looks_like_a_formula_a_number_or_a_date_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
