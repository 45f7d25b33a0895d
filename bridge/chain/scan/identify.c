#include "identify.h"

#include "core/notify.h"
#include "fingerprint.h"
#include "sicp/codec.h"

#include <string.h>

/* Noise says nothing about the model, but two displays with one ID would make it for ever. */
#define MAX_GARBLES 12

struct inquiry {
    bool active;
    bool tried;
    bool in_standby; /* so it is worth asking again once it is on */
    usec_t due;      /* of the next try, or NEVER */
    struct fingerprint print;
    uint8_t garbles;
    const struct sicp_model *rival; /* a different model, seen once */
};

struct identify {
    struct source source;
    bool hurried;
    struct inquiry inquiries[SICP_ID_MAX + 1];
};

static struct inquiry *inquiry_of(struct source *source, const struct display *display)
{
    return &((struct identify *)source)->inquiries[display_id(display)];
}

static void begin(struct inquiry *inquiry)
{
    inquiry->active = true;
    inquiry->due = NEVER;
    inquiry->garbles = 0;
    inquiry->print = (struct fingerprint){0};
}

static void adopt(const struct source *source, struct display *display,
                  const struct sicp_model *model, usec_t now)
{
    const struct chain_listener *listener = source->context->listener;
    display_set_model(display, model, now);
    if (strcmp(model->name, "pa-g") == 0) {
        report_notice(listener, NOTICE_IDENTIFIED, LOG_INFO, display_id(display),
                      "a PA series display. Its three models answer alike, so pa-g is assumed; "
                      "configure the model if it is pa or poe");
    } else {
        report_notice(listener, NOTICE_IDENTIFIED, LOG_INFO, display_id(display),
                      "identified as %s", model->name);
    }
}

static void postpone(struct source *source, const struct display *display, usec_t now)
{
    const struct chain_settings *settings = source->context->settings;
    struct inquiry *inquiry = inquiry_of(source, display);
    if (!inquiry->tried) {
        report_notice(source->context->listener, NOTICE_NOT_IDENTIFIED, LOG_INFO,
                      display_id(display),
                      "answers, but its model cannot be told until it is switched on");
    }
    bool will_say_on = inquiry->print.answered[PROBE_POWER] && display_power(display) == SICP_OFF;
    if (settings->polling && !will_say_on) {
        inquiry->due = now + settings->poll[SICP_POLL_NORMAL];
    }
}

static void conclude(struct source *source, struct display *display, const char *name, usec_t now)
{
    struct inquiry *inquiry = inquiry_of(source, display);
    const struct sicp_library *library = source->context->settings->library;
    const struct sicp_model *model = name ? sicp_library_find(library, name, NULL) : NULL;
    const struct sicp_model *rival = inquiry->rival;
    bool has_model = display_is_identified(display);
    bool differs = model && model != display_model(display);
    inquiry->active = false;
    inquiry->rival = NULL;
    inquiry->in_standby = display_power(display) == SICP_OFF || (!model && !has_model);

    if (differs && has_model && model != rival) {
        inquiry->rival = model; /* a change of model removes entities, so ask twice */
        begin(inquiry);
    } else if (differs) {
        adopt(source, display, model, now);
    } else if (!model && !has_model) {
        postpone(source, display, now);
    }
    inquiry->tried = true;
    report_change(source->context->listener, display_id(display));
}

static void note(struct source *source, struct display *display, enum probe probe,
                 enum wire_verdict verdict, usec_t now)
{
    struct inquiry *inquiry = inquiry_of(source, display);
    fingerprint_note(&inquiry->print, probe, verdict);
    struct fingerprint_step step = fingerprint_next(&inquiry->print);
    if (step.probe == NO_PROBE) {
        conclude(source, display, step.model, now);
    }
}

void identify_take_probe(struct source *source, struct display *display,
                         const struct sicp_frame *request, const struct wire_outcome *outcome)
{
    enum probe probe = probe_of(request);
    if (probe == PROBE_COUNT || !inquiry_of(source, display)->active ||
        outcome->verdict == WIRE_INTERRUPTED) {
        return;
    }
    if (probe == PROBE_POWER && outcome->verdict == WIRE_ANSWERED) {
        const struct sicp_model *any = source->context->settings->library->unidentified;
        display_take_power(display, sicp_decode_value(&outcome->reply, sicp_model_power(any)),
                           outcome->ended);
    }
    note(source, display, probe, outcome->verdict, outcome->ended);
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct identify *identify = (struct identify *)source;
    (void)kind;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        struct inquiry *inquiry = &identify->inquiries[id];
        struct display *display = inquiry->active || inquiry->due != NEVER
                                      ? lineup_find(source->context->lineup, id)
                                      : NULL;
        if (!display || display_presence(display) != DISPLAY_ONLINE ||
            display_readiness(display) == DISPLAY_STARTING) {
            continue;
        }
        if (moment_has_come(moment, inquiry->due)) {
            begin(inquiry);
        }
        if (inquiry->active) {
            enum probe probe = fingerprint_next(&inquiry->print).probe;
            bool patient = fingerprint_is_last_chance(&inquiry->print, probe) && !identify->hurried;
            *work = (struct work){.source = source,
                                  .display = display,
                                  .frame = probe_frame(id, probe),
                                  .patience = patient ? WIRE_WAIT_IF_SPARE : WIRE_WAIT_BRIEFLY,
                                  .yields = true,
                                  .is_a_probe = true};
            return true;
        }
    }
    return false;
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct inquiry *inquiry = inquiry_of(source, work->display);
    if (outcome->garbled && inquiry->garbles + 1 < MAX_GARBLES) {
        inquiry->garbles++;
    } else {
        identify_take_probe(source, work->display, &work->frame, outcome);
    }
}

static void answered_late(struct source *source, const struct wire_arrival *late, usec_t now)
{
    struct display *display = lineup_find(source->context->lineup, late->frame.id);
    if (display && inquiry_of(source, display)->active && late->frame.mode == SICP_REPLY) {
        note(source, display, probe_of(&late->frame), WIRE_ANSWERED, now);
    }
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    struct inquiry *inquiry = inquiry_of(source, display);
    if (event == DISPLAY_LEAVING) {
        *inquiry = (struct inquiry){.due = NEVER};
    } else if (event == DISPLAY_ARRIVED && !display_model_is_configured(display)) {
        begin(inquiry);
    } else if (event == DISPLAY_SWITCHED_ON && inquiry->in_standby) {
        inquiry->due = now;
    }
}

struct source *identify_new(const struct source_context *context)
{
    static const struct source_type type = {
        .offer = offer, .ended = ended, .answered_late = answered_late, .follow = follow};
    struct identify *identify = source_new(sizeof *identify, &type, context);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        identify->inquiries[id].due = NEVER;
    }
    return &identify->source;
}

void identify_all_again(struct source *source, usec_t now)
{
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        if (!display_model_is_configured(display)) {
            inquiry_of(source, display)->due = now;
        }
    }
}

void identify_reconsider(struct source *source, const struct display *display, usec_t now)
{
    *inquiry_of(source, display) =
        (struct inquiry){.tried = display_presence(display) == DISPLAY_ONLINE,
                         .due = display_model_is_configured(display) ? NEVER : now};
}

void identify_set_hurried(struct source *source, bool hurried)
{
    ((struct identify *)source)->hurried = hurried;
}

bool identify_is_active(const struct source *source, int id)
{
    return ((const struct identify *)source)->inquiries[id].active;
}

bool identify_was_tried(const struct source *source, int id)
{
    return ((const struct identify *)source)->inquiries[id].tried;
}
