#include "report.h"

#include "answer.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

#define PARTS_OF_AN_HOUR 10000 /* four decimals tell seconds apart */

struct display_sum {
    int64_t id; /* in the table of devices, or 0 */
    struct report_display display;
    bool is_listed;
    int64_t counted_until;
    double on; /* in seconds */
    double off;
    double with_problem;
    int problems;
};

struct report {
    int64_t from; /* in seconds */
    int64_t to;
    struct arena arena;
    struct display_sum *sums; /* by path */
    size_t count;
    struct display_sum **by_id;
};

/* ---- The displays ---- */

static int compare_paths(const void *a, const void *b)
{
    return strcmp(((const struct display_sum *)a)->display.path,
                  ((const struct display_sum *)b)->display.path);
}

static int compare_ids(const void *a, const void *b)
{
    int64_t first = (*(struct display_sum *const *)a)->id;
    int64_t second = (*(struct display_sum *const *)b)->id;
    return (first > second) - (first < second);
}

static struct display_sum *find_path(const struct report *report, size_t count, const char *path)
{
    return bsearch(&(struct display_sum){.display.path = path}, report->sums, count,
                   sizeof *report->sums, compare_paths);
}

static struct display_sum *find_id(const struct report *report, int64_t id)
{
    const struct display_sum *key = &(struct display_sum){.id = id};
    struct display_sum **found =
        bsearch(&key, report->by_id, report->count, sizeof(struct display_sum *), compare_ids);
    return found ? *found : NULL;
}

static void list_displays(struct report *report, struct sql *sql,
                          const struct report_display *displays, size_t display_count)
{
    size_t room = display_count + (size_t)sql_number(sql, "SELECT count(*) FROM devices");
    report->sums = arena_new(&report->arena, room, sizeof *report->sums);
    report->by_id = arena_new(&report->arena, room, sizeof(struct display_sum *));
    sqlite3_stmt *select =
        sql_prepare(sql, "SELECT id, path, coalesce(name, path) FROM devices ORDER BY path");
    while (report->count < room - display_count && sql_next(sql, select)) {
        report->sums[report->count++] = (struct display_sum){
            .id = sqlite3_column_int64(select, 0),
            .display = {.path = arena_copy_string(&report->arena, sql_text(select, 1)),
                        .name = arena_copy_string(&report->arena, sql_text(select, 2))}};
    }
    sqlite3_finalize(select);
    size_t stored = report->count;
    for (size_t i = 0; i < display_count; i++) {
        struct display_sum *sum = find_path(report, stored, displays[i].path);
        sum = sum ? sum : &report->sums[report->count++];
        sum->display = displays[i];
        sum->is_listed = true;
    }
    qsort(report->sums, report->count, sizeof *report->sums, compare_paths);
    for (size_t i = 0; i < report->count; i++) {
        report->by_id[i] = &report->sums[i];
    }
    qsort(report->by_id, report->count, sizeof(struct display_sum *), compare_ids);
}

/* ---- Adding up ---- */

/*
 * A display's periods must come in the order of their starts. They overlap if the clock was set
 * back, and then each second counts once. A period that is cut counts in proportion.
 */
static void add_period(const struct report *report, struct display_sum *sum,
                       const struct period_row *period)
{
    int64_t start = sum ? usec_max(usec_max(period->start, sum->counted_until), report->from) : 0;
    int64_t end = usec_min(period->start + period->length, report->to);
    if (!sum || start >= end) {
        return;
    }
    double share = (double)(end - start) / period->length;
    sum->on += share * period->on;
    sum->off += share * period->off;
    sum->with_problem += share * period->with_problem;
    sum->problems += start == period->start ? period->problems : 0;
    sum->display.is_assumed |= period->is_assumed;
    sum->is_listed = true;
    sum->counted_until = end;
}

static int compare_starts(const void *a, const void *b)
{
    int64_t first = ((const struct period_row *)a)->start;
    int64_t second = ((const struct period_row *)b)->start;
    return (first > second) - (first < second);
}

/* An unstored period goes ahead of its own shorter copy in the file, which then adds nothing. */
static void add_periods(const struct report *report, struct sql *sql, struct rows *unstored)
{
    qsort(unstored->periods, unstored->period_count, sizeof *unstored->periods, compare_starts);
    const struct period_row *next = unstored->periods;
    const struct period_row *end = next + unstored->period_count;
    sqlite3_stmt *select = sql_prepare(
        sql,
        "SELECT start, device, length, seconds_on, seconds_off, seconds_with_problem, problems,"
        " assumed FROM periods WHERE start >= :from AND start < :to ORDER BY start");
    sql_bind_number(select, ":from", report->from - PERIOD_MAX_LENGTH);
    sql_bind_number(select, ":to", report->to);
    for (bool has_row = true; has_row;) {
        has_row = sql_next(sql, select);
        int64_t start = has_row ? sqlite3_column_int64(select, 0) : INT64_MAX;
        for (; next < end && next->start <= start; next++) {
            add_period(report, find_path(report, report->count, next->path), next);
        }
        if (has_row) {
            add_period(report, find_id(report, sqlite3_column_int64(select, 1)),
                       &(struct period_row){.start = start,
                                            .length = sqlite3_column_int(select, 2),
                                            .on = sqlite3_column_int(select, 3),
                                            .off = sqlite3_column_int(select, 4),
                                            .with_problem = sqlite3_column_int(select, 5),
                                            .problems = sqlite3_column_int(select, 6),
                                            .is_assumed = sqlite3_column_int(select, 7)});
        }
    }
    sqlite3_finalize(select);
}

/* ---- The answer ---- */

static int64_t parts_of(double seconds)
{
    return (int64_t)(seconds * PARTS_OF_AN_HOUR / 3600 + 0.5);
}

static void add_hours(cJSON *object, const char *key, int64_t parts)
{
    cJSON_AddNumberToObject(object, key, (double)parts / PARTS_OF_AN_HOUR);
}

/* The running sums are rounded, and not the terms, so that the three add up to the whole. */
static cJSON *describe(const struct report *report, const struct display_sum *sum)
{
    int64_t on = parts_of(sum->on);
    int64_t whole = parts_of((double)(report->to - report->from));
    int64_t known = usec_min(parts_of(sum->on + sum->off), whole);
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "path", sum->display.path);
    cJSON_AddStringToObject(object, "name", sum->display.name);
    add_hours(object, "hours_on", on);
    add_hours(object, "hours_off", known - on);
    add_hours(object, "hours_unknown", whole - known);
    add_hours(object, "hours_with_problem", parts_of(sum->with_problem));
    cJSON_AddNumberToObject(object, "problems", sum->problems);
    cJSON_AddBoolToObject(object, "assumed", sum->display.is_assumed);
    return object;
}

char *report_read(struct sql *sql, const struct query *query, const struct report_display *displays,
                  size_t display_count, struct rows *unstored)
{
    static const char *const columns[] = {"path",      "name",          "hours_on",
                                          "hours_off", "hours_unknown", "hours_with_problem",
                                          "problems",  "assumed",       NULL};
    struct report report = {.from = query->from / SECONDS(1), .to = query->to / SECONDS(1)};
    list_displays(&report, sql, displays, display_count);
    add_periods(&report, sql, unstored);
    struct list_answer answer = answer_begin(query, "displays", columns);
    for (size_t i = 0; i < report.count; i++) {
        if (report.sums[i].is_listed) {
            answer_add(&answer, describe(&report, &report.sums[i]));
        }
    }
    arena_free(&report.arena);
    cJSON *range = cJSON_CreateObject();
    cJSON_AddStringToObject(range, "from", date_time_format(clock_in_zone(query->from)).text);
    cJSON_AddStringToObject(range, "to", date_time_format(clock_in_zone(query->to)).text);
    return answer_end(&answer, range);
}
