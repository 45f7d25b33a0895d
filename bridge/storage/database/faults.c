#include "faults.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool fault_of_system(struct error *fault, const char *path, int number)
{
    char buffer[128];
    switch (number) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return error_set(fault,
                         "the database %s cannot grow, because its disk is full or a limit is "
                         "reached; free some space there",
                         path);
    case EROFS:
        return error_set(fault,
                         "the database %s is on a read-only disk; mount that writable, or name "
                         "another file in storage.file. A worn SD card turns read-only by itself",
                         path);
    case EACCES:
    case EPERM:
        return error_set(fault,
                         "the database %s cannot be written; let user %u write it and its "
                         "folder, or name another file in storage.file",
                         path, geteuid());
    case ENOENT:
    case ENOTDIR:
        return error_set(fault,
                         "the folder of the database %s does not exist; make it, or name another "
                         "file in storage.file",
                         path);
    case EISDIR:
    case ENODEV:
        return error_set(fault,
                         "the database %s is a folder or a device; name a plain file in "
                         "storage.file. In a container, mount the folder that the file is in",
                         path);
    default:
        return error_set(fault,
                         "the database %s does not work: %s; check its disk, which must be a local "
                         "one",
                         path, strerror_r(number, buffer, sizeof buffer));
    }
}

bool fault_of_sql(struct error *fault, const char *path, const struct sql *sql)
{
    switch (sql->code) {
    case SQLITE_FULL:
        return fault_of_system(fault, path, ENOSPC);
    case SQLITE_READONLY:
    case SQLITE_PERM:
        return fault_of_system(fault, path, sql->system_error == EROFS ? EROFS : EACCES);
    case SQLITE_CANTOPEN:
    case SQLITE_IOERR:
    case SQLITE_PROTOCOL:
        return fault_of_system(fault, path, sql->system_error ? sql->system_error : EIO);
    case SQLITE_BUSY:
        return error_set(fault,
                         "another program keeps the database %s locked; close that program, or "
                         "let it open the file read-only",
                         path);
    default:
        return error_set(fault,
                         "the database %s does not work: %s; restore it from a backup, or move it "
                         "away so that a new one is made",
                         path, sql->message);
    }
}

bool fault_of_schema(struct error *fault, const char *path, enum schema_state state)
{
    if (state == SCHEMA_IS_NEWER) {
        return error_set(fault,
                         "the database %s is from a newer release, and is left as it is; upgrade "
                         "sicp2mqtt again, or name another file in storage.file",
                         path);
    }
    return error_set(fault,
                     "%s is another program's database, and is left as it is; name another file "
                     "in storage.file",
                     path);
}
