/*
 * Preloaded, it lets a test set the wall clock and stall the disk. The file that TEST_CLOCK names
 * holds the seconds to add to the clock. While the file that TEST_STALL names exists, no sync ends.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time)
{
    int result = (int)syscall(SYS_clock_gettime, clock, time);
    const char *path = clock == CLOCK_REALTIME ? getenv("TEST_CLOCK") : NULL;
    int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file >= 0) {
        char text[32] = "";
        time->tv_sec += read(file, text, sizeof text - 1) > 0 ? strtol(text, NULL, 10) : 0;
        close(file);
    }
    return result;
}

static void stall(void)
{
    const char *path = getenv("TEST_STALL");
    while (path && access(path, F_OK) == 0) {
        close(open(path, O_WRONLY | O_TRUNC | O_CLOEXEC)); /* which tells the test */
        usleep(10000);
    }
}

int fsync(int descriptor)
{
    stall();
    return (int)syscall(SYS_fsync, descriptor);
}

int fdatasync(int descriptor)
{
    stall();
    return (int)syscall(SYS_fdatasync, descriptor);
}
