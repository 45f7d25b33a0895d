/* Reading a whole file, of a limited size. */
#include "config/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool fail_to_read(const char *path, int cause, struct error *error)
{
    return error_set(error, "cannot read %s: %s; check the path and its permissions%s", path,
                     strerror(cause),
                     cause == EISDIR ? " (Docker makes a directory for a missing file)" : "");
}

bool file_read(const char *path, struct text *bytes, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return fail_to_read(path, errno, error);
    }
    char block[4096];
    size_t count = 0;
    do {
        count = fread(block, 1, sizeof block, file);
        text_append_bytes(bytes, block, count);
    } while (count && bytes->length <= FILE_MAX_SIZE);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (bytes->length > FILE_MAX_SIZE) {
        return error_set(error, "%s is larger than the limit of 1 MB; is it the right file?", path);
    }
    return !cause || fail_to_read(path, cause, error);
}

bool file_read_while_running(const char *path, struct text *bytes, struct error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)) {
        return error_set(error,
                         "%s is a pipe, which can be read only at start; restart the bridge, and "
                         "give it a file if it is to reload or save",
                         path);
    }
    return file_read(path, bytes, error);
}
