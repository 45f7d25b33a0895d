#include "examine_port.h"

#include "util/clock.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

/* Supervisors and impatient fingers send a signal twice; that is not asking twice. */
#define TIME_TO_RECONSIDER SECONDS(2)

static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

struct sitting {
    struct direct *direct;
    const struct examine_options *options;
    struct error *fault;
    struct watch *alarm;
    enum chain_outcome outcome;
    usec_t sent_at;
    struct heard {
        struct sicp_frame frame;
        usec_t at;
    } heard[32]; /* more than one read of the port can hold */
    size_t heard_count;
    int interruptions;
    usec_t interrupted_at;
    char step[96];
};

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct sitting *sitting = context;
    if (sent) {
        sitting->sent_at = clock_now();
    } else if (sitting->heard_count < COUNT_OF(sitting->heard)) {
        sitting->heard[sitting->heard_count++] = (struct heard){*frame, clock_now()};
    }
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
    struct sitting *sitting = context;
    (void)what;
    if (!sitting->interruptions) {
        sitting->interruptions = 1;
        sitting->interrupted_at = clock_now();
        direct_wipe_progress(sitting->direct);
        fputs(sitting->options->power_cycle
                  ? "stopping, once the power is as it was; a later Ctrl-C gives that up\n"
                  : "stopping\n",
              stderr);
    } else if (number == SIGINT && clock_now() - sitting->interrupted_at >= TIME_TO_RECONSIDER) {
        sitting->interruptions = 2;
    }
}

/* Ringing is enough to end a turn of the loop. */
static void on_alarm(void *context)
{
    (void)context;
}

/* Unlike the other commands, this one outlasts a lost port: it may have power to put back. */
static void turn(struct sitting *sitting)
{
    event_base_loop(sitting->direct->loop, EVLOOP_ONCE);
    const struct error *fault = port_driver_fault(sitting->direct->line);
    if (fault && !*sitting->fault->text) {
        error_set(sitting->fault, "%s", fault->text);
        direct_wipe_progress(sitting->direct);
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
    struct sitting *sitting = context;
    struct direct *direct = sitting->direct;
    while (direct->pending) {
        turn(sitting);
    }
    sitting->sent_at = NEVER;
    chain_send_raw(direct->chain, frame, direct_expect(direct, &sitting->outcome));
    port_driver_wake(direct->line);
    while (direct->pending && sitting->sent_at == NEVER) {
        turn(sitting);
    }
    return sitting->sent_at;
}

static usec_t receive_frame(void *context, usec_t until, struct sicp_frame *frame)
{
    struct sitting *sitting = context;
    while (!sitting->heard_count && clock_now() < until) {
        watch_at(sitting->alarm, until);
        turn(sitting);
    }
    if (!sitting->heard_count) {
        /* A reply may be waiting unread, if this process was held up: that is no silence. */
        event_base_loop(sitting->direct->loop, EVLOOP_NONBLOCK);
    }
    if (!sitting->heard_count) {
        return NEVER;
    }
    struct heard first = sitting->heard[0];
    memmove(sitting->heard, sitting->heard + 1, --sitting->heard_count * sizeof first);
    *frame = first.frame;
    return first.at;
}

static uint64_t noise(void *context)
{
    const struct sitting *sitting = context;
    size_t missing = chain_bytes_missing(sitting->direct->chain);
    return chain_stats(sitting->direct->chain).noise + (missing ? SICP_FRAME_SIZE - missing : 0);
}

static int interruptions(void *context)
{
    const struct sitting *sitting = context;
    return sitting->interruptions;
}

/* Each step gets a line that stays. On a terminal, its details show below while it runs. */
static void progress(void *context, const char *step, const char *detail)
{
    struct sitting *sitting = context;
    direct_wipe_progress(sitting->direct);
    if (strcmp(step, sitting->step) != 0) {
        text_format(sitting->step, sizeof sitting->step, "%s", step);
        fprintf(stderr, "display %d: %s\n", sitting->options->id, step);
    }
    if (isatty(STDERR_FILENO)) {
        fprintf(stderr, "  %s\r", detail);
        sitting->direct->progress_shown = true;
    }
}

/* Returns NULL for SIGHUP under nohup. */
static struct event *catch_signal(struct sitting *sitting, int number)
{
    struct sigaction present;
    sigaction(number, NULL, &present);
    if (number == SIGHUP && present.sa_handler == SIG_IGN) {
        return NULL;
    }
    struct event *event = evsignal_new(sitting->direct->loop, number, on_signal, sitting);
    event_add(event, NULL);
    return event;
}

struct examination *examine_directly(struct direct *direct, const struct examine_options *options,
                                     struct error *fault)
{
    struct sitting sitting = {.direct = direct, .options = options, .fault = fault};
    struct examine_port port = {&sitting, now,           send_frame, receive_frame,
                                noise,    interruptions, progress};
    struct event *events[COUNT_OF(signals)];
    fault->text[0] = '\0';
    sitting.alarm = watch_timer(direct->loop, on_alarm, NULL);
    direct->tap = (struct direct_tap){&sitting, on_frame};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        events[i] = catch_signal(&sitting, signals[i]);
    }
    struct examination *examination = examine(options, &port);
    while (direct->pending) {
        turn(&sitting);
    }
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (events[i]) {
            event_free(events[i]);
        }
        signal(signals[i], SIG_IGN); /* only the report is left, and that is worth having */
    }
    direct->tap = (struct direct_tap){0};
    watch_free(&sitting.alarm);
    direct_wipe_progress(direct);
    return examination;
}
