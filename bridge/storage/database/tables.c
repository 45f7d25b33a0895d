#include "tables.h"

#define MAX_DEVICES 30000 /* more than a site takes */

void tables_load(struct sql *sql, struct rows *rows)
{
    size_t count = (size_t)usec_min(sql_number(sql, "SELECT count(*) FROM devices"), MAX_DEVICES);
    sqlite3_stmt *select =
        sql_prepare(sql, "SELECT path, coalesce(seconds_on, -1), json FROM devices"
                         " LEFT JOIN snapshots ON device = id WHERE json NOT NULL OR forgotten"
                         " ORDER BY path != 'bridge', path NOT GLOB 'group/*', path");
    rows->devices = arena_new(&rows->arena, count, sizeof *rows->devices);
    while (rows->device_count < count && sql_next(sql, select)) {
        struct device_row *row = &rows->devices[rows->device_count++];
        const char *snapshot = sql_text(select, 2);
        text_format(row->path, sizeof row->path, "%s", sql_text(select, 0));
        row->seconds_on = usec_min(sqlite3_column_int64(select, 1), UINT32_MAX);
        row->snapshot = snapshot ? arena_copy_string(&rows->arena, snapshot) : NULL;
    }
    sqlite3_finalize(select);
}

/* ---- Saving ---- */

enum statement {
    ADD_DEVICE,
    SET_TOTAL,
    DESCRIBE,
    SET_SNAPSHOT,
    DROP_SNAPSHOT,
    ADD_PROPERTY,
    ADD_EVENT,
    SET_PERIOD,
    STATEMENT_COUNT,
};

#define DEVICE "(SELECT id FROM devices WHERE path = :path)"

static const char *const texts[STATEMENT_COUNT] = {
    [ADD_DEVICE] = "INSERT OR IGNORE INTO devices (path) VALUES (:path)",
    [SET_TOTAL] = "UPDATE devices SET seconds_on = nullif(:seconds_on, -1) WHERE path = :path",
    [DESCRIBE] = "UPDATE devices SET name = coalesce(:name, name), forgotten ="
                 " CASE WHEN :json IS NULL THEN coalesce(forgotten, :now) END WHERE path = :path",
    [SET_SNAPSHOT] = "INSERT INTO snapshots VALUES (" DEVICE ", :json)"
                     " ON CONFLICT (device) DO UPDATE SET json = :json WHERE json != :json",
    [DROP_SNAPSHOT] = "DELETE FROM snapshots WHERE device = " DEVICE,
    [ADD_PROPERTY] = "INSERT OR IGNORE INTO properties (name) VALUES (:what)",
    [ADD_EVENT] = "INSERT INTO events VALUES (:time, " DEVICE ","
                  " (SELECT id FROM properties WHERE name = :what), :old, :new, :cause)"
                  " ON CONFLICT (time) DO NOTHING",
    /* A period grows until it ends. A shorter one is another, after the clock was set back. */
    [SET_PERIOD] = "INSERT INTO periods VALUES (:start, " DEVICE ", :length, :on, :off,"
                   " :with_problem, :problems, :assumed) ON CONFLICT (start, device) DO UPDATE SET"
                   " length = :length, seconds_on = :on, seconds_off = :off,"
                   " seconds_with_problem = :with_problem, problems = :problems,"
                   " assumed = :assumed WHERE length <= :length",
};

struct saving {
    struct sql *sql;
    sqlite3_stmt *statements[STATEMENT_COUNT];
};

/* Returns the statement, with the path bound. */
static sqlite3_stmt *statement_for(struct saving *saving, enum statement which, const char *path)
{
    if (!saving->statements[which]) {
        saving->statements[which] = sql_prepare(saving->sql, texts[which]);
    }
    sql_bind_text(saving->statements[which], ":path", path);
    return saving->statements[which];
}

static void add_device(struct saving *saving, const char *path)
{
    sql_finish(saving->sql, statement_for(saving, ADD_DEVICE, path));
}

static void save_device(struct saving *saving, const struct device_row *row, usec_t time)
{
    const enum statement steps[] = {ADD_DEVICE, SET_TOTAL, DESCRIBE,
                                    row->snapshot ? SET_SNAPSHOT : DROP_SNAPSHOT};
    for (size_t i = 0; i < COUNT_OF(steps) && (row->is_described || steps[i] != DESCRIBE); i++) {
        sqlite3_stmt *statement = statement_for(saving, steps[i], row->path);
        sql_bind_number(statement, ":seconds_on", row->seconds_on);
        sql_bind_number(statement, ":now", usec_max(time / SECONDS(1), 1));
        sql_bind_text(statement, ":name", row->name);
        sql_bind_text(statement, ":json", row->snapshot);
        sql_finish(saving->sql, statement);
    }
}

static void bind_value(sqlite3_stmt *statement, const char *name, const struct event_value *value)
{
    if (value->type == EVENT_NUMBER) {
        sql_bind_number(statement, name, value->number);
    } else {
        sql_bind_text(statement, name, value->type == EVENT_TEXT ? value->text : NULL);
    }
}

/* The time is the event's key, so it moves on to the first free microsecond, which is returned. */
static usec_t save_event(struct saving *saving, const struct event_row *row, usec_t time)
{
    add_device(saving, row->path);
    sqlite3_stmt *add_property = statement_for(saving, ADD_PROPERTY, NULL);
    sql_bind_text(add_property, ":what", row->what);
    sql_finish(saving->sql, add_property);
    sqlite3_stmt *add = statement_for(saving, ADD_EVENT, row->path);
    sql_bind_text(add, ":what", row->what);
    sql_bind_text(add, ":cause", row->cause);
    bind_value(add, ":old", &row->from);
    bind_value(add, ":new", &row->to);
    for (;; time++) {
        sql_bind_number(add, ":time", time);
        sql_finish(saving->sql, add);
        if (saving->sql->code != SQLITE_OK || sqlite3_changes(saving->sql->handle)) {
            return time;
        }
    }
}

static void save_period(struct saving *saving, const struct period_row *row)
{
    add_device(saving, row->path);
    sqlite3_stmt *set = statement_for(saving, SET_PERIOD, row->path);
    sql_bind_number(set, ":start", row->start);
    sql_bind_number(set, ":length", row->length);
    sql_bind_number(set, ":on", row->on);
    sql_bind_number(set, ":off", row->off);
    sql_bind_number(set, ":with_problem", row->with_problem);
    sql_bind_number(set, ":problems", row->problems);
    sql_bind_number(set, ":assumed", row->is_assumed);
    sql_finish(saving->sql, set);
}

void tables_save(struct sql *sql, const struct rows *rows)
{
    struct saving saving = {.sql = sql};
    sql_run(sql, "BEGIN IMMEDIATE");
    for (size_t i = 0; i < rows->device_count; i++) {
        save_device(&saving, &rows->devices[i], rows->time);
    }
    usec_t key = 0;
    for (size_t i = 0; i < rows->event_count; i++) {
        const struct event_row *row = &rows->events[i];
        key = save_event(&saving, row, i && row->time == row[-1].time ? key + 1 : row->time);
    }
    for (size_t i = 0; i < rows->period_count; i++) {
        save_period(&saving, &rows->periods[i]);
    }
    for (size_t i = 0; i < STATEMENT_COUNT; i++) {
        sqlite3_finalize(saving.statements[i]);
    }
    sql_run(sql, "COMMIT");
}
