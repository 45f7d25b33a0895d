#include "dev_names.h"

#include "util/text.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

#define MAX_DEPTH 2 /* of folders, as in /dev/serial/by-id */

/* The host's /dev, where the manual has a container mount it for hot-plug, has udev's names. */
static const char *const roots[] = {"/host-dev", "/dev"};

/* With a `number` of 0, any character device will do. */
static bool is_device(const struct stat *status, dev_t number)
{
    return S_ISCHR(status->st_mode) && (!number || status->st_rdev == number);
}

/* Any program may fill these folders with files, and none holds a serial port. */
static bool is_skipped(const char *name)
{
    return name[0] == '.' || text_equals(name, "shm") || text_equals(name, "mqueue") ||
           text_equals(name, "pts");
}

/* Finds a node that a container was given under another name. It follows no links. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_DEPTH */
static const char *search_node(struct arena *arena, const char *path, dev_t number, int depth)
{
    const char *found = NULL;
    DIR *folder = opendir(path);
    if (!folder) {
        return NULL;
    }
    for (const struct dirent *entry = NULL; !found && (entry = readdir(folder));) {
        char inner[1024];
        struct stat status;
        text_format(inner, sizeof inner, "%s/%s", path, entry->d_name);
        if (is_skipped(entry->d_name) || lstat(inner, &status) != 0) {
            continue;
        }
        if (is_device(&status, number)) {
            found = arena_copy_string(arena, inner);
        } else if (S_ISDIR(status.st_mode) && depth < MAX_DEPTH) {
            found = search_node(arena, inner, number, depth + 1);
        }
    }
    closedir(folder);
    return found;
}

static bool leads_to(const char *path, const struct stat *node)
{
    struct stat status;
    return stat(path, &status) == 0 &&
           ((status.st_dev == node->st_dev && status.st_ino == node->st_ino) ||
            is_device(&status, node->st_rdev));
}

/*
 * A newer udev makes two by-path names, with "-usb-" and with "-usbv2-". The first in the alphabet
 * is the one that every udev makes.
 */
static const char *find_link(struct arena *arena, const char *path, const struct stat *node)
{
    const char *found = NULL;
    DIR *folder = opendir(path);
    if (!folder) {
        return NULL;
    }
    for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
        const char *link = arena_format(arena, "%s/%s", path, entry->d_name);
        if (leads_to(link, node) && (!found || strcmp(link, found) < 0)) {
            found = link;
        }
    }
    closedir(folder);
    return found;
}

static struct dev_names find_under(struct arena *arena, const char *root,
                                   const struct sysfs_tty *tty)
{
    struct stat status;
    const char *node = arena_format(arena, "%s/%s", root, tty->name);
    if (stat(node, &status) != 0 || !is_device(&status, tty->number)) {
        node = tty->number ? search_node(arena, root, tty->number, 0) : NULL;
        if (!node || stat(node, &status) != 0) {
            return (struct dev_names){0};
        }
    }
    return (struct dev_names){
        node, find_link(arena, arena_format(arena, "%s/serial/by-id", root), &status),
        find_link(arena, arena_format(arena, "%s/serial/by-path", root), &status)};
}

struct dev_names dev_names_find(struct arena *arena, const struct sysfs_tty *tty)
{
    struct dev_names names = {0};
    for (size_t i = 0; !names.node && i < COUNT_OF(roots); i++) {
        names = find_under(arena, roots[i], tty);
    }
    return names;
}
