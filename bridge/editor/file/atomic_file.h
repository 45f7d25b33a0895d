/* The file on its disk. Whenever a save ends, and however, the path has the old file or the new. */
#ifndef SICP2MQTT_EDITOR_FILE_ATOMIC_FILE_H
#define SICP2MQTT_EDITOR_FILE_ATOMIC_FILE_H

#include "editor/editor.h"
#include "encoding.h"

#include <sys/stat.h>

#define ATOMIC_FILE_STALE "the file has changed meanwhile; read it again, and repeat your change"

struct atomic_file {
    const char *path; /* with symbolic links followed, so that they stay; NULL if there is none */
    bool exists;
    struct stat status; /* zeroed unless it does */
    struct bytes bytes;
};

/* `path` may be NULL. A file that does not exist is empty. */
bool atomic_file_read(struct arena *arena, const char *path, struct atomic_file *old,
                      struct error *error);

/* If not, the error says what to mount or permit. */
bool atomic_file_is_writable(const struct atomic_file *old, struct error *error);

/*
 * Replaces the file by `bytes`, unless it has changed since it was read, and puts `last_good`
 * beside it, unless that has no data. Both get its mode, and its owner if that is permitted.
 */
enum editor_outcome atomic_file_write(const struct atomic_file *old, struct bytes bytes,
                                      struct bytes last_good, struct error *error);

#endif
