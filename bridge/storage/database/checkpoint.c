#include "checkpoint.h"

#include "faults.h"
#include "locks.h"
#include "storage/backup.h"

#include <unistd.h>

#define BUSY_TIMEOUT_MS 10000

static bool is_backup_running(sqlite3 *handle)
{
    struct sql own = {.handle = handle};
    return sql_number(&own, "SELECT count(*) FROM backups"
                            " WHERE abs(strftime('%s', 'now') - began) < 6 * 3600");
}

bool checkpoint_unless_backup(const struct sql *sql, int descriptor)
{
    if (!lock_take(descriptor, LOCK_CHECKPOINT, false)) {
        return false;
    }
    bool may_change = !is_backup_running(sql->handle);
    if (may_change) {
        sqlite3_wal_checkpoint_v2(sql->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    }
    lock_release(descriptor, LOCK_CHECKPOINT);
    return may_change;
}

static bool mark(struct sql *sql, const char *path, bool is_running, struct error *error)
{
    sql_check(sql, sqlite3_open_v2(path, &sql->handle, SQLITE_OPEN_READWRITE, NULL));
    sqlite3_busy_timeout(sql->handle, BUSY_TIMEOUT_MS);
    enum schema_state state = schema_examine(sql);
    if (sql->code == SQLITE_OK && state != SCHEMA_IS_USABLE) {
        return fault_of_schema(error, path, state);
    }
    sql_run(sql, "DELETE FROM backups");
    if (is_running) {
        sql_run(sql, "INSERT INTO backups VALUES (strftime('%s', 'now'));"
                     "PRAGMA wal_checkpoint(TRUNCATE)");
    }
    return sql->code == SQLITE_OK || fault_of_sql(error, path, sql);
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
    bool ok = mark(&sql, path, is_running, error);
    sqlite3_close(sql.handle);
    close(descriptor);
    return ok;
}
