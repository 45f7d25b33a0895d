/*
 * A real port's TIOCEXCL ends with its last close. A pseudo-terminal's lasts as long as its other
 * end, and so outlives a bridge that is killed. On a pseudo-terminal the flag is therefore set only
 * if the next run could get past it, and a mark is left in the terminal's settings, so that the
 * next run can tell our stale flag from that of a running program.
 */
#include "tty_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#define FIRST_PTY_MAJOR 136
#define LAST_PTY_MAJOR 143
#define OUR_MARK 0x0F /* kept as the second end-of-line character, which raw mode ignores */

bool tty_is_pseudo_terminal(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && major(status.st_rdev) >= FIRST_PTY_MAJOR &&
           major(status.st_rdev) <= LAST_PTY_MAJOR;
}

static bool is_marked(int descriptor)
{
    struct termios settings;
    return tty_is_pseudo_terminal(descriptor) && tcgetattr(descriptor, &settings) == 0 &&
           settings.c_cc[VEOL2] == OUR_MARK;
}

static void set_mark(int descriptor, cc_t mark)
{
    struct termios settings;
    if (tcgetattr(descriptor, &settings) == 0) {
        settings.c_cc[VEOL2] = mark;
        tcsetattr(descriptor, TCSANOW, &settings);
    }
}

static bool can_open(const char *path)
{
    int descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return descriptor >= 0 && close(descriptor) == 0;
}

static bool is_exclusive(int descriptor)
{
    int exclusive = 0;
    /* The request is an int to musl and an unsigned long to glibc, so no cast suits both. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
    return ioctl(descriptor, TIOCGEXCL, &exclusive) == 0 && exclusive;
#pragma GCC diagnostic pop
}

bool tty_lock_acquire(int descriptor)
{
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 ||
        (is_exclusive(descriptor) && !is_marked(descriptor))) {
        errno = EBUSY;
        return false;
    }
    return true;
}

void tty_lock_exclude_others(int descriptor, const char *path)
{
    bool outlives_us = tty_is_pseudo_terminal(descriptor);
    if (outlives_us) {
        set_mark(descriptor, OUR_MARK);
    }
    ioctl(descriptor, TIOCEXCL);
    if (outlives_us && !can_open(path)) {
        tty_lock_admit_others(descriptor);
    }
}

void tty_lock_admit_others(int descriptor)
{
    ioctl(descriptor, TIOCNXCL);
    if (is_marked(descriptor)) {
        set_mark(descriptor, _POSIX_VDISABLE);
    }
}
