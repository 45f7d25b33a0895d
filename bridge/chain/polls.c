#include "polls.h"

#include "fingerprint.h"
#include "identify.h"
#include "scan.h"
#include "writes.h"

/* A slow display must get a whole timeout now and then, or it would never be heard. This gives it
 * two before it is offline. */
#define PATIENT_PROBE_EVERY 4

struct polls {
    struct source source;
    struct polls_peers peers;
};

struct candidate {
    struct display *display;
    struct display_due due;
};

static struct work plan_read(struct source *source, struct candidate candidate)
{
    enum wire_patience patience = WIRE_WAIT_BRIEFLY;
    if (display_misses(candidate.display) % PATIENT_PROBE_EVERY == 0) {
        bool offline = display_presence(candidate.display) == DISPLAY_OFFLINE;
        patience = offline ? WIRE_WAIT_IF_SPARE : WIRE_WAIT_IF_ABLE;
    }
    return source_plan_read(source, candidate.display, candidate.due.property, patience);
}

/* Where the model is not configured, any display may have taken this ID: try what each answers. */
static struct work plan_call(struct source *source, struct candidate candidate)
{
    struct work work = plan_read(source, candidate);
    unsigned misses = display_misses(candidate.display);
    if (!display_model_is_configured(candidate.display) &&
        (!display_is_identified(candidate.display) || misses % 2 == 1)) {
        work.property = NULL;
        work.frame = probe_frame(work.frame.id, (enum probe)(misses % PRESENCE_PROBE_COUNT));
    }
    return work;
}

/* Of the displays that have not been given up, the one that has been asked least. */
static struct candidate next_contact(const struct source_context *context, struct moment *moment)
{
    struct candidate best = {.due.at = NEVER};
    FOR_EACH_DISPLAY (display, context->lineup) {
        enum display_presence presence = display_presence(display);
        bool unasked = presence == DISPLAY_OFFLINE && display_misses(display) == 0;
        if ((presence == DISPLAY_PENDING || unasked) &&
            (context->settings->polling || !display_model_is_configured(display)) &&
            moment_has_come(moment, display_life_sign_due(display).at) &&
            (!best.display || display_misses(display) < display_misses(best.display))) {
            best = (struct candidate){display, display_life_sign_due(display)};
        }
    }
    return best;
}

static bool wants_only_life_sign(const struct polls *polls, const struct display *display)
{
    return display_misses(display) > 0 || display_power(display) == SICP_OFF ||
           display_readiness(display) == DISPLAY_STARTING ||
           identify_is_active(polls->peers.identify, display_id(display));
}

static struct display_due due_of(const struct polls *polls, const struct display *display,
                                 enum polls_kind kind)
{
    static const struct display_due none = {.at = NEVER};
    if (writes_is_watching(polls->peers.writes, display_id(display))) {
        return none;
    }
    if (display_presence(display) != (kind == POLLS_OFFLINE ? DISPLAY_OFFLINE : DISPLAY_ONLINE)) {
        return none;
    }
    if (kind == POLLS_OFFLINE || wants_only_life_sign(polls, display)) {
        return kind == POLLS_OFFLINE || kind == POLLS_FAST ? display_life_sign_due(display) : none;
    }
    return display_first_due(display, (enum sicp_poll_class)kind);
}

static struct candidate most_overdue(const struct polls *polls, enum polls_kind kind)
{
    const struct source_context *context = polls->source.context;
    struct candidate best = {.due.at = NEVER};
    if (!context->settings->polling) {
        return best;
    }
    FOR_EACH_DISPLAY (display, context->lineup) {
        struct display_due due = due_of(polls, display, kind);
        best = due.at < best.due.at ? (struct candidate){display, due} : best;
    }
    return best;
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct polls *polls = (struct polls *)source;
    struct candidate best = kind == POLLS_CONTACT ? next_contact(source->context, moment)
                                                  : most_overdue(polls, (enum polls_kind)kind);
    if (!moment_has_come(moment, best.due.at)) {
        return false;
    }
    *work = (kind == POLLS_CONTACT || kind == POLLS_OFFLINE ? plan_call : plan_read)(source, best);
    /* During a scan, the displays just found have all their values yet to be read. */
    work->hurried = kind == POLLS_NORMAL && scan_is_running(polls->peers.scan);
    return true;
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    source_take_reading(work, outcome, true);
    if (!work->property && wire_has_reply(outcome)) {
        identify_take_probe(((struct polls *)source)->peers.identify, work->display, &work->frame,
                            outcome);
    }
}

struct source *polls_new(const struct source_context *context, struct polls_peers peers)
{
    static const struct source_type type = {.offer = offer, .ended = ended};
    struct polls *polls = source_new(sizeof *polls, &type, context);
    polls->peers = peers;
    return &polls->source;
}
