/*
 * A display may acknowledge a setting and drop it, so a put-back is done only once a read shows its
 * value. Where there is no read, the acknowledgment must do. A put-back waits for as long as its
 * display is offline or off, and is tried ever more seldom where nothing explains its failure.
 */
#include "put_backs.h"

#include "blink.h"
#include "core/notify.h"
#include "sicp/codec.h"
#include "writes.h"

/* The pause doubles with each try, up to half a minute. By then a poll has found a display that its
 * remote control has switched off. */
#define MAX_TRIES 6

/* One lost frame is worth a moment's wait. */
#define PROMPT_TRIES 2

struct put_backs {
    struct task task;
    const struct task *writes;
};

/* `display` is NULL once a reload has removed it, and `property` if the model has none such. */
struct subject {
    struct put_back *put_back;
    struct display *display;
    const struct sicp_property *property;
};

static struct subject subject_of(const struct task *task, struct put_back *put_back)
{
    struct display *display = task_find_display(task, put_back->frame.id);
    return (struct subject){put_back, display,
                            display ? sicp_decode_property(&put_back->frame, display_model(display))
                                    : NULL};
}

static bool is_key(struct subject subject)
{
    return subject.property && !sicp_property_has_state(subject.property);
}

static bool is_readable(struct subject subject)
{
    return subject.property && subject.property->read &&
           sicp_decode_value(&subject.put_back->frame, subject.property) != SICP_UNKNOWN;
}

static bool reads_next(struct subject subject)
{
    return subject.put_back->reads_next && is_readable(subject);
}

/* Whether nothing suggests that the display would drop a setting. */
static bool is_awake(struct subject subject)
{
    return !subject.display || display_readiness(subject.display) == DISPLAY_RUNNING ||
           display_readiness(subject.display) == DISPLAY_READY;
}

/* A model that cannot read power may have been switched on unseen, and so is always tried. */
static bool is_worth_trying(struct subject subject)
{
    const struct display *display = subject.display;
    if (!display) {
        return true;
    }
    enum display_readiness readiness = display_readiness(display);
    bool takes_no_setting = (readiness == DISPLAY_STANDBY || readiness == DISPLAY_STARTING) &&
                            sicp_model_reads_power(display_model(display));
    return display_is_identified(display) &&
           (display_presence(display) == DISPLAY_ONLINE || !display_liveness_read(display)) &&
           (!takes_no_setting || reads_next(subject) || is_key(subject));
}

/* A blink that is under way, or a person's own write, is about to change the value again. */
static bool is_left_to_a_command(const struct put_backs *put_backs, struct subject subject)
{
    int id = subject.put_back->frame.id;
    return writes_is_blinking(put_backs->writes, id) ||
           (subject.property && !is_key(subject) &&
            writes_last_value(put_backs->writes, id, subject.property) != SICP_UNKNOWN);
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    for (struct put_back *put_back = task->context->put_backs->first; put_back;
         put_back = put_back->next) {
        struct subject subject = subject_of(task, put_back);
        int id = put_back->frame.id;
        usec_t due = usec_max(put_back->due, wire_writable_at(task->context->wire, id));
        if (reads_next(subject) == (kind == PUT_BACKS_READS) && is_worth_trying(subject) &&
            !is_left_to_a_command((struct put_backs *)task, subject) &&
            moment_has_come(moment, due)) {
            *work =
                (struct work){.task = task,
                              .display = subject.display,
                              .frame = reads_next(subject) ? sicp_encode_read(id, subject.property)
                                                           : put_back->frame,
                              .property = subject.property,
                              .wait_policy = WIRE_WAIT_IN_BUDGET};
            return true;
        }
    }
    return false;
}

/* ---- The end of an exchange ---- */

static void on_failure(struct task *task, struct subject subject,
                       const struct wire_outcome *outcome)
{
    struct put_back *put_back = subject.put_back;
    const struct display *display = subject.display;
    bool is_waking = display && display_readiness(display) == DISPLAY_WAKING;
    bool is_hopeless = !subject.property ||
                       (sicp_model_reads_power(display_model(display)) && wire_has_reply(outcome));
    if (put_back->tries == MAX_TRIES && is_hopeless && is_awake(subject)) {
        notify_notice(task->context->listener, NOTICE_NOT_PUT_BACK, LOG_WARNING, put_back->frame.id,
                      "may still show identify, since it does not take %s; check its backlight",
                      sicp_frame_format(&put_back->frame).text);
        put_back_list_remove(task->context->put_backs, put_back);
        return;
    }
    put_back->due = outcome->ended + (put_back->tries ? JOB_RETRY_PERIOD << put_back->tries : 0);
    put_back->tries += put_back->tries < (is_waking ? 1 : MAX_TRIES);
}

static void on_read_end(struct task *task, struct subject subject, const struct work *work,
                        const struct wire_outcome *outcome)
{
    struct put_back *put_back = subject.put_back;
    int value = task_value_in(work, outcome);
    task_deliver_reading(work, outcome, false);
    /* The remote control, or the display's own dimming, has then replaced the blink. */
    bool has_moved = value != SICP_UNKNOWN && put_back->last_read != SICP_UNKNOWN &&
                     value != put_back->last_read && !blink_may_show(subject.property, value);
    if (has_moved || value == sicp_decode_value(&put_back->frame, subject.property)) {
        put_back_list_remove(task->context->put_backs, put_back);
        return;
    }
    put_back->last_read = value == SICP_UNKNOWN ? put_back->last_read : value;
    put_back->reads_next = false;
    on_failure(task, subject, outcome);
}

static void on_write_end(struct task *task, struct subject subject,
                         const struct wire_outcome *outcome)
{
    struct put_back *put_back = subject.put_back;
    /* A display that refuses a key is off or booting, and so shows no menu. */
    bool is_done = is_key(subject) ? wire_has_reply(outcome)
                                   : outcome->kind == WIRE_ANSWERED && is_awake(subject);
    if (is_readable(subject)) {
        put_back->reads_next = true;
    } else if (!is_done) {
        on_failure(task, subject, outcome);
    } else {
        if (subject.property) {
            display_write_acknowledged(subject.display, subject.property,
                                       sicp_decode_value(&put_back->frame, subject.property),
                                       outcome->ended);
        }
        put_back_list_remove(task->context->put_backs, put_back);
    }
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct put_back *put_back = put_back_list_find(task->context->put_backs, work->frame.id);
    if (work->frame.mode == SICP_READ) {
        on_read_end(task, subject_of(task, put_back), work, outcome);
    } else {
        on_write_end(task, subject_of(task, put_back), outcome);
    }
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    if (event != DISPLAY_CAME_ONLINE && event != DISPLAY_SWITCHED_ON &&
        event != DISPLAY_MODEL_CHANGED) {
        return;
    }
    struct put_back *put_back = put_back_list_find(task->context->put_backs, display_id(display));
    if (put_back) {
        put_back->last_read = SICP_UNKNOWN; /* a display may report anything in standby */
        put_back->tries = 0;
        put_back->due = now;
    }
}

struct task *put_backs_new(const struct task_context *context, const struct task *writes)
{
    static const struct task_type type = {
        .offer = offer, .on_end = on_end, .on_display_event = on_display_event};
    struct put_backs *put_backs = task_new(sizeof *put_backs, &type, context);
    put_backs->writes = writes;
    return &put_backs->task;
}

bool put_backs_are_under_way(const struct task *task)
{
    for (struct put_back *put_back = task->context->put_backs->first; put_back;
         put_back = put_back->next) {
        if (put_back->tries <= PROMPT_TRIES && is_worth_trying(subject_of(task, put_back))) {
            return true;
        }
    }
    return false;
}
