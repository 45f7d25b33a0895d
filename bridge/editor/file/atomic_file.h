/* The file on its disk. Whenever a save ends, and however, the path has the old file or the new. */
#ifndef SICP2MQTT_EDITOR_FILE_ATOMIC_FILE_H
#define SICP2MQTT_EDITOR_FILE_ATOMIC_FILE_H

#include "editor/editor.h"
#include "encoding.h"

#include <sys/stat.h>

#define STORE_STALE "the file has changed meanwhile; read it again, and repeat your change"

struct stored {
    const char *path; /* with symbolic links followed, so that they stay; NULL if there is none */
    bool exists;
    struct stat status; /* zeroed unless it does */
    struct bytes bytes;
};

/* `path` may be NULL. A file that does not exist is empty. */
bool store_read(struct arena *arena, const char *path, struct stored *stored, struct error *error);

/* If not, the error says what to mount or permit. */
bool store_is_writable(const struct stored *stored, struct error *error);

/*
 * Replaces the file by `bytes`, unless it has changed since it was read, and puts `last_good`
 * beside it, unless that has no data. Both get its mode, and its owner if that is permitted.
 */
enum editor_outcome store_write(const struct stored *stored, struct bytes bytes,
                                struct bytes last_good, struct error *error);

#endif
