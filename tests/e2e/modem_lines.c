/*
 * Preloaded, this makes a pseudo-terminal pass for a serial port with libserialport: it answers the
 * requests for modem lines, and keeps the mocked devices' names from being resolved away.
 * umockdev's own realpath() corrupts the heap on a name that leads to a pseudo-terminal.
 */
#undef _FORTIFY_SOURCE /* which would make realpath() an inline function */

#include <dlfcn.h>
#include <errno.h>
#include <libserialport.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TIOCMGET) {
        *(int *)argument = 0;
    }
    if (request == TIOCMGET || request == TIOCMBIS || request == TIOCMBIC) {
        return 0;
    }
    int (*real)(int, unsigned long, ...) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "ioctl");
    return real(descriptor, request, argument);
}

/* With STALE_ERRNO, it fails as the library does by itself: errno is whatever it was. */
enum sp_return sp_set_stopbits(struct sp_port *port, int stopbits)
{
    const char *stale = getenv("STALE_ERRNO");
    if (stale) {
        errno = (int)strtol(stale, NULL, 10);
        return SP_ERR_SUPP;
    }
    enum sp_return (*real)(struct sp_port *, int) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "sp_set_stopbits");
    return real(port, stopbits);
}

static char *resolve(const char *path, char *resolved)
{
    if (strcmp(path, "/dev/ttyUSB0") == 0 || strstr(path, "/dev/serial/") == path) {
        return resolved ? memcpy(resolved, path, strlen(path) + 1) : strdup(path);
    }
    char *(*real)(const char *, char *) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "realpath");
    return real(path, resolved);
}

char *realpath(const char *path, char *resolved)
{
    return resolve(path, resolved);
}

/* What a fortified library calls instead. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
char *__realpath_chk(const char *path, char *resolved, size_t size);

char *__realpath_chk(const char *path, char *resolved, size_t size)
{
    (void)size;
    return resolve(path, resolved);
}
