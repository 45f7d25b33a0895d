#include "schema.h"

#include "util/text.h"

#define APPLICATION_ID 0x53494350 /* "SICP" */

/* Step N leads from version N to the next. Add steps, and never change one that was released. */
static const char *const steps[] = {
    "CREATE TABLE devices (id INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, name TEXT,"
    " seconds_on INTEGER, forgotten INTEGER);"
    "CREATE TABLE snapshots (device INTEGER PRIMARY KEY REFERENCES devices, json TEXT NOT NULL);"
    "CREATE TABLE properties (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);"
    "CREATE TABLE events (time INTEGER PRIMARY KEY, device INTEGER NOT NULL REFERENCES devices,"
    " property INTEGER NOT NULL REFERENCES properties, old_value, new_value, cause TEXT NOT NULL);"
    "CREATE INDEX events_by_device ON events (device);"
    "CREATE INDEX events_by_property ON events (property);"
    "CREATE TABLE periods (start INTEGER NOT NULL, device INTEGER NOT NULL REFERENCES devices,"
    " length INTEGER NOT NULL, seconds_on INTEGER NOT NULL, seconds_off INTEGER NOT NULL,"
    " seconds_with_problem INTEGER NOT NULL, problems INTEGER NOT NULL, assumed INTEGER NOT NULL,"
    " PRIMARY KEY (start, device)) WITHOUT ROWID;"
    "CREATE TABLE backups (began INTEGER NOT NULL, inode INTEGER NOT NULL);",
};

enum schema_state schema_examine(struct sql *sql)
{
    int64_t version = sql_number(sql, "PRAGMA user_version");
    int64_t application = sql_number(sql, "PRAGMA application_id");
    if (version > (int64_t)COUNT_OF(steps) && (application == APPLICATION_ID || !application)) {
        return SCHEMA_IS_NEWER;
    }
    bool is_ours = application == APPLICATION_ID && version > 0;
    bool is_empty = !version && !sql_number(sql, "SELECT count(*) FROM sqlite_master");
    return is_ours || is_empty ? SCHEMA_IS_USABLE : SCHEMA_IS_FOREIGN;
}

void schema_migrate(struct sql *sql)
{
    for (size_t step = (size_t)sql_number(sql, "PRAGMA user_version"); step < COUNT_OF(steps);
         step++) {
        char mark[80];
        text_format(mark, sizeof mark, "PRAGMA application_id = %d; PRAGMA user_version = %zu",
                    APPLICATION_ID, step + 1);
        sql_run(sql, "BEGIN IMMEDIATE");
        sql_run(sql, steps[step]);
        sql_run(sql, mark);
        sql_run(sql, "COMMIT");
    }
}
