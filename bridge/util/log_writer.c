#include "log_writer.h"

#include "util/clock.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define BATCH_SIZE ((size_t)256 * 1024)

/* One batch is filled while the other is written. Pages that are never reached cost no memory. */
static struct batch {
    size_t length;
    char bytes[BATCH_SIZE];
} batches[2];

static bool started;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed; /* a line was added, or a batch was written */

/* These, and the batches' lengths, are guarded by the mutex. */
static struct batch *filling = batches;
static struct log_writer_losses losses;

/* Returns how many lines could not be written, as on a full disk or a closed pipe. */
static uint64_t write_lines(const char *bytes, size_t length)
{
    const char *end = bytes + length;
    while (bytes < end) {
        ssize_t count = write(STDERR_FILENO, bytes, (size_t)(end - bytes));
        if (count > 0) {
            bytes += count;
        } else if (count < 0 && errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        } else if (count == 0 || errno != EINTR) {
            break;
        }
    }
    uint64_t unwritten = 0;
    for (; bytes < end; bytes++) {
        unwritten += *bytes == '\n';
    }
    return unwritten;
}

static void *write_batches(void *unused)
{
    pthread_mutex_lock(&mutex);
    for (;;) {
        while (!filling->length) {
            pthread_cond_wait(&changed, &mutex);
        }
        struct batch *full = filling;
        filling = full == batches ? batches + 1 : batches;
        pthread_mutex_unlock(&mutex);
        uint64_t unwritten = write_lines(full->bytes, full->length);
        pthread_mutex_lock(&mutex);
        full->length = 0;
        losses = (struct log_writer_losses){losses.lines + unwritten, .ongoing = unwritten > 0};
        pthread_cond_broadcast(&changed);
    }
    return unused;
}

void log_writer_start(void)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&changed, &attributes);
    pthread_condattr_destroy(&attributes);

    /* The thread inherits this mask, so neither SIGPIPE nor the process's signals reach it. */
    sigset_t all;
    sigset_t before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    started = pthread_create(&thread, NULL, write_batches, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started) {
        pthread_detach(thread);
    }
}

void log_writer_write(const char *line, size_t length)
{
    if (!started) {
        write_lines(line, length);
        return;
    }
    pthread_mutex_lock(&mutex);
    if (length <= BATCH_SIZE - filling->length) {
        memcpy(filling->bytes + filling->length, line, length);
        filling->length += length;
        pthread_cond_broadcast(&changed);
    } else {
        losses = (struct log_writer_losses){losses.lines + 1, .ongoing = true};
    }
    pthread_mutex_unlock(&mutex);
}

void log_writer_drain(usec_t timeout)
{
    usec_t time = clock_now() + timeout;
    struct timespec deadline = {.tv_sec = (time_t)(time / SECONDS(1)),
                                .tv_nsec = (long)(time % SECONDS(1)) * 1000};
    pthread_mutex_lock(&mutex);
    while ((batches[0].length || batches[1].length) &&
           pthread_cond_timedwait(&changed, &mutex, &deadline) == 0) {
    }
    pthread_mutex_unlock(&mutex);
}

struct log_writer_losses log_writer_losses(void)
{
    pthread_mutex_lock(&mutex);
    struct log_writer_losses copy = losses;
    pthread_mutex_unlock(&mutex);
    return copy;
}
