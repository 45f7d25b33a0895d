/* Telling a serial port from any other path without opening it: that can start a watchdog. */
#include "editor/editor.h"
#include "util/text.h"

#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define TTY_MAJOR 4
#define FIRST_SERIAL_MINOR 64 /* below it are the virtual consoles */

/* For a container without /sys, and for those that have no hardware behind them. */
static bool has_serial_number(dev_t device)
{
    static const struct {
        unsigned first;
        unsigned last;
    } majors[] = {
        {136, 143}, /* pseudo-terminals, as socat and the simulator make them */
        {166, 166}, /* ttyACM */
        {188, 188}, /* ttyUSB */
        {204, 204}, /* ttyAMA and other boards' own */
        {216, 216}, /* rfcomm */
    };
    for (size_t i = 0; i < COUNT_OF(majors); i++) {
        if (major(device) >= majors[i].first && major(device) <= majors[i].last) {
            return true;
        }
    }
    return major(device) == TTY_MAJOR && minor(device) >= FIRST_SERIAL_MINOR;
}

static bool is_terminal_with_hardware(dev_t device)
{
    char path[64];
    text_format(path, sizeof path, "/sys/dev/char/%u:%u/subsystem", major(device), minor(device));
    char *subsystem = realpath(path, NULL);
    bool is_terminal = subsystem && strcmp(subsystem, "/sys/class/tty") == 0;
    free(subsystem);
    text_format(path, sizeof path, "/sys/dev/char/%u:%u/device", major(device), minor(device));
    return is_terminal && access(path, F_OK) == 0;
}

static bool is_own_terminal(dev_t device)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat status;
        if (fstat(descriptor, &status) == 0 && status.st_rdev == device) {
            return true;
        }
    }
    return false;
}

/* /proc/self/fd/7, also called /dev/fd/7, may be a port now and any file later. */
static bool is_under_proc(const char *path)
{
    char *copy = memory_copy_string(path);
    char *folder = realpath(dirname(copy), NULL);
    bool under = folder && strncmp(folder, "/proc/", strlen("/proc/")) == 0;
    free(folder);
    free(copy);
    return under;
}

/* An adapter that is unplugged can only be told by its name. */
static bool has_serial_name(const char *path)
{
    static const char *const patterns[] = {"/dev/serial/by-id/?*", "/dev/serial/by-path/?*",
                                           "/dev/ttyUSB[0-9]*", "/dev/ttyACM[0-9]*"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (fnmatch(patterns[i], path, FNM_PATHNAME) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_serial_device(const char *path)
{
    struct stat status;
    /* With "..", the answer would tell whether some other folder exists. */
    if (strstr(path, "/../") || is_under_proc(path)) {
        return false;
    }
    if (stat(path, &status) != 0) {
        return has_serial_name(path);
    }
    return S_ISCHR(status.st_mode) && !is_own_terminal(status.st_rdev) &&
           (has_serial_number(status.st_rdev) || is_terminal_with_hardware(status.st_rdev));
}

bool editor_allows_port(const char *port, struct error *error)
{
    struct port_name name;
    return parse_port(port, &name, error) &&
           (name.is_tcp || is_serial_device(port) ||
            error_set(error,
                      "\"%s\" is no serial device; pick one that is plugged in, or give a serial "
                      "server as tcp://host:port",
                      text_excerpt(port).text));
}
