/*
 * SQL statements without an `if` after each. The first failure is kept in the struct, and makes all
 * later calls do nothing. So a caller runs its statements, and then looks at `code` once.
 */
#ifndef SICP2MQTT_STORAGE_DATABASE_SQL_H
#define SICP2MQTT_STORAGE_DATABASE_SQL_H

#include "util/common.h"

#include <sqlite3.h>

struct sql {
    sqlite3 *handle;  /* NULL while the file is closed */
    int code;         /* SQLITE_OK, or the primary code of the first failure */
    int system_error; /* the errno behind that failure, or 0 */
    char message[160];
};

/* Notes a result of SQLite's, and returns whether nothing has failed so far. */
bool sql_check(struct sql *sql, int result);

/* Runs statements that have no parameters. */
void sql_run(struct sql *sql, const char *text);

/* Returns the first value of the first row, or 0. */
int64_t sql_number(struct sql *sql, const char *text);

/* Returns NULL after a failure. The functions below, and sqlite3_finalize(), take that. */
sqlite3_stmt *sql_prepare(struct sql *sql, const char *text);

/* These bind a parameter such as ":path", if the statement has it. The text is not copied. */
void sql_bind_number(sqlite3_stmt *statement, const char *name, int64_t number);
void sql_bind_text(sqlite3_stmt *statement, const char *name, const char *text);

/* Returns true for each row. After the last, the statement is ready to run again. */
bool sql_next(struct sql *sql, sqlite3_stmt *statement);

/* Runs the statement to its end, and returns the first value of its first row, or 0. */
int64_t sql_finish(struct sql *sql, sqlite3_stmt *statement);

/* The column's text, or NULL. It lasts until the next row. */
const char *sql_text(sqlite3_stmt *statement, int column);

#endif
