#include "prune.h"

#include "rows.h"

/* A display that flaps thus pushes out only its own history. That is 50 a day for 400 days. */
#define MAX_EVENTS_PER_DEVICE 20000

/* Reports are wanted for longer than events may be, and hours take little room. */
#define SHORTEST_HOURS DAYS(400)

static int64_t run(struct sql *sql, const char *text, usec_t time, usec_t age)
{
    sqlite3_stmt *statement = sql_prepare(sql, text);
    sql_bind_number(statement, ":oldest", (time - age) / SECONDS(1));
    sql_bind_number(statement, ":halfway", (time - age / 2) / SECONDS(1));
    sql_bind_number(statement, ":longest", PERIOD_MAX_LENGTH);
    sql_bind_number(statement, ":most", MAX_EVENTS_PER_DEVICE);
    int64_t number = sql_finish(sql, statement);
    sqlite3_finalize(statement);
    return number;
}

/*
 * A clock that has jumped years ahead would make everything look old. So nothing is deleted for its
 * age unless the bridge has also run at least half that age ago, and then only a day's rows at
 * once.
 */
static bool is_age_real(struct sql *sql, usec_t time, usec_t age)
{
    return run(sql,
               "SELECT 1 FROM periods WHERE start BETWEEN :oldest - :longest AND :halfway LIMIT 1",
               time, age);
}

void prune(struct sql *sql, usec_t time, usec_t history)
{
    usec_t hours_age = usec_max(history, SHORTEST_HOURS);
    sql_run(sql, "BEGIN IMMEDIATE");
    run(sql,
        "DELETE FROM events WHERE time IN (SELECT time FROM devices CROSS JOIN events"
        " ON device = id AND time <= (SELECT time FROM events WHERE device = id"
        " ORDER BY time DESC LIMIT 1 OFFSET :most))",
        time, history);
    if (is_age_real(sql, time, history)) {
        run(sql,
            "DELETE FROM events"
            " WHERE time < 1000000 * min(:oldest, (SELECT min(time) FROM events) / 1000000 + "
            "86400)",
            time, history);
    }
    if (is_age_real(sql, time, hours_age)) {
        run(sql,
            "DELETE FROM periods"
            " WHERE start < min(:oldest - :longest, (SELECT min(start) FROM periods) + 86400)",
            time, hours_age);
        run(sql,
            "DELETE FROM devices WHERE forgotten < :oldest"
            " AND NOT EXISTS (SELECT 1 FROM events WHERE device = id)"
            " AND NOT EXISTS (SELECT 1 FROM periods WHERE device = id)",
            time, hours_age);
    }
    sql_run(sql, "COMMIT");
}
