/* Reads and replaces the file. Even if a save is killed, the path has the old file or the new. */
#ifndef SICP2MQTT_EDITOR_FILE_ATOMIC_FILE_H
#define SICP2MQTT_EDITOR_FILE_ATOMIC_FILE_H

#include "editor/editor.h"
#include "encoding.h"

#include <sys/stat.h>

#define ATOMIC_FILE_STALE "the file has changed meanwhile; read it again, and repeat your change"

struct atomic_file {
    const char *path; /* symbolic links are followed, to keep them; NULL without a file */
    bool exists;
    struct stat status; /* zeroed unless the file exists */
    struct bytes bytes;
};

/* `path` may be NULL. A file that does not exist is read as empty. */
bool atomic_file_read(struct arena *arena, const char *path, struct atomic_file *file,
                      struct error *error);

/* If the file is not writable, the error says what to mount or permit. */
bool atomic_file_is_writable(const struct atomic_file *file, struct error *error);

/*
 * Replaces the file by `bytes`, unless the file has changed since it was read. If `last_good` has
 * data, it is written to PATH.bak. Both files get the old file's mode, and its owner if permitted.
 */
enum editor_outcome atomic_file_write(const struct atomic_file *file, struct bytes bytes,
                                      struct bytes last_good, struct error *error);

#endif
