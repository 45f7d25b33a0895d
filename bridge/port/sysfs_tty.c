/*
 * libserialport's own list is not used: it goes by names and not by device numbers, it opens ports
 * to test them, and in 0.1.2 it fails as a whole if one port has no node.
 */
#include "sysfs_tty.h"

#include "util/text.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define TTY_CLASS "/sys/class/tty"

/* Returns the attribute's first line, or NULL if it is absent or empty. */
static const char *read_attribute(struct arena *arena, const char *folder, const char *name)
{
    char line[256] = "";
    FILE *file = fopen(arena_format(arena, "%s/%s", folder, name), "re");
    if (!file) {
        return NULL;
    }
    const char *value = fgets(line, sizeof line, file) ? text_trim(line) : "";
    fclose(file);
    return *value ? arena_copy_string(arena, value) : NULL;
}

static const char *either(const char *first, const char *second)
{
    return first ? first : second;
}

/* udev leaves a serial number with other characters out of the name. */
static bool is_usable_serial_number(const char *serial)
{
    for (const char *at = either(serial, ""); *at; at++) {
        if ((unsigned char)*at < ' ' || (unsigned char)*at > 0x7F || *at == ',') {
            return false;
        }
    }
    return serial != NULL;
}

/*
 * Goes up from the tty to its USB device, if it has one. An adapter with several ports tells them
 * apart by their interface or by their port number, which lie on the way.
 */
static void read_usb_device(struct arena *arena, char *folder, struct sysfs_tty *tty)
{
    const char *interface = NULL;
    const char *port = NULL;
    const char *vendor = NULL;
    while (!vendor && strrchr(folder, '/') > folder) {
        *strrchr(folder, '/') = '\0';
        interface = either(interface, read_attribute(arena, folder, "bInterfaceNumber"));
        port = either(port, read_attribute(arena, folder, "port_number"));
        vendor = read_attribute(arena, folder, "idVendor");
    }
    if (!vendor) {
        return;
    }
    const char *serial = read_attribute(arena, folder, "serial");
    const char *model = either(read_attribute(arena, folder, "idProduct"), "");
    tty->maker = read_attribute(arena, folder, "manufacturer");
    tty->product = read_attribute(arena, folder, "product");
    tty->has_serial_number = is_usable_serial_number(serial);
    tty->usb_identity = arena_format(
        arena, "%s_%s_%s-if%s-port%s", either(tty->maker, vendor), either(tty->product, model),
        tty->has_serial_number ? serial : "", either(interface, ""), either(port, ""));
}

static dev_t parse_device_number(const char *text)
{
    char *colon = NULL;
    unsigned long first = strtoul(either(text, ""), &colon, 10);
    return *colon == ':' ? makedev((unsigned)first, (unsigned)strtoul(colon + 1, NULL, 10)) : 0;
}

/* Returns false for a virtual terminal, and for a port that is known to have no hardware. */
static bool read_tty(struct arena *arena, struct sysfs_tty *tty)
{
    char target[PATH_MAX] = "";
    const char *link = arena_format(arena, TTY_CLASS "/%s", tty->name);
    if (readlink(link, target, sizeof target - 1) <= 0 || strstr(target, "/virtual/")) {
        return false;
    }
    const char *uart_type = read_attribute(arena, link, "type"); /* old kernels tell only root */
    if (text_equals(uart_type, "0")) {
        return false;
    }
    tty->is_in_doubt = !uart_type && strstr(target, "/serial8250/");
    tty->number = parse_device_number(read_attribute(arena, link, "dev"));
    if (realpath(link, target)) {
        read_usb_device(arena, target, tty);
    }
    return true;
}

static bool has_usual_name(const char *name)
{
    return !fnmatch("ttyUSB*", name, 0) || !fnmatch("ttyACM*", name, 0) ||
           !fnmatch("ttyAMA*", name, 0);
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(((const struct sysfs_tty *)a)->name, ((const struct sysfs_tty *)b)->name);
}

struct sysfs_ttys sysfs_tty_list(struct arena *arena)
{
    DIR *sysfs = opendir(TTY_CLASS);
    DIR *folder = sysfs ? sysfs : opendir("/dev");
    struct sysfs_tty *found = NULL;
    size_t count = 0;
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        struct sysfs_tty tty = {.name = arena_copy_string(arena, entry->d_name)};
        if (sysfs ? read_tty(arena, &tty) : has_usual_name(tty.name)) {
            found = memory_resize(found, (count + 1) * sizeof tty);
            found[count++] = tty;
        }
    }
    if (folder) {
        closedir(folder);
    }
    struct sysfs_ttys ttys = {arena_new(arena, count, sizeof *found), count};
    if (found) {
        qsort(found, count, sizeof *found, by_name);
        memcpy(ttys.items, found, count * sizeof *found);
    }
    free(found);
    return ttys;
}
