/* Why a serial device would not open, in words that an installer can act on. */
#include "link/port.h"

#include "util/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool explain_permission(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return error_set(error,
                         "cannot open %s: permission denied on the way there; let user %u "
                         "enter its folders",
                         path, geteuid());
    }
    gid_t groups[32];
    int count = getgroups(COUNT_OF(groups), groups);
    struct text ours = {0};
    text_append(&ours, "%u", getegid());
    for (int i = 0; i < count; i++) {
        text_append(&ours, ", %u", groups[i]);
    }
    error_set(error,
              "cannot open %s: permission denied. It belongs to user %u and group %u with mode "
              "%03o, and this is user %u in the groups %s. Add the user to that group (usermod -aG "
              "%u USER, then log in again); in Docker, use --group-add %u",
              path, status.st_uid, status.st_gid, status.st_mode & 0777, geteuid(), ours.data,
              status.st_gid, status.st_gid);
    free(ours.data);
    return false;
}

/* The process that has locked the file, or 0 if that cannot be seen from here. */
static long find_holder(const char *path)
{
    struct stat status;
    FILE *locks = stat(path, &status) == 0 ? fopen("/proc/locks", "re") : NULL;
    if (!locks) {
        return 0;
    }
    char file[64];
    text_format(file, sizeof file, " %02x:%02x:%ju ", major(status.st_dev), minor(status.st_dev),
                (uintmax_t)status.st_ino);
    long holder = 0;
    char line[256];
    while (!holder && fgets(line, sizeof line, locks)) {
        char *end = strstr(line, file);
        const char *space = end ? memrchr(line, ' ', (size_t)(end - line)) : NULL;
        holder = space ? strtol(space, NULL, 10) : 0;
    }
    fclose(locks);
    return holder;
}

static bool explain_busy(const char *path, struct error *error)
{
    long holder = find_holder(path);
    char name[64];
    text_format(name, sizeof name, "/proc/%ld/comm", holder);
    FILE *file = holder > 0 ? fopen(name, "re") : NULL;
    char who[128] = "another program, such as a running sicp2mqtt bridge or a terminal";
    if (file && fgets(name, sizeof name, file)) {
        const char *program = text_trim(name);
        text_format(who, sizeof who, "%s (process %ld)",
                    strcmp(program, "sicp2mqtt") ? program
                                                 : "a running sicp2mqtt bridge or command",
                    holder);
    }
    if (file) {
        fclose(file);
    }
    return error_set(error,
                     "cannot open %s: it is in use by %s. Stop that first; while a bridge "
                     "runs, send commands over MQTT",
                     path, who);
}

bool diagnosis_explain(const char *path, int cause, struct error *error)
{
    const char *cure = "check the adapter and its driver (see dmesg)";
    switch (cause) {
    case EACCES:
        return explain_permission(path, error);
    case EBUSY:
    case EWOULDBLOCK:
        return explain_busy(path, error);
    case ENOTTY:
    case EISDIR:
        return error_set(error, "%s is not a serial port; \"sicp2mqtt ports\" lists those", path);
    case EPERM:
        cure = "a container or a service needs leave to use the device (Docker: --device)";
        break;
    case ENOENT:
        cure = "plug the adapter in, or find its name with \"sicp2mqtt ports\" (Docker: --device)";
        break;
    default:
        break;
    }
    return error_set(error, "cannot open %s: %s; %s", path, strerror(cause), cure);
}
