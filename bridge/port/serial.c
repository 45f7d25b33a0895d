/*
 * libserialport knows only the devices under /sys/class/tty, so a pseudo-terminal, or a device that
 * a container has renamed, is set up with termios instead.
 */
#include "serial.h"

#include "serial_error.h"
#include "tty_lock.h"
#include "tty_settings.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

static ssize_t library_read(struct port *port, uint8_t *bytes, size_t size)
{
    int count = sp_nonblocking_read(port->serial, bytes, size);
    return count < 0 ? -1 : count;
}

static ssize_t library_write(struct port *port, const uint8_t *bytes, size_t count)
{
    int written = sp_nonblocking_write(port->serial, bytes, count);
    return written < 0 ? -1 : written;
}

static void library_close(struct port *port)
{
    ioctl(port->descriptor, TIOCNXCL);
    sp_close(port->serial);
    sp_free_port(port->serial);
}

static const struct transport library_transport = {library_read, library_write, library_close};

static void termios_close(struct port *port)
{
    tty_lock_admit_others(port->descriptor);
    close(port->descriptor);
}

static const struct transport termios_transport = {plain_read, plain_write, termios_close};

/* Common USB adapters otherwise hold bytes back for 16 ms, which is longer than a frame. */
static void ask_for_low_latency(int descriptor)
{
    struct serial_struct settings;
    if (ioctl(descriptor, TIOCGSERIAL, &settings) == 0) {
        settings.flags |= (int)ASYNC_LOW_LATENCY;
        ioctl(descriptor, TIOCSSERIAL, &settings);
    }
}

/* libserialport sets errno only when a system call has failed, so other failures get one here. */
static bool succeeded(enum sp_return result)
{
    if (result != SP_OK && result != SP_ERR_FAIL) {
        errno = ENOTSUP;
    }
    return result == SP_OK;
}

static bool open_with_library(struct port *port, int baud)
{
    struct sp_port *serial = port->serial;
    if (!succeeded(sp_open(serial, SP_MODE_READ_WRITE))) {
        int cause = errno;
        sp_free_port(serial);
        errno = cause;
        return false;
    }
    port->transport = &library_transport;
    sp_get_port_handle(serial, &port->descriptor);
    return flock(port->descriptor, LOCK_EX | LOCK_NB) == 0 &&
           succeeded(sp_set_baudrate(serial, baud)) && succeeded(sp_set_bits(serial, 8)) &&
           succeeded(sp_set_parity(serial, SP_PARITY_NONE)) &&
           succeeded(sp_set_stopbits(serial, 1)) &&
           succeeded(sp_set_flowcontrol(serial, SP_FLOWCONTROL_NONE)) &&
           (ioctl(port->descriptor, TIOCEXCL) == 0 || errno == ENOTTY);
}

static bool configure_with_termios(int descriptor, int baud)
{
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0) {
        return false;
    }
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CSTOPB | CRTSCTS);
    settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
    return cfsetspeed(&settings, tty_settings_speed(baud)) == 0 &&
           tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

static bool open_with_termios(struct port *port, const char *path, int baud)
{
    if (!configure_with_termios(port->descriptor, baud)) {
        return false;
    }
    tty_lock_exclude_others(port->descriptor, path);
    port->transport = &termios_transport;
    return true;
}

/* On failure errno is set, and `port` may be left open. */
static bool open_either_way(struct port *port, const char *path, int baud)
{
    /* The lock is tested first, because sp_open() changes the settings under whoever holds it. */
    port->descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    port->transport = port->descriptor < 0 ? NULL : &plain_transport;
    if (!port->transport || !isatty(port->descriptor) || !tty_lock_acquire(port->descriptor)) {
        return false;
    }
    char *device = realpath(path, NULL);
    bool known = device && sp_get_port_by_name(device, &port->serial) == SP_OK;
    free(device);
    if (!known) {
        return open_with_termios(port, path, baud);
    }
    close(port->descriptor);
    port->transport = NULL;
    return open_with_library(port, baud);
}

static dev_t device_at(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_rdev : (dev_t)-1;
}

bool serial_open(struct port *port, const char *path, int baud, struct error *error)
{
    *port = (struct port){.device = device_at(path)};
    if (open_either_way(port, path, baud)) {
        ask_for_low_latency(port->descriptor);
        tcflush(port->descriptor, TCIFLUSH);
        tcflow(port->descriptor, TCOON); /* another program may have left the output suspended */
        return true;
    }
    int cause = errno;
    transport_close(port);
    return serial_error_explain(path, cause, error);
}

bool serial_is_current(const struct port *port, const char *path)
{
    return device_at(path) == port->device;
}
