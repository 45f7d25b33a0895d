#include "atomic_file.h"

#include "config/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/xattr.h>
#include <unistd.h>

#define MAX_LINKS 40
#define ACCESS_LIST "system.posix_acl_access"
#define HOW_TO_MOUNT                                                                               \
    "In a container, mount the folder that holds it, without :ro, as in -v "                       \
    "./config:/var/lib/sicp2mqtt. Under systemd, move it to " CONFIG_WRITABLE_PATH

struct path_buffer {
    char text[PATH_MAX];
};

static struct path_buffer folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    struct path_buffer folder = {"."};
    if (slash) {
        text_format(folder.text, sizeof folder.text, "%.*s", (int)(slash - path) + (slash == path),
                    path);
    }
    return folder;
}

static struct path_buffer with_suffix(const char *path, const char *suffix)
{
    struct path_buffer result;
    text_format(result.text, sizeof result.text, "%s%s", path, suffix);
    return result;
}

/* Unlike realpath(), this also follows a link to a file that is yet to be made. */
static const char *follow_links(struct arena *arena, const char *path)
{
    for (int links = 0; links < MAX_LINKS; links++) {
        struct path_buffer target = {""};
        if (readlink(path, target.text, sizeof target.text - 1) <= 0) {
            break;
        }
        path = *target.text == '/'
                   ? arena_copy_string(arena, target.text)
                   : arena_format(arena, "%s/%s", folder_of(path).text, target.text);
    }
    return path;
}

bool atomic_file_read(struct arena *arena, const char *path, struct atomic_file *file,
                      struct error *error)
{
    *file = (struct atomic_file){.path = path ? follow_links(arena, path) : NULL, .bytes = {"", 0}};
    if (!path || (stat(path, &file->status) != 0 && errno == ENOENT)) {
        return true;
    }
    file->exists = true;
    mode_t mode = file->status.st_mode;
    if (mode && !S_ISREG(mode) && !S_ISDIR(mode)) {
        return error_set(error, "%s is a pipe or a device; give the bridge a file", path);
    }
    struct text bytes = {0};
    bool ok = file_read(path, &bytes, error);
    if (ok) {
        file->bytes =
            (struct bytes){arena_copy_bytes(arena, bytes.data, bytes.length), bytes.length};
    }
    free(bytes.data);
    return ok;
}

/* `what` is the file or its folder, and `cause` an errno. */
static bool explain_read_only(const char *what, int cause, struct error *error)
{
    if (cause == EBUSY) {
        return error_set(
            error, "%s is mounted alone, so it cannot be replaced safely. " HOW_TO_MOUNT, what);
    }
    if (cause == EROFS) {
        return error_set(error, "%s is mounted read-only. " HOW_TO_MOUNT, what);
    }
    return error_set(error,
                     "%s is read-only for the bridge (%s); let user %u write the file and its "
                     "folder, with chown and chmod u+w. " HOW_TO_MOUNT,
                     what, strerror(cause), geteuid());
}

/* Before Linux 5.8, statx() does not report such a mount, and only the rename fails. */
static bool is_mounted_alone(const char *path)
{
    struct statx status;
    return statx(AT_FDCWD, path, 0, 0, &status) == 0 &&
           (status.stx_attributes & STATX_ATTR_MOUNT_ROOT);
}

bool atomic_file_is_writable(const struct atomic_file *file, struct error *error)
{
    if (!file->path) {
        return error_set(error, "the bridge was started with --port and has no file to save to; "
                                "name one with --config");
    }
    if (file->exists && is_mounted_alone(file->path)) {
        return explain_read_only(file->path, EBUSY, error);
    }
    if (file->exists && access(file->path, W_OK) != 0) {
        return explain_read_only(file->path, errno, error);
    }
    /* Root could write a file without write bits, but somebody has protected it on purpose. */
    if (file->exists && !(file->status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH))) {
        return explain_read_only(file->path, EACCES, error);
    }
    struct path_buffer folder = folder_of(file->path);
    if (access(folder.text, W_OK | X_OK) == 0) {
        return true;
    }
    if (errno != ENOENT) {
        return explain_read_only(folder.text, errno, error);
    }
    return access(folder_of(folder.text).text, W_OK | X_OK) == 0 ||
           error_set(error,
                     "the folder %s does not exist; make or mount it for user %u, or name a file "
                     "elsewhere with --config",
                     folder.text, geteuid());
}

static bool copy_permissions(int descriptor, const struct atomic_file *file)
{
    const struct stat *old = &file->status;
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return false;
    }
    /* Only root may change the owner; any other user at least tries to keep the group. */
    if ((status.st_uid != old->st_uid || status.st_gid != old->st_gid) &&
        fchown(descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(descriptor, (uid_t)-1, old->st_gid) != 0 && errno != EPERM && errno != EINVAL) {
        return false;
    }
    char list[1024];
    ssize_t length = getxattr(file->path, ACCESS_LIST, list, sizeof list);
    return (status.st_mode == old->st_mode || fchmod(descriptor, old->st_mode & ALLPERMS) == 0) &&
           (length <= 0 || fsetxattr(descriptor, ACCESS_LIST, list, (size_t)length, 0) == 0);
}

static bool write_all(int descriptor, struct bytes bytes)
{
    /* Past this limit, write() would end the process. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && bytes.length > limit.rlim_cur) {
        errno = EFBIG;
        return false;
    }
    for (size_t done = 0; done < bytes.length;) {
        ssize_t count = write(descriptor, bytes.data + done, bytes.length - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* Returns an errno, or 0 once the bytes are on the disk. */
static int write_temporary(const char *path, const struct atomic_file *file, struct bytes bytes)
{
    unlink(path); /* left by a save that was killed */
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0) {
        return errno;
    }
    bool ok = (!file->exists || copy_permissions(descriptor, file)) &&
              write_all(descriptor, bytes) && fsync(descriptor) == 0;
    int cause = ok ? 0 : errno;
    return close(descriptor) != 0 && ok ? errno : cause;
}

static bool is_unchanged(const struct atomic_file *file)
{
    struct stat now = {0};
    const struct stat *then = &file->status;
    return (stat(file->path, &now) == 0) == file->exists && now.st_ino == then->st_ino &&
           now.st_size == then->st_size && now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == then->st_mtim.tv_nsec;
}

/* The file and its backup are written before either is renamed, so a full disk changes neither. */
static int replace(const struct atomic_file *file, struct bytes bytes, struct bytes last_good)
{
    struct path_buffer temporary = with_suffix(file->path, ".saving");
    struct path_buffer backup_temporary = with_suffix(file->path, ".bak.saving");
    int cause = write_temporary(temporary.text, file, bytes);
    if (!cause && last_good.data) {
        cause = write_temporary(backup_temporary.text, file, last_good);
    }
    if (!cause && !is_unchanged(file)) {
        cause = ESTALE;
    }
    if (!cause && ((last_good.data &&
                    rename(backup_temporary.text, with_suffix(file->path, ".bak").text) != 0) ||
                   rename(temporary.text, file->path) != 0)) {
        cause = errno;
    }
    unlink(temporary.text);
    unlink(backup_temporary.text);
    return cause;
}

static int replace_in_folder(const struct atomic_file *file, struct bytes bytes,
                             struct bytes last_good)
{
    struct path_buffer path = folder_of(file->path);
    if (!file->exists) {
        mkdir(path.text, ACCESSPERMS & ~(S_IWGRP | S_IWOTH));
    }
    int folder = open(path.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) {
        return errno;
    }
    /* A second bridge on the same file would use the same temporary files. */
    bool busy = flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    int cause = busy ? EWOULDBLOCK : replace(file, bytes, last_good);
    fsync(folder); /* some file systems refuse this, and the file is whole either way */
    close(folder);
    return cause;
}

enum editor_outcome atomic_file_write(const struct atomic_file *file, struct bytes bytes,
                                      struct bytes last_good, struct error *error)
{
    int cause = replace_in_folder(file, bytes, last_good);
    if (cause == ESTALE) {
        error_set(error, ATOMIC_FILE_STALE);
        return EDITOR_STALE;
    }
    if (cause == EBUSY || cause == EROFS || cause == EACCES || cause == EPERM) {
        explain_read_only(file->path, cause, error);
        return EDITOR_READ_ONLY;
    }
    if (cause) {
        bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
        error_set(error, "cannot save %s: %s; it is as it was, so %ssave again", file->path,
                  strerror(cause), full ? "make room on its disk and " : "");
    }
    return cause ? EDITOR_FAILED : EDITOR_DONE;
}
