/* A probe waits only as long as a quick display takes, or 100 IDs would take minutes. A slow
 * display is found by its late reply, which carries its ID. Where noise suggests that such a reply
 * collided with another, the probes that it could belong to are suspects, and are sent again. */
#include "scan.h"

#include "conflict_check.h"
#include "core/notify.h"
#include "identify.h"
#include "probes.h"

#include <string.h>

/* Repeats are limited, because on a noisy line every probe would be suspect. */
#define BATCHES_PER_PASS 6

/* Two slow displays with one ID make noise of every repeat, so their batch would never end. */
#define MAX_SENDS 3

#define PAUSE_BETWEEN_PASSES SECONDS(1)

struct scan {
    struct task task;
    struct task *identify;
    struct task *conflict_check;
    struct sicp_ids ids; /* none once the scan has been stopped */
    bool running;
    bool keeps_looking;
    size_t step;
    usec_t ends_at; /* once the last probe is out */
    int batches_left;
    bool removed[SICP_ID_MAX + 1]; /* during this pass, which must not add them again */
    uint8_t sends[SICP_ID_MAX + 1][SICP_PRESENCE_PROBE_COUNT];
    bool suspects[SICP_ID_MAX + 1][SICP_PRESENCE_PROBE_COUNT];
    usec_t open_until[SICP_ID_MAX + 1]
                     [SICP_PRESENCE_PROBE_COUNT]; /* a late reply may come till then */
};

static bool is_sought(const struct scan *scan, int id)
{
    return !scan->removed[id] && !task_find_display(&scan->task, id);
}

static size_t step_count(const struct scan *scan)
{
    return scan->ids.count * probes_per_id(&scan->task);
}

static void begin_pass(struct scan *scan, bool running)
{
    scan->running = running;
    scan->step = 0;
    scan->ends_at = NEVER;
    scan->batches_left = BATCHES_PER_PASS;
    memset(scan->suspects, 0, sizeof scan->suspects);
    memset(scan->sends, 0, sizeof scan->sends);
    memset(scan->removed, 0, sizeof scan->removed);
    identify_set_hurried(scan->identify, running);
}

/* ---- What to ask next ---- */

/* Suspect probes are repeated in a row and the last is waited out, so no reply collides. */
static bool plan_repeat(struct scan *scan, struct work *work)
{
    int count = 0;
    for (int id = 1; id <= SICP_ID_MAX && scan->batches_left > 0; id++) {
        for (size_t probe = 0; probe < SICP_PRESENCE_PROBE_COUNT; probe++) {
            if (scan->suspects[id][probe] && is_sought(scan, id) && count++ == 0) {
                *work = probes_plan(&scan->task, id, probe);
            }
        }
    }
    if (count) {
        work->keeps_turn = count > 1;
        work->wait_policy = count > 1 ? WIRE_WAIT_BRIEFLY : WIRE_WAIT_FULLY;
    }
    return count > 0;
}

/* A foreground pass finishes with one ID before the next, because most chains count from 1. A
 * background pass sends all IDs one probe at a time, because most displays answer the first. */
static bool plan_step(struct scan *scan, struct work *work)
{
    size_t probes = probes_per_id(&scan->task);
    for (; scan->step < step_count(scan); scan->step++) {
        size_t position = scan->running ? scan->step / probes : scan->step % scan->ids.count;
        size_t probe = scan->running ? scan->step % probes : scan->step / scan->ids.count;
        if (is_sought(scan, scan->ids.items[position])) {
            *work = probes_plan(&scan->task, scan->ids.items[position], probe);
            return true;
        }
    }
    return false;
}

static void notify_of_end(const struct task_context *context)
{
    int online = 0;
    FOR_EACH_DISPLAY (display, context->displays) {
        online += display_presence(display) == DISPLAY_ONLINE;
    }
    if (online) {
        notify_notice(context->listener, NOTICE_SCAN_OVER, LOG_INFO, 0,
                      "the scan is over: %d answering", online);
    } else {
        notify_notice(context->listener, NOTICE_SCAN_OVER, LOG_WARNING, 0,
                      "the scan found no display. Check the cable (crossed for model pa, else "
                      "pins 2, 3 and 5 straight through), the baud rate (%d), and that the "
                      "displays have power and a Set ID",
                      context->settings->baud);
    }
}

/* The background scan waits for a conflict check, into which its probes could draw noise. */
static bool may_scan_in_background(const struct scan *scan)
{
    return scan->keeps_looking && !scan->running &&
           conflict_check_kind(scan->conflict_check) == CONFLICT_CHECK_IDLE;
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct scan *scan = (struct scan *)task;
    if (kind == SCAN_FOREGROUND ? !scan->running : !may_scan_in_background(scan)) {
        return false;
    }
    if (plan_repeat(scan, work) || plan_step(scan, work)) {
        return true;
    }
    /* The last probes may still be answered. */
    scan->ends_at = usec_min(scan->ends_at, moment->now + task->context->settings->reply_timeout);
    if (moment_has_come(moment, scan->ends_at)) {
        begin_pass(scan, false);
        conflict_check_start(scan->conflict_check, kind == SCAN_FOREGROUND
                                                       ? CONFLICT_CHECK_FOREGROUND
                                                       : CONFLICT_CHECK_BACKGROUND);
        if (kind == SCAN_FOREGROUND) {
            notify_of_end(task->context);
        }
        moment_has_come(moment, scan->keeps_looking ? moment->now + PAUSE_BETWEEN_PASSES : NEVER);
        if (conflict_check_kind(scan->conflict_check) != CONFLICT_CHECK_IDLE) {
            moment_has_come(moment, moment->now + 1); /* the check may have been asked already */
        }
    }
    return false;
}

/* ---- Outcomes ---- */

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    struct scan *scan = (struct scan *)task;
    const struct chain_settings *settings = task->context->settings;
    size_t probe = probes_position_of(task, &work->frame);
    bool ends_batch = work->wait_policy == WIRE_WAIT_FULLY;
    scan->suspects[work->frame.id][probe] = false;
    scan->sends[work->frame.id][probe]++;
    scan->open_until[work->frame.id][probe] =
        now + settings->reply_timeout + 2 * sicp_frame_duration(settings->baud);
    scan->batches_left -= ends_batch;
    scan->step += !ends_batch && !work->keeps_turn;
    scan->ends_at = NEVER;
    if (ends_batch) {
        scan->open_until[work->frame.id][probe] = 0; /* nothing else is on the line meanwhile */
    }
}

struct display *scan_add_display(const struct task *task, int id, usec_t now)
{
    const struct task_context *context = task->context;
    struct display *display = display_table_find(context->displays, id);
    if (!display) {
        display = display_table_add(context->displays, id, context->settings->model, now);
        notify_notice(context->listener, NOTICE_FOUND, LOG_INFO, id, "found");
    }
    display_on_reply(display, now);
    return display;
}

static bool may_add(const struct task *task, int id)
{
    const struct scan *scan = (const struct scan *)task;
    return scan->ids.count && !scan->removed[id];
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    if (wire_has_reply(outcome) && may_add(task, work->frame.id)) {
        struct display *display = scan_add_display(task, work->frame.id, outcome->ended);
        identify_on_probe(((struct scan *)task)->identify, display, &work->frame, outcome);
    } else if (outcome->garbled && work->wait_policy == WIRE_WAIT_FULLY) {
        conflict_check_suspect(((struct scan *)task)->conflict_check, work->frame.id);
    }
}

static void on_late_reply(struct task *task, const struct wire_arrival *late, usec_t now)
{
    if (may_add(task, late->frame.id)) {
        scan_add_display(task, late->frame.id, now);
    }
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    struct scan *scan = (struct scan *)task;
    (void)now;
    scan->removed[display_id(display)] |= event == DISPLAY_REMOVED && scan->running;
}

/* Noise that a repeat clears up needs no conflict check. */
static void suspect(struct scan *scan, int id, size_t probe)
{
    scan->suspects[id][probe] = scan->sends[id][probe] < MAX_SENDS;
    if (scan->sends[id][probe] > 1 || scan->batches_left <= 0) {
        conflict_check_suspect(scan->conflict_check, id);
    }
}

void scan_on_noise(struct task *task, usec_t now)
{
    struct scan *scan = (struct scan *)task;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        for (size_t probe = 0; probe < SICP_PRESENCE_PROBE_COUNT; probe++) {
            if (now <= scan->open_until[id][probe]) {
                suspect(scan, id, probe);
            }
        }
    }
}

/* ---- The task ---- */

struct task *scan_new(const struct task_context *context, struct task *identify,
                      struct task *conflict_check)
{
    static const struct task_type type = {.offer = offer,
                                          .on_start = on_start,
                                          .on_end = on_end,
                                          .on_late_reply = on_late_reply,
                                          .on_display_event = on_display_event};
    struct scan *scan = task_new(sizeof *scan, &type, context);
    scan->identify = identify;
    scan->conflict_check = conflict_check;
    return &scan->task;
}

void scan_begin(struct task *task, const struct sicp_ids *ids, bool keep_looking, usec_t now)
{
    struct scan *scan = (struct scan *)task;
    scan->ids = *ids;
    scan->keeps_looking = keep_looking;
    begin_pass(scan, true);
    conflict_check_stop(scan->conflict_check);
    identify_all_again(scan->identify, now);
    FOR_EACH_DISPLAY (display, task->context->displays) {
        if (display_presence(display) == DISPLAY_OFFLINE) {
            display_mark_all_stale(display, now);
        }
    }
}

void scan_stop_background(struct task *task)
{
    struct scan *scan = (struct scan *)task;
    scan->keeps_looking = false;
    if (!scan->running) {
        scan->ids.count = 0;
    }
}

int scan_progress(const struct task *task)
{
    const struct scan *scan = (const struct scan *)task;
    if (scan->running) {
        return (int)(scan->step * 99 / step_count(scan));
    }
    if (conflict_check_kind(scan->conflict_check) == CONFLICT_CHECK_FOREGROUND) {
        return 99;
    }
    FOR_EACH_DISPLAY (display, task->context->displays) {
        if (display_presence(display) == DISPLAY_ONLINE &&
            identify_is_active(scan->identify, display_id(display))) {
            return 99;
        }
    }
    return 100;
}
