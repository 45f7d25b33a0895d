#include "examine_port.h"

#include "util/clock.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

/* Supervisors and hasty users send a signal twice. Within this time, that counts as once. */
#define REPEAT_SIGNAL_DELAY SECONDS(2)

static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

struct examine_io {
    struct chain_runner *runner;
    const struct examine_options *options;
    struct error *fault;
    struct watch *alarm;
    enum chain_outcome outcome;
    usec_t sent_at;
    struct received_frame {
        struct sicp_frame frame;
        usec_t at;
    } received[32]; /* more than one read of the port can hold */
    size_t received_count;
    int interruptions;
    usec_t interrupted_at;
    char step[96];
};

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct examine_io *io = context;
    if (sent) {
        io->sent_at = clock_now();
    } else if (io->received_count < COUNT_OF(io->received)) {
        io->received[io->received_count++] = (struct received_frame){*frame, clock_now()};
    }
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
    struct examine_io *io = context;
    (void)what;
    if (!io->interruptions) {
        io->interruptions = 1;
        io->interrupted_at = clock_now();
        runner_clear_progress(io->runner);
        fputs(io->options->power_cycle
                  ? "stopping, once the power is as it was; a later Ctrl-C gives that up\n"
                  : "stopping\n",
              stderr);
    } else if (number == SIGINT && clock_now() - io->interrupted_at >= REPEAT_SIGNAL_DELAY) {
        io->interruptions = 2;
    }
}

/* The timer only has to end a turn of the loop. */
static void on_alarm(void *context)
{
    (void)context;
}

/* Unlike the other subcommands, `examine` outlasts a lost port: it may have power to restore. */
static void run_loop_once(struct examine_io *io)
{
    event_base_loop(io->runner->loop, EVLOOP_ONCE);
    const struct error *fault = port_driver_fault(io->runner->driver);
    if (fault && !*io->fault->text) {
        error_set(io->fault, "%s", fault->text);
        runner_clear_progress(io->runner);
        fprintf(stderr, "%s\n", fault->text);
    }
}

static usec_t now(void *context)
{
    (void)context;
    return clock_now();
}

static usec_t send_frame(void *context, const struct sicp_frame *frame)
{
    struct examine_io *io = context;
    struct chain_runner *runner = io->runner;
    while (runner->pending) {
        run_loop_once(io);
    }
    io->sent_at = NEVER;
    chain_send_raw(runner->chain, frame, runner_expect(runner, &io->outcome));
    port_driver_wake(runner->driver);
    while (runner->pending && io->sent_at == NEVER) {
        run_loop_once(io);
    }
    return io->sent_at;
}

static usec_t receive_frame(void *context, usec_t until, struct sicp_frame *frame)
{
    struct examine_io *io = context;
    while (!io->received_count && clock_now() < until) {
        watch_at(io->alarm, until);
        run_loop_once(io);
    }
    if (!io->received_count) {
        /* A reply may be waiting unread, if this process was held up: that is no silence. */
        event_base_loop(io->runner->loop, EVLOOP_NONBLOCK);
    }
    if (!io->received_count) {
        return NEVER;
    }
    struct received_frame first = io->received[0];
    memmove(io->received, io->received + 1, --io->received_count * sizeof first);
    *frame = first.frame;
    return first.at;
}

static uint64_t noise(void *context)
{
    const struct examine_io *io = context;
    size_t missing = chain_bytes_missing(io->runner->chain);
    return chain_stats(io->runner->chain).noise + (missing ? SICP_FRAME_SIZE - missing : 0);
}

static int interruptions(void *context)
{
    const struct examine_io *io = context;
    return io->interruptions;
}

/* Each step gets a line that stays. On a terminal, its details show below while it runs. */
static void progress(void *context, const char *step, const char *detail)
{
    struct examine_io *io = context;
    runner_clear_progress(io->runner);
    if (strcmp(step, io->step) != 0) {
        text_format(io->step, sizeof io->step, "%s", step);
        fprintf(stderr, "display %d: %s\n", io->options->id, step);
    }
    if (isatty(STDERR_FILENO)) {
        fprintf(stderr, "  %s\r", detail);
        io->runner->progress_shown = true;
    }
}

/* Returns NULL for SIGHUP under nohup. */
static struct event *catch_signal(struct examine_io *io, int number)
{
    struct sigaction present;
    sigaction(number, NULL, &present);
    if (number == SIGHUP && present.sa_handler == SIG_IGN) {
        return NULL;
    }
    struct event *event = evsignal_new(io->runner->loop, number, on_signal, io);
    event_add(event, NULL);
    return event;
}

struct examination *examine_port_run(struct chain_runner *runner,
                                     const struct examine_options *options, struct error *fault)
{
    struct examine_io io = {.runner = runner, .options = options, .fault = fault};
    struct examine_port port = {&io,   now,           send_frame, receive_frame,
                                noise, interruptions, progress};
    struct event *events[COUNT_OF(signals)];
    fault->text[0] = '\0';
    io.alarm = watch_timer(runner->loop, on_alarm, NULL);
    runner->tap = (struct runner_tap){&io, on_frame};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        events[i] = catch_signal(&io, signals[i]);
    }
    struct examination *examination = examine(options, &port);
    while (runner->pending) {
        run_loop_once(&io);
    }
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (events[i]) {
            event_free(events[i]);
        }
        signal(signals[i], SIG_IGN); /* only the report is left, and that is worth having */
    }
    runner->tap = (struct runner_tap){0};
    watch_free(&io.alarm);
    runner_clear_progress(runner);
    return examination;
}
