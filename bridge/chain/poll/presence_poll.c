#include "presence_poll.h"

#include "command/writes.h"
#include "scan/fingerprint.h"
#include "scan/identify.h"

struct calls {
    struct source source;
    const struct source *writes;
    struct source *identify;
};

/* Where the model is not configured, any display may have taken this ID: try what each answers. */
static struct work plan_call(struct source *source, struct display *display)
{
    struct work work = source_plan_poll(source, display, display_life_sign(display));
    unsigned misses = display_misses(display);
    if (!display_model_is_configured(display) &&
        (!display_is_identified(display) || misses % 2 == 1)) {
        work.property = NULL;
        work.frame = probe_frame(work.frame.id, (enum probe)(misses % PRESENCE_PROBE_COUNT));
    }
    return work;
}

static usec_t due_of(const struct source_context *context, const struct display *display)
{
    return display_life_sign_due(display, context->settings->poll[SICP_POLL_FAST]);
}

/* Of the displays that have not been given up, the one that has been asked least. */
static struct display *next_first(const struct source_context *context, struct moment *moment)
{
    struct display *best = NULL;
    FOR_EACH_DISPLAY (display, context->lineup) {
        enum display_presence presence = display_presence(display);
        bool unasked = presence == DISPLAY_OFFLINE && display_misses(display) == 0;
        if ((presence == DISPLAY_PENDING || unasked) &&
            (context->settings->polling || !display_model_is_configured(display)) &&
            moment_has_come(moment, due_of(context, display)) &&
            (!best || display_misses(display) < display_misses(best))) {
            best = display;
        }
    }
    return best;
}

static struct display *next_offline(const struct calls *calls, struct moment *moment)
{
    const struct source_context *context = calls->source.context;
    struct display *best = NULL;
    usec_t earliest = NEVER;
    FOR_EACH_DISPLAY (display, context->lineup) {
        if (display_presence(display) == DISPLAY_OFFLINE && due_of(context, display) < earliest &&
            !writes_is_watching(calls->writes, display_id(display))) {
            best = display;
            earliest = due_of(context, display);
        }
    }
    return context->settings->polling && moment_has_come(moment, earliest) ? best : NULL;
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct display *display = kind == CALLS_FIRST ? next_first(source->context, moment)
                                                  : next_offline((struct calls *)source, moment);
    if (display) {
        *work = plan_call(source, display);
    }
    return display != NULL;
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    source_take_reading(work, outcome, true);
    if (!work->property && wire_has_reply(outcome)) {
        identify_take_probe(((struct calls *)source)->identify, work->display, &work->frame,
                            outcome);
    }
}

struct source *calls_new(const struct source_context *context, const struct source *writes,
                         struct source *identify)
{
    static const struct source_type type = {.offer = offer, .ended = ended};
    struct calls *calls = source_new(sizeof *calls, &type, context);
    calls->writes = writes;
    calls->identify = identify;
    return &calls->source;
}
