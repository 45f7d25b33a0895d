#include "loop/worker.h"

#include "util/clock.h"
#include "util/memory.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct worker {
    pthread_t thread;
    int finished_fd; /* is readable when `finished` has jobs */
    struct watch *finished_watch;
    size_t open_jobs; /* whose `done` is yet to be called */

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    struct worker_job *waiting;
    struct worker_job *finished;
    bool is_stopping;
};

static void append(struct worker_job **list, struct worker_job *job)
{
    while (*list && (!job->is_urgent || (*list)->is_urgent)) {
        list = &(*list)->next;
    }
    job->next = *list;
    *list = job;
}

static void *run_jobs(void *context)
{
    struct worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    while (!worker->is_stopping) {
        struct worker_job *job = worker->waiting;
        if (!job) {
            pthread_cond_wait(&worker->changed, &worker->lock);
            continue;
        }
        worker->waiting = job->next;
        pthread_mutex_unlock(&worker->lock);
        job->run(job);
        pthread_mutex_lock(&worker->lock);
        append(&worker->finished, job);
        eventfd_write(worker->finished_fd, 1);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

static void on_finished(void *context)
{
    struct worker *worker = context;
    eventfd_t ignored = 0;
    pthread_mutex_lock(&worker->lock);
    struct worker_job *jobs = worker->finished;
    worker->finished = NULL;
    eventfd_read(worker->finished_fd, &ignored);
    pthread_mutex_unlock(&worker->lock);
    for (struct worker_job *job = jobs, *next = NULL; job; job = next) {
        next = job->next;
        worker->open_jobs--;
        job->done(job);
    }
}

struct worker *worker_new(struct event_base *loop)
{
    struct worker *worker = memory_new(sizeof *worker);
    worker->finished_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    pthread_mutex_init(&worker->lock, NULL);
    pthread_cond_init(&worker->changed, NULL);

    /* The thread inherits this mask. So a file that hits its size limit is an error, and no signal.
     */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (worker->finished_fd < 0 || pthread_create(&worker->thread, NULL, run_jobs, worker) != 0) {
        fputs("sicp2mqtt: cannot start a thread; raise the limits on processes and files\n",
              stderr);
        abort();
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    worker->finished_watch = watch_input(loop, worker->finished_fd, on_finished, worker);
    return worker;
}

void worker_submit(struct worker *worker, struct worker_job *job)
{
    worker->open_jobs++;
    pthread_mutex_lock(&worker->lock);
    append(&worker->waiting, job);
    pthread_cond_signal(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
}

bool worker_wait(struct worker *worker, usec_t timeout)
{
    usec_t end = clock_now() + timeout;
    for (usec_t left = timeout; worker->open_jobs && left > 0; left = end - clock_now()) {
        poll(&(struct pollfd){.fd = worker->finished_fd, .events = POLLIN}, 1,
             (int)(left / MILLISECONDS(1)) + 1);
        on_finished(worker);
    }
    return !worker->open_jobs;
}

void worker_free(struct worker *worker)
{
    watch_free(&worker->finished_watch);
    pthread_mutex_lock(&worker->lock);
    worker->is_stopping = true;
    pthread_cond_signal(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    if (worker->open_jobs) {
        pthread_detach(worker->thread);
        return;
    }
    pthread_join(worker->thread, NULL);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
    close(worker->finished_fd);
    free(worker);
}
