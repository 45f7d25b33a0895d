#include "checkpoint.h"

#include "faults.h"
#include "locks.h"
#include "storage/backup.h"

#include <sys/stat.h>
#include <unistd.h>

/* Less than the bridge's own, since a checkpoint keeps the bridge from writing while it waits. */
#define BUSY_TIMEOUT_MS 2000

/* A mark names its file, so that a restored copy does not count as being backed up. */
static int64_t run_on_marks(struct sql *sql, int descriptor, const char *text)
{
    struct stat status = {0};
    fstat(descriptor, &status);
    sqlite3_stmt *statement = sql_prepare(sql, text);
    sql_bind_number(statement, ":inode", (int64_t)status.st_ino);
    int64_t number = sql_finish(sql, statement);
    sqlite3_finalize(statement);
    return number;
}

static bool is_backup_running(sqlite3 *handle, int descriptor)
{
    return run_on_marks(&(struct sql){.handle = handle}, descriptor,
                        "SELECT count(*) FROM backups WHERE inode = :inode"
                        " AND abs(strftime('%s', 'now') - began) < 6 * 3600");
}

bool checkpoint_unless_backup(const struct sql *sql, int descriptor)
{
    if (!lock_take(descriptor, LOCK_CHECKPOINT, false)) {
        return false;
    }
    bool may_change = !is_backup_running(sql->handle, descriptor);
    if (may_change) {
        sqlite3_wal_checkpoint_v2(sql->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    }
    lock_release(descriptor, LOCK_CHECKPOINT);
    return may_change;
}

static bool mark(struct sql *sql, const char *path, int descriptor, bool is_running,
                 struct error *error)
{
    sql_check(sql, sqlite3_open_v2(path, &sql->handle, SQLITE_OPEN_READWRITE, NULL));
    sqlite3_busy_timeout(sql->handle, BUSY_TIMEOUT_MS);
    enum schema_state state = schema_examine(sql);
    if (sql->code == SQLITE_OK && state != SCHEMA_IS_USABLE) {
        return fault_of_schema(error, path, state);
    }
    sql_run(sql, "DELETE FROM backups");
    bool was_blocked = is_running && sql_number(sql, "PRAGMA wal_checkpoint(TRUNCATE)");
    if (is_running) {
        run_on_marks(sql, descriptor, "INSERT INTO backups VALUES (strftime('%s', 'now'), :inode)");
    }
    if (sql->code != SQLITE_OK) {
        return fault_of_sql(error, path, sql);
    }
    return !was_blocked ||
           error_set(error,
                     "%s is not whole by itself, because another program is reading it; close that "
                     "program and begin again, or copy the -wal file too",
                     path);
}

bool storage_mark_backup(const char *path, bool is_running, struct error *error)
{
    int descriptor = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return errno == ENOENT ? error_set(error, "there is no database at %s yet", path)
                               : fault_of_system(error, path, errno);
    }
    struct sql sql = {0};
    lock_take(descriptor, LOCK_CHECKPOINT, true);
    bool ok = mark(&sql, path, descriptor, is_running, error);
    sqlite3_close(sql.handle);
    close(descriptor);
    return ok;
}
