/*
 * udev makes a by-id name of what an adapter says about itself. Many adapters have no serial
 * number, or all the same one. Two of those get one name, and it leads to whichever came last. A
 * by-path name is that of the USB socket, and so is never shared.
 */
#include "port/port_list.h"

#include "dev_names.h"
#include "util/log.h"
#include "util/text.h"

#include <fcntl.h>
#include <linux/serial.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define NAMED_BY_SOCKET ", so this is the name of its USB socket. Keep it in that socket."

/* The other adapter need not be in this container: it takes the name on the host all the same. */
static bool shares_identity(const struct sysfs_ttys *ttys, const struct sysfs_tty *tty)
{
    for (size_t i = 0; tty->usb_identity && i < ttys->count; i++) {
        if (&ttys->items[i] != tty && text_equals(ttys->items[i].usb_identity, tty->usb_identity)) {
            return true;
        }
    }
    return false;
}

/* Returns why the adapter is better named by its socket, or NULL. */
static const char *why_by_path(const struct sysfs_tty *tty, struct dev_names names, bool is_shared)
{
    /* Even while it is alone: the next adapter of its kind would take its name, and its chain. */
    if (tty->usb_identity && !tty->has_serial_number) {
        return "This adapter has no serial number" NAMED_BY_SOCKET;
    }
    if (is_shared) {
        return "Another adapter has the same serial number" NAMED_BY_SOCKET;
    }
    return names.by_id ? NULL : "The system gave this adapter no name of its own" NAMED_BY_SOCKET;
}

static struct port_list_port describe(const struct sysfs_ttys *ttys, const struct sysfs_tty *tty,
                                      struct dev_names names)
{
    struct port_list_port port = {names.node, .maker = tty->maker, .product = tty->product};
    bool is_shared = shares_identity(ttys, tty);
    port.note = names.by_path ? why_by_path(tty, names, is_shared) : NULL;
    if (port.note) {
        port.stable_name = names.by_path;
    } else if (is_shared) {
        port.note = "Another adapter looks the same, and the two may swap at a reboot. In a "
                    "container, pass this one in by its name under the host's /dev/serial/by-path.";
    } else {
        port.stable_name = names.by_id;
    }
    return port;
}

static bool has_uart(const char *node)
{
    struct serial_struct settings;
    int descriptor = open(node, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    bool found = ioctl(descriptor, TIOCGSERIAL, &settings) == 0 && settings.type != PORT_UNKNOWN;
    close(descriptor);
    return found;
}

size_t port_list_visit(void (*visit)(void *context, const struct port_list_port *port),
                       void *context)
{
    struct arena arena = {0};
    struct sysfs_ttys ttys = sysfs_tty_list(&arena);
    size_t count = 0;
    for (const struct sysfs_tty *tty = ttys.items; tty < ttys.items + ttys.count; tty++) {
        struct dev_names names = dev_names_find(&arena, tty);
        if (names.node && (!tty->is_in_doubt || has_uart(names.node))) {
            struct port_list_port port = describe(&ttys, tty, names);
            visit(context, &port);
            count++;
        }
    }
    arena_free(&arena);
    return count;
}

void port_list_warn_of_shared_name(const char *path)
{
    if (!strstr(path, "/serial/by-id/")) {
        return;
    }
    struct arena arena = {0};
    struct sysfs_ttys ttys = sysfs_tty_list(&arena);
    for (const struct sysfs_tty *tty = ttys.items; tty < ttys.items + ttys.count; tty++) {
        struct dev_names names =
            shares_identity(&ttys, tty) ? dev_names_find(&arena, tty) : (struct dev_names){0};
        if (text_equals(names.by_id, path)) {
            log_write(LOG_WARNING,
                      "several adapters share the name %s, so it may lead to another one after a "
                      "reboot or a replug. If this is the right one now, use %s as the port",
                      path, names.by_path ? names.by_path : "its name under /dev/serial/by-path");
        }
    }
    arena_free(&arena);
}
