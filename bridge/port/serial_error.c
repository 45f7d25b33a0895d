#include "serial_error.h"

#include "tty_users.h"
#include "util/text.h"

#include <errno.h>
#include <grp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool explain_no_terminal(const char *path, struct error *error)
{
    return error_set_coded(error, FAULT_PORT_NOT_SERIAL,
                           "%s is not a serial port; the page and \"sicp2mqtt ports\" list those",
                           path);
}

/* Appends this process's groups, and returns whether `wanted` is one of them. */
static bool list_our_groups(struct text *list, gid_t wanted)
{
    gid_t groups[256] = {getegid()};
    int others = getgroups(COUNT_OF(groups) - 1, groups + 1);
    bool found = false;
    for (int i = 0; i == 0 || i <= others; i++) {
        text_append(list, "%s%u", i ? ", " : "", groups[i]);
        found |= groups[i] == wanted;
    }
    return found;
}

/* systemd makes the service's user up at each start, so only the unit can give it a group. */
static void advise_joining(struct text *advice, gid_t group)
{
    char name[64];
    text_format(name, sizeof name, "%u", group);
    const struct group *entry = getgrgid(group);
    if (entry) {
        text_format(name, sizeof name, "%s", entry->gr_name);
    }
    text_append(advice,
                "Add that group. For the service: \"systemctl edit sicp2mqtt\", and "
                "SupplementaryGroups=%s under [Service]. In Docker: --group-add %u. For a login: "
                "usermod -aG %s USER, then log in again",
                name, group, name);
}

static void advise_on_permission(struct text *advice, const struct stat *status, bool in_its_group)
{
    static const char rule[] = "Give it to dialout with a udev rule such as SUBSYSTEM==\"tty\", "
                               "KERNEL==\"ttyUSB*\", GROUP=\"dialout\", MODE=\"0660\"";
    if ((status->st_mode & 0060) != 0060) {
        text_append(advice, "Its group may not use it. %s", rule);
    } else if (in_its_group) {
        text_append(advice, "The group fits, so look for AppArmor, SELinux or a nodev mount");
    } else if (status->st_gid == 0) {
        text_append(advice, "That group is root's. %s; or in Docker, use --group-add 0", rule);
    } else {
        advise_joining(advice, status->st_gid);
    }
}

static bool explain_permission(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return error_set_coded(error, FAULT_PORT_DENIED,
                               "cannot open %s: permission denied on the way there; let user %u "
                               "enter its folders",
                               path, geteuid());
    }
    if (!S_ISCHR(status.st_mode)) {
        return explain_no_terminal(path, error);
    }
    struct text ours = {0};
    struct text advice = {0};
    advise_on_permission(&advice, &status, list_our_groups(&ours, status.st_gid));
    error_set_coded(
        error, FAULT_PORT_DENIED,
        "cannot open %s: permission denied. It belongs to user %u and group %u with mode "
        "%03o, and this is user %u in the groups %s. %s",
        path, status.st_uid, status.st_gid, status.st_mode & 0777, geteuid(), ours.data,
        advice.data);
    free(ours.data);
    free(advice.data);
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
    struct process_name holder = tty_user_name(find_holder(path));
    const char *who = *holder.text
                          ? holder.text
                          : "another program, such as a running sicp2mqtt bridge or a terminal";
    return error_set_coded(error, FAULT_PORT_BUSY,
                           "cannot open %s: it is in use by %s. Stop that first; while a bridge "
                           "runs, send commands over MQTT",
                           path, who);
}

static const char *advise_on_absence(const char *path)
{
    if (!strchr(path, '/')) {
        return "give a device with its path, as /dev/ttyUSB0, or a serial server with its port, as "
               "tcp://host:4001";
    }
    if (strstr(path, "/serial/by-path/")) {
        return "this is the name of a USB socket, so plug the adapter into that socket, or find "
               "its "
               "new name on the page or with \"sicp2mqtt ports\"";
    }
    return "plug the adapter in, or find its name on the page or with \"sicp2mqtt ports\" "
           "(Docker: --device)";
}

bool serial_error_explain(const char *path, int cause, struct error *error)
{
    enum fault_code code = FAULT_PORT_UNREACHABLE;
    const char *cure = "check the adapter and its driver (see dmesg)";
    switch (cause) {
    case EACCES:
        return explain_permission(path, error);
    case EBUSY:
    case EWOULDBLOCK:
        return explain_busy(path, error);
    case ENOTTY:
    case EISDIR:
        return explain_no_terminal(path, error);
    case 0: /* a library has failed, and lost the cause */
    case ENOTSUP:
        return error_set_coded(error, FAULT_PORT_NOT_SERIAL,
                               "cannot open %s: it cannot be set up as a serial port; %s", path,
                               cure);
    case EPERM:
        code = FAULT_PORT_DENIED;
        cure = "a container or a service needs leave to use the device (Docker: --device, or "
               "device_cgroup_rules)";
        break;
    case ENOENT:
        code = FAULT_PORT_MISSING;
        cure = advise_on_absence(path);
        break;
    case ENXIO:
    case ENODEV:
        code = FAULT_PORT_MISSING;
        cure = "no adapter is behind this name now; plug it in. In a container, one that came back "
               "under another name needs a restart, or the host's /dev";
        break;
    default:
        break;
    }
    return error_set_coded(error, code, "cannot open %s: %s; %s", path, strerror(cause), cure);
}
