/*
 * A probe waits only as long as a quick display takes, or 100 IDs would take minutes; a slow one is
 * found by its late reply, which carries its ID. Where noise suggests that such a reply was run
 * over, the probes that it could belong to are suspects, and are sent again.
 */
#include "scan.h"

#include "conflict_check.h"
#include "core/notify.h"
#include "fingerprint.h"
#include "identify.h"
#include "probes.h"

#include <string.h>

/* On a noisy line every probe would be suspect. */
#define BATCHES_PER_ROUND 6

/* Two slow displays with one ID make noise of every repeat, so their batch would never end. */
#define MAX_SENDS 3

#define PAUSE_BETWEEN_SWEEPS SECONDS(1)

struct scan {
    struct source source;
    struct source *identify;
    struct source *inquest;
    struct sicp_ids ids; /* none once it has been stopped */
    bool running;
    bool sweeping;
    size_t step;
    usec_t ends_at; /* once the last probe is out */
    int batches_left;
    bool removed[SICP_ID_MAX + 1]; /* in this round, which is not to bring them back */
    uint8_t sends[SICP_ID_MAX + 1][PRESENCE_PROBE_COUNT];
    bool suspects[SICP_ID_MAX + 1][PRESENCE_PROBE_COUNT];
    usec_t open_until[SICP_ID_MAX + 1][PRESENCE_PROBE_COUNT]; /* a late reply may come till then */
};

static bool is_sought(const struct scan *scan, int id)
{
    return !scan->removed[id] && !lineup_find(scan->source.context->lineup, id);
}

static size_t step_count(const struct scan *scan)
{
    return scan->ids.count * probes_per_id(&scan->source);
}

static void begin_round(struct scan *scan, bool running)
{
    scan->running = running;
    scan->step = 0;
    scan->ends_at = NEVER;
    scan->batches_left = BATCHES_PER_ROUND;
    memset(scan->suspects, 0, sizeof scan->suspects);
    memset(scan->sends, 0, sizeof scan->sends);
    memset(scan->removed, 0, sizeof scan->removed);
    identify_set_hurried(scan->identify, running);
}

/* ---- What to ask next ---- */

/* Suspect probes are repeated in a row and the last is waited out, so no reply is run over. */
static bool plan_repeat(struct scan *scan, struct work *work)
{
    int count = 0;
    for (int id = 1; id <= SICP_ID_MAX && scan->batches_left > 0; id++) {
        for (size_t probe = 0; probe < PRESENCE_PROBE_COUNT; probe++) {
            if (scan->suspects[id][probe] && is_sought(scan, id) && count++ == 0) {
                *work = probes_plan(&scan->source, id, probe);
            }
        }
    }
    if (count) {
        work->keeps_turn = count > 1;
        work->patience = count > 1 ? WIRE_WAIT_BRIEFLY : WIRE_WAIT_FULLY;
    }
    return count > 0;
}

/*
 * A round finishes with one ID before the next, because most chains count from 1. A sweep asks all
 * IDs one question at a time, because most displays respond to the first.
 */
static bool plan_step(struct scan *scan, struct work *work)
{
    size_t probes = probes_per_id(&scan->source);
    for (; scan->step < step_count(scan); scan->step++) {
        size_t position = scan->running ? scan->step / probes : scan->step % scan->ids.count;
        size_t probe = scan->running ? scan->step % probes : scan->step / scan->ids.count;
        if (is_sought(scan, scan->ids.items[position])) {
            *work = probes_plan(&scan->source, scan->ids.items[position], probe);
            return true;
        }
    }
    return false;
}

static void report_end(const struct source_context *context)
{
    int online = 0;
    FOR_EACH_DISPLAY (display, context->lineup) {
        online += display_presence(display) == DISPLAY_ONLINE;
    }
    if (online) {
        report_notice(context->listener, NOTICE_SCAN_OVER, LOG_INFO, 0,
                      "the scan is over: %d answering", online);
    } else {
        report_notice(context->listener, NOTICE_SCAN_OVER, LOG_WARNING, 0,
                      "the scan found no display. Check the cable (crossed for model pa, else "
                      "pins 2, 3 and 5 straight through), the baud rate (%d), and that the "
                      "displays have power and a Set ID",
                      context->settings->baud);
    }
}

/* Its probes could draw noise into a hearing. */
static bool may_sweep(const struct scan *scan)
{
    return scan->sweeping && !scan->running && inquest_kind(scan->inquest) == INQUEST_CLOSED;
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct scan *scan = (struct scan *)source;
    if (kind == SCAN_ROUND ? !scan->running : !may_sweep(scan)) {
        return false;
    }
    if (plan_repeat(scan, work) || plan_step(scan, work)) {
        return true;
    }
    /* The last probes may still be answered. */
    scan->ends_at = usec_min(scan->ends_at, moment->now + source->context->settings->reply_timeout);
    if (moment_has_come(moment, scan->ends_at)) {
        begin_round(scan, false);
        inquest_open(scan->inquest, kind == SCAN_ROUND ? INQUEST_AWAITED : INQUEST_LEISURELY);
        if (kind == SCAN_ROUND) {
            report_end(source->context);
        }
        moment_has_come(moment, scan->sweeping ? moment->now + PAUSE_BETWEEN_SWEEPS : NEVER);
        if (inquest_kind(scan->inquest) != INQUEST_CLOSED) {
            moment_has_come(moment, moment->now + 1); /* its lane may have been asked already */
        }
    }
    return false;
}

/* ---- What comes of it ---- */

static void started(struct source *source, const struct work *work, usec_t now)
{
    struct scan *scan = (struct scan *)source;
    const struct chain_settings *settings = source->context->settings;
    size_t probe = probes_position_of(source, &work->frame);
    bool ends_batch = work->patience == WIRE_WAIT_FULLY;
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

struct display *scan_welcome(const struct source *source, int id, usec_t now)
{
    const struct source_context *context = source->context;
    struct display *display = lineup_find(context->lineup, id);
    if (!display) {
        display = lineup_add(context->lineup, id, context->settings->model, now);
        report_notice(context->listener, NOTICE_FOUND, LOG_INFO, id, "found");
    }
    display_heard(display, now);
    return display;
}

static bool is_welcome(const struct source *source, int id)
{
    const struct scan *scan = (const struct scan *)source;
    return scan->ids.count && !scan->removed[id];
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    if (wire_has_reply(outcome) && is_welcome(source, work->frame.id)) {
        struct display *display = scan_welcome(source, work->frame.id, outcome->ended);
        identify_take_probe(((struct scan *)source)->identify, display, &work->frame, outcome);
    } else if (outcome->garbled && work->patience == WIRE_WAIT_FULLY) {
        inquest_suspect(((struct scan *)source)->inquest, work->frame.id);
    }
}

static void answered_late(struct source *source, const struct wire_arrival *late, usec_t now)
{
    if (is_welcome(source, late->frame.id)) {
        scan_welcome(source, late->frame.id, now);
    }
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    struct scan *scan = (struct scan *)source;
    (void)now;
    scan->removed[display_id(display)] |= event == DISPLAY_LEAVING && scan->running;
}

/* Noise that a repeat clears up needs no inquest. */
static void suspect(struct scan *scan, int id, size_t probe)
{
    scan->suspects[id][probe] = scan->sends[id][probe] < MAX_SENDS;
    if (scan->sends[id][probe] > 1 || scan->batches_left <= 0) {
        inquest_suspect(scan->inquest, id);
    }
}

void scan_heard_noise(struct source *source, usec_t now)
{
    struct scan *scan = (struct scan *)source;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        for (size_t probe = 0; probe < PRESENCE_PROBE_COUNT; probe++) {
            if (now <= scan->open_until[id][probe]) {
                suspect(scan, id, probe);
            }
        }
    }
}

/* ---- The whole ---- */

struct source *scan_new(const struct source_context *context, struct source *identify,
                        struct source *inquest)
{
    static const struct source_type type = {.offer = offer,
                                            .started = started,
                                            .ended = ended,
                                            .answered_late = answered_late,
                                            .follow = follow};
    struct scan *scan = source_new(sizeof *scan, &type, context);
    scan->identify = identify;
    scan->inquest = inquest;
    return &scan->source;
}

void scan_begin(struct source *source, const struct sicp_ids *ids, bool keep_looking, usec_t now)
{
    struct scan *scan = (struct scan *)source;
    scan->ids = *ids;
    scan->sweeping = keep_looking;
    begin_round(scan, true);
    inquest_close(scan->inquest);
    identify_all_again(scan->identify, now);
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        if (display_presence(display) == DISPLAY_OFFLINE) {
            display_doubt_all(display, now);
        }
    }
}

void scan_stop_sweeping(struct source *source)
{
    struct scan *scan = (struct scan *)source;
    scan->sweeping = false;
    if (!scan->running) {
        scan->ids.count = 0;
    }
}

int scan_progress(const struct source *source)
{
    const struct scan *scan = (const struct scan *)source;
    if (scan->running) {
        return (int)(scan->step * 99 / step_count(scan));
    }
    if (inquest_kind(scan->inquest) == INQUEST_AWAITED) {
        return 99;
    }
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        if (display_presence(display) == DISPLAY_ONLINE &&
            identify_is_active(scan->identify, display_id(display))) {
            return 99;
        }
    }
    return 100;
}
