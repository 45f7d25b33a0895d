#include "sql.h"

#include "util/text.h"

#include <errno.h>

bool sql_check(struct sql *sql, int result)
{
    bool has_failed = result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE;
    if (has_failed && sql->code == SQLITE_OK) {
        int last_error = errno; /* SQLite does not keep it for a commit */
        int kept_error = sqlite3_system_errno(sql->handle);
        sql->code = result & 0xff;
        sql->system_error = kept_error ? kept_error : last_error;
        text_format(sql->message, sizeof sql->message, "%s", sqlite3_errmsg(sql->handle));
    }
    return sql->code == SQLITE_OK;
}

void sql_run(struct sql *sql, const char *text)
{
    if (sql->code == SQLITE_OK) {
        sql_check(sql, sqlite3_exec(sql->handle, text, NULL, NULL, NULL));
    }
}

int64_t sql_number(struct sql *sql, const char *text)
{
    sqlite3_stmt *statement = sql_prepare(sql, text);
    int64_t number = sql_finish(sql, statement);
    sqlite3_finalize(statement);
    return number;
}

sqlite3_stmt *sql_prepare(struct sql *sql, const char *text)
{
    sqlite3_stmt *statement = NULL;
    if (sql->code == SQLITE_OK) {
        sql_check(sql, sqlite3_prepare_v2(sql->handle, text, -1, &statement, NULL));
    }
    return statement;
}

void sql_bind_number(sqlite3_stmt *statement, const char *name, int64_t number)
{
    int position = sqlite3_bind_parameter_index(statement, name);
    if (position) {
        sqlite3_bind_int64(statement, position, number);
    }
}

void sql_bind_text(sqlite3_stmt *statement, const char *name, const char *text)
{
    int position = sqlite3_bind_parameter_index(statement, name);
    if (position) {
        sqlite3_bind_text(statement, position, text, -1, SQLITE_STATIC);
    }
}

bool sql_next(struct sql *sql, sqlite3_stmt *statement)
{
    int result = sql->code == SQLITE_OK ? sqlite3_step(statement) : SQLITE_DONE;
    sql_check(sql, result);
    if (result != SQLITE_ROW) {
        sqlite3_reset(statement);
    }
    return result == SQLITE_ROW;
}

int64_t sql_finish(struct sql *sql, sqlite3_stmt *statement)
{
    if (!sql_next(sql, statement)) {
        return 0;
    }
    int64_t number = sqlite3_column_int64(statement, 0);
    while (sql_next(sql, statement)) {
    }
    return number;
}

const char *sql_text(sqlite3_stmt *statement, int column)
{
    return (const char *)sqlite3_column_text(statement, column);
}
