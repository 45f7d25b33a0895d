/*
 * Locks between processes, on bytes of the file that SQLite's own locks leave alone. They belong to
 * the descriptor, so they end with the process, and leave nothing to clear after a kill.
 */
#ifndef SICP2MQTT_STORAGE_DATABASE_LOCKS_H
#define SICP2MQTT_STORAGE_DATABASE_LOCKS_H

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>

enum lock_byte {
    LOCK_BRIDGE,     /* held by the one bridge that uses the file */
    LOCK_CHECKPOINT, /* held while the log is copied into the file, or a backup is being marked */
};

/* Returns false if another holds the lock. A file system without locks cannot tell, so that passes.
 */
static inline bool lock_take(int descriptor, enum lock_byte byte, bool waits)
{
    struct flock lock = {.l_type = F_WRLCK, .l_start = byte, .l_len = 1};
    return fcntl(descriptor, waits ? F_OFD_SETLKW : F_OFD_SETLK, &lock) == 0 ||
           (errno != EAGAIN && errno != EACCES);
}

static inline void lock_release(int descriptor, enum lock_byte byte)
{
    fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK, .l_start = byte, .l_len = 1});
}

#endif
