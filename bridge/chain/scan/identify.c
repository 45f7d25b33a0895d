#include "identify.h"

#include "core/notify.h"
#include "sicp/codec.h"
#include "sicp/fingerprint.h"

#include <string.h>

/* Noise says nothing about the model, but two displays with one ID would make it for ever. */
#define MAX_GARBLES 12

struct identification {
    bool active;
    bool tried;
    bool in_standby; /* so the display is asked again once it is on */
    usec_t due;      /* of the next try, or NEVER */
    usec_t pause;    /* before the last try at a display that has a model, but showed none */
    struct sicp_fingerprint fingerprint;
    uint8_t garbles;
    const struct sicp_model *unconfirmed; /* a different model, seen once */
};

struct identify {
    struct task task;
    bool hurried;
    struct identification states[SICP_ID_MAX + 1];
};

static struct identification *state_of(struct task *task, const struct display *display)
{
    return &((struct identify *)task)->states[display_id(display)];
}

static void begin(struct identification *state)
{
    state->active = true;
    state->due = NEVER;
    state->garbles = 0;
    state->fingerprint = (struct sicp_fingerprint){0};
}

static void adopt(const struct task *task, struct display *display, const struct sicp_model *model,
                  usec_t now)
{
    const struct chain_listener *listener = task->context->listener;
    display_set_model(display, model, now);
    if (strcmp(model->name, SICP_ASSUMED_PA_MODEL) == 0) {
        notify_notice(listener, NOTICE_IDENTIFIED, LOG_INFO, display_id(display),
                      "a PA series display. Its three models answer alike, so pa-g is assumed; "
                      "configure the model if it is pa or poe");
    } else {
        notify_notice(listener, NOTICE_IDENTIFIED, LOG_INFO, display_id(display),
                      "identified as %s", model->name);
    }
}

static void postpone(struct task *task, const struct display *display, usec_t now)
{
    const struct chain_settings *settings = task->context->settings;
    struct identification *state = state_of(task, display);
    if (!state->tried) {
        notify_notice(
            task->context->listener, NOTICE_NOT_IDENTIFIED, LOG_INFO, display_id(display),
            "answers, but its model cannot be told until it is on, has booted and has a signal");
    }
    bool will_say_on =
        state->fingerprint.answered[SICP_PROBE_POWER] && display_power(display) == SICP_OFF;
    if (settings->polling && !will_say_on) {
        state->due = now + settings->poll[SICP_POLL_NORMAL];
    }
}

/* A display that showed no model may be a new panel that is still booting. Most are only in
 * standby, and must cost little. */
static void check_again_later(struct task *task, const struct display *display, usec_t now)
{
    const struct chain_settings *settings = task->context->settings;
    struct identification *state = state_of(task, display);
    state->pause = usec_min(usec_max(2 * state->pause, settings->poll[SICP_POLL_NORMAL]),
                            settings->poll[SICP_POLL_SLOW]);
    if (settings->polling && !state->in_standby) {
        state->due = now + state->pause;
    }
}

static void conclude(struct task *task, struct display *display, const char *name, usec_t now)
{
    struct identification *state = state_of(task, display);
    const struct sicp_library *library = task->context->settings->library;
    const struct sicp_model *model = name ? sicp_library_find(library, name, NULL) : NULL;
    const struct sicp_model *unconfirmed = state->unconfirmed;
    bool has_model = display_is_identified(display);
    bool differs = model && model != display_model(display);
    state->active = false;
    state->unconfirmed = NULL;
    state->in_standby = display_power(display) == SICP_OFF || (!model && !has_model);

    if (differs && has_model && model != unconfirmed) {
        state->unconfirmed = model; /* a change of model removes entities, so ask twice */
        begin(state);
    } else if (differs) {
        adopt(task, display, model, now);
    } else if (!model && !has_model) {
        postpone(task, display, now);
    } else if (!model) {
        check_again_later(task, display, now);
    }
    state->tried = true;
    notify_change(task->context->listener, display_id(display));
}

static enum sicp_probe_result probe_result_of(enum wire_outcome_kind kind)
{
    if (kind == WIRE_ANSWERED) {
        return SICP_PROBE_ANSWERED;
    }
    return kind == WIRE_REFUSED ? SICP_PROBE_RULED_OUT : SICP_PROBE_SILENT;
}

static void note(struct task *task, struct display *display, enum sicp_probe probe,
                 enum wire_outcome_kind kind, usec_t now)
{
    struct identification *state = state_of(task, display);
    sicp_fingerprint_note(&state->fingerprint, probe, probe_result_of(kind));
    struct sicp_fingerprint_step step = sicp_fingerprint_next(&state->fingerprint);
    if (step.probe == SICP_NO_PROBE) {
        conclude(task, display, step.model, now);
    }
}

void identify_on_probe(struct task *task, struct display *display, const struct sicp_frame *request,
                       const struct wire_outcome *outcome)
{
    enum sicp_probe probe = sicp_probe_of(request);
    if (probe == SICP_NO_PROBE || !state_of(task, display)->active ||
        outcome->kind == WIRE_INTERRUPTED) {
        return;
    }
    if (probe == SICP_PROBE_POWER && outcome->kind == WIRE_ANSWERED) {
        const struct sicp_model *any = task->context->settings->library->unidentified;
        display_on_power_read(display, sicp_decode_value(&outcome->reply, sicp_model_power(any)),
                              outcome->ended);
    }
    note(task, display, probe, outcome->kind, outcome->ended);
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct identify *identify = (struct identify *)task;
    (void)kind;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        struct identification *state = &identify->states[id];
        struct display *display =
            state->active || state->due != NEVER ? task_find_display(task, id) : NULL;
        if (!display || display_presence(display) != DISPLAY_ONLINE ||
            display_readiness(display) == DISPLAY_STARTING) {
            continue;
        }
        if (moment_has_come(moment, state->due)) {
            begin(state);
        }
        if (state->active) {
            enum sicp_probe probe = sicp_fingerprint_next(&state->fingerprint).probe;
            bool waits =
                sicp_fingerprint_is_last_chance(&state->fingerprint, probe) && !identify->hurried;
            *work = (struct work){.task = task,
                                  .display = display,
                                  .frame = sicp_probe_frame(id, probe),
                                  .wait_policy = waits ? WIRE_WAIT_IF_SPARE : WIRE_WAIT_BRIEFLY,
                                  .preemptible = true,
                                  .is_a_probe = true};
            return true;
        }
    }
    return false;
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct identification *state = state_of(task, work->display);
    if (outcome->garbled && state->garbles + 1 < MAX_GARBLES) {
        state->garbles++;
    } else {
        identify_on_probe(task, work->display, &work->frame, outcome);
    }
}

static void on_late_reply(struct task *task, const struct wire_arrival *late, usec_t now)
{
    struct display *display = task_find_display(task, late->frame.id);
    if (display && state_of(task, display)->active && late->frame.mode == SICP_REPLY) {
        note(task, display, sicp_probe_of(&late->frame), WIRE_ANSWERED, now);
    }
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    struct identification *state = state_of(task, display);
    if (event == DISPLAY_REMOVED) {
        *state = (struct identification){.due = NEVER};
    } else if (event == DISPLAY_CAME_ONLINE && !display_model_is_configured(display)) {
        state->pause = 0;
        begin(state);
    } else if (event == DISPLAY_CONDITION_CHANGED && !display_model_is_configured(display)) {
        state->pause = 0;
        state->due = state->active ? state->due : now;
    } else if (event == DISPLAY_SWITCHED_ON && state->in_standby) {
        state->due = now;
    }
}

struct task *identify_new(const struct task_context *context)
{
    static const struct task_type type = {.offer = offer,
                                          .on_end = on_end,
                                          .on_late_reply = on_late_reply,
                                          .on_display_event = on_display_event};
    struct identify *identify = task_new(sizeof *identify, &type, context);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        identify->states[id].due = NEVER;
    }
    return &identify->task;
}

void identify_all_again(struct task *task, usec_t now)
{
    FOR_EACH_DISPLAY (display, task->context->displays) {
        if (!display_model_is_configured(display)) {
            state_of(task, display)->due = now;
        }
    }
}

void identify_reconsider(struct task *task, const struct display *display, usec_t now)
{
    *state_of(task, display) =
        (struct identification){.tried = display_presence(display) == DISPLAY_ONLINE,
                                .due = display_model_is_configured(display) ? NEVER : now};
}

void identify_set_hurried(struct task *task, bool hurried)
{
    ((struct identify *)task)->hurried = hurried;
}

bool identify_is_active(const struct task *task, int id)
{
    return ((const struct identify *)task)->states[id].active;
}

bool identify_was_tried(const struct task *task, int id)
{
    return ((const struct identify *)task)->states[id].tried;
}
