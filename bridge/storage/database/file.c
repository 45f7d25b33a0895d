#include "file.h"

#include "checkpoint.h"
#include "faults.h"
#include "locks.h"
#include "util/memory.h"
#include "util/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define BUSY_TIMEOUT_MS 3000

/* Checking a larger file would hold up the first writes. Damage there is found when it is read. */
#define LARGEST_CHECKED ((off_t)4 * 1024 * 1024)

/* A commit must survive a mains cut, and with a log only FULL waits for the disk each time. */
static const char settings[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                               "PRAGMA journal_size_limit = 2000000; PRAGMA cache_size = -128;"
                               "PRAGMA temp_store = MEMORY";

/* ---- Closing ---- */

/* The descriptor goes last, because closing it ends all of SQLite's locks in this process. */
static void close_file(struct database *database, bool may_change)
{
    sqlite3_db_config(database->sql.handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !may_change, NULL);
    sqlite3_close(database->sql.handle);
    database->sql.handle = NULL;
    close(database->descriptor);
}

void database_close(struct database *database)
{
    if (database->sql.handle) {
        close_file(database, checkpoint_unless_backup(&database->sql, database->descriptor));
    }
}

bool database_is_in_place(struct database *database)
{
    struct stat opened;
    struct stat named;
    if (!database->sql.handle || fstat(database->descriptor, &opened) != 0 ||
        (stat(database->path, &named) == 0 && named.st_ino == opened.st_ino)) {
        return database->sql.handle != NULL;
    }
    /* The log keeps its name, so it must be emptied, or it would be applied to the next file. */
    sqlite3_wal_checkpoint_v2(database->sql.handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    close_file(database, false);
    return false;
}

/* ---- A ruined file ---- */

static bool is_ruined(const struct sql *sql)
{
    return sql->code == SQLITE_CORRUPT || sql->code == SQLITE_NOTADB;
}

static void move_beside(const char *from, const char *to, const char *suffix)
{
    struct arena names = {0};
    rename(arena_format(&names, "%s%s", from, suffix), arena_format(&names, "%s%s", to, suffix));
    arena_free(&names);
}

/* A run sets one file aside at a time, so that a failing disk cannot fill itself with them. */
static void set_aside(struct database *database)
{
    struct error ignored;
    struct text name = {0};
    if (!database_has_no_ruin(database, &ignored)) {
        return;
    }
    for (int number = 1; !name.length || access(name.data, F_OK) == 0; number++) {
        name.length = 0;
        text_append(&name, "%s.ruined-%d", database->path, number);
    }
    if (rename(database->path, name.data) != 0) {
        free(name.data);
        return;
    }
    move_beside(database->path, name.data, "-wal");
    database->set_aside = name.data;
}

bool database_has_no_ruin(struct database *database, struct error *fault)
{
    if (database->set_aside && access(database->set_aside, F_OK) != 0) {
        free(database->set_aside);
        database->set_aside = NULL;
    }
    return !database->set_aside ||
           error_set(
               fault,
               "the database %s was ruined, so the history starts again in a new one. The old "
               "file is now %s; check the disk, and restore a backup if you have one. Move the "
               "old file away, or restart the bridge, to end this problem",
               database->path, database->set_aside);
}

bool database_conclude(struct database *database, struct error *fault)
{
    struct sql *sql = &database->sql;
    if (sql->code == SQLITE_OK) {
        return true;
    }
    fault_of_sql(fault, database->path, sql);
    sqlite3_exec(sql->handle, "ROLLBACK", NULL, NULL, NULL);
    if (is_ruined(sql)) {
        close_file(database, false);
        set_aside(database);
    } else if (sql->code == SQLITE_READONLY || sql->code == SQLITE_CANTOPEN) {
        close_file(database, false); /* SQLite would not notice that the file is writable again */
    } else {
        checkpoint_unless_backup(sql, database->descriptor); /* which lets the log be reused */
    }
    sql->code = SQLITE_OK;
    return false;
}

/* ---- Opening ---- */

static bool take_file(struct database *database, struct stat *status, struct error *fault)
{
    if (fstat(database->descriptor, status) != 0 || !S_ISREG(status->st_mode)) {
        return fault_of_system(fault, database->path, ENODEV);
    }
    return lock_take(database->descriptor, LOCK_BRIDGE, false) ||
           error_set(fault,
                     "another bridge is using the database %s; stop that one, or give each bridge "
                     "its own storage.file",
                     database->path);
}

static int on_commit(void *context, sqlite3 *handle, const char *name, int pages)
{
    (void)handle;
    (void)name;
    ((struct database *)context)->log_pages = pages;
    return SQLITE_OK;
}

static void check_integrity(struct sql *sql)
{
    sqlite3_stmt *check = sql_prepare(sql, "PRAGMA quick_check(1)");
    if (sql_next(sql, check) && !text_equals(sql_text(check, 0), "ok")) {
        sql->code = SQLITE_CORRUPT;
        text_format(sql->message, sizeof sql->message, "%s", sqlite3_errstr(SQLITE_CORRUPT));
    }
    sqlite3_finalize(check);
}

static bool connect_to(struct database *database, off_t size, struct error *fault)
{
    struct sql *sql = &database->sql;
    char *real =
        realpath(database->path, NULL); /* to SQLite, "file:x" and ":memory:" are no paths */
    sql_check(sql, sqlite3_open_v2(real ? real : database->path, &sql->handle,
                                   SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL));
    free(real);
    sqlite3_busy_timeout(sql->handle, BUSY_TIMEOUT_MS);
    sqlite3_wal_hook(sql->handle, on_commit, database); /* in place of automatic checkpoints */
    enum schema_state state = schema_examine(sql);
    if (sql->code == SQLITE_OK && state != SCHEMA_IS_USABLE) {
        close_file(database, true);
        return fault_of_schema(fault, database->path, state);
    }
    sql_run(sql, settings);
    if (size <= LARGEST_CHECKED) {
        check_integrity(sql);
    }
    schema_migrate(sql);
    if (database_conclude(database, fault)) {
        return true;
    }
    database_close(database);
    return false;
}

static enum database_opening open_once(struct database *database, struct error *fault)
{
    struct stat status;
    database->descriptor =
        open(database->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK | O_NOCTTY, 0644);
    if (database->descriptor < 0) {
        int number = errno;
        bool is_denied = number == ENOENT || number == ENOTDIR || number == EACCES ||
                         number == EPERM || number == EROFS;
        fault_of_system(fault, database->path, number);
        return is_denied && access(database->path, F_OK) != 0 ? DATABASE_CANNOT_BE_MADE
                                                              : DATABASE_FAILED;
    }
    if (!take_file(database, &status, fault)) {
        close(database->descriptor);
        return DATABASE_FAILED;
    }
    return connect_to(database, status.st_size, fault) ? DATABASE_OPENED : DATABASE_FAILED;
}

enum database_opening database_open(struct database *database, struct error *fault)
{
    bool had_ruin = database->set_aside;
    enum database_opening opening = open_once(database, fault);
    return database->set_aside && !had_ruin ? open_once(database, fault) : opening;
}
