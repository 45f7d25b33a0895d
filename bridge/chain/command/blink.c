/*
 * A blink changes the backlight and changes it back, three times; or it opens the menu and closes
 * it. setting_write.c decides on each of those writes.
 *
 *   - A read goes first, since the remote control may have changed the backlight after its last
 *     poll. A display that does not answer the read is not changed.
 *   - The blink then lists its put-back, and pauses, so that the listener can store the put-back.
 *   - However the blink ends, put_backs.c makes sure that the put-back is done.
 */
#include "blink.h"

#include "setting_write.h"
#include "sicp/codec.h"

#include <string.h>

/* A blink is slow enough for a backlight to follow, and ends before the next display is tried. */
#define BLINK_PAUSE MILLISECONDS(500)
#define MENU_PAUSE SECONDS(3)
#define BACKLIGHT_WRITES 6
#define MENU_WRITES 2

/* A blink dims to a tenth of the range. The very bottom may look like a display that has failed. */
#define DIM_PART 10

/* As long as a setting waits for an ON that may follow it. */
#define WAIT_FOR_READ MILLISECONDS(2500)

static bool shows_menu(const struct job *job)
{
    return job->write.property->type == SICP_ACTION;
}

/* Whether the job's present write is one that puts the display back. */
static bool is_undoing(const struct job *job)
{
    return job->blink.writes_left % 2;
}

static struct put_back *put_back_of(const struct job *job, const struct job_context *context)
{
    return put_back_list_find_for(context->put_backs, context->display, job->write.property);
}

bool blink_is_put_back(const struct sicp_frame *frame, const struct sicp_library *library)
{
    for (size_t i = 0; i < library->count && frame->mode == SICP_WRITE; i++) {
        const struct sicp_property *property = sicp_decode_property(frame, library->models[i]);
        int value = property ? sicp_decode_value(frame, property) : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN && (strcmp(property->name, "backlight") == 0 ||
                                      value == sicp_options_find(&property->options, "exit"))) {
            return true;
        }
    }
    return false;
}

static int dim_value(const struct sicp_property *backlight)
{
    return backlight->min + (backlight->max - backlight->min) / DIM_PART;
}

bool blink_may_show(const struct sicp_property *backlight, int value)
{
    return value == dim_value(backlight) || value == backlight->max;
}

/* ---- From one write to the next ---- */

static int value_to_end_on(const struct job *job, const struct job_context *context)
{
    const struct sicp_property *property = job->write.property;
    return shows_menu(job)
               ? sicp_options_find(&property->options, "exit")
               : put_back_list_real_value(context->put_backs, context->display, property);
}

static int value_to_show(const struct job *job, int usual)
{
    const struct sicp_property *property = job->write.property;
    if (shows_menu(job)) {
        return sicp_options_find(&property->options, "menu");
    }
    return usual > (property->min + property->max) / 2 ? dim_value(property) : property->max;
}

/* A wrong backlight lasts, and so keeps the display's one place in the list from the menu. */
static bool has_room_in_list(const struct job *job, const struct job_context *context)
{
    return !shows_menu(job) || put_back_of(job, context) ||
           !put_back_list_find(context->put_backs, display_id(context->display));
}

static void list_put_back(const struct job *job, const struct job_context *context, int usual)
{
    int id = display_id(context->display);
    struct sicp_frame frame = sicp_encode_write(id, job->write.property, usual);
    if (has_room_in_list(job, context)) {
        put_back_list_set(context->put_backs, &frame);
    }
}

static struct job_result start_next_write(struct job *job, const struct job_context *context)
{
    int usual = value_to_end_on(job, context);
    int value = is_undoing(job) || usual == SICP_UNKNOWN ? usual : value_to_show(job, usual);
    if (value == SICP_UNKNOWN) {
        return job_fail(CHAIN_REFUSED, "its backlight or its model has changed; send it again");
    }
    if (!is_undoing(job)) {
        list_put_back(job, context, usual);
    }
    job->write.value = value;
    job_reset_tries(job);
    return job_continue(job, JOB_SEND,
                        context->now +
                            (shows_menu(job) && is_undoing(job) ? MENU_PAUSE : BLINK_PAUSE));
}

static struct job_result begin(struct job *job, const struct job_context *context)
{
    job->blink.writes_left = shows_menu(job) ? MENU_WRITES : BACKLIGHT_WRITES;
    return start_next_write(job, context);
}

/* ---- The read that goes first ---- */

/* Returns NULL if the model has no read. */
static const struct sicp_property *first_read(const struct job *job,
                                              const struct job_context *context)
{
    return job->write.property->read ? job->write.property
                                     : display_liveness_read(context->display);
}

static bool may_yet_answer(const struct job *job, const struct job_context *context)
{
    enum display_readiness readiness = display_readiness(context->display);
    bool is_waking =
        context->on_is_waiting || (readiness != DISPLAY_STANDBY && readiness != DISPLAY_RUNNING);
    return job->exchanges < JOB_MAX_SENDS ||
           context->now < (is_waking ? job_expires_at(job, context->settings)
                                     : job->waiting_since + WAIT_FOR_READ);
}

static struct job_result on_first_read_end(struct job *job, const struct job_context *context,
                                           const struct work *work,
                                           const struct wire_outcome *outcome)
{
    task_deliver_reading(work, outcome, work->property != job->write.property);
    if (setting_write_is_held(job, context) || work->property != first_read(job, context)) {
        return job_continue(job, JOB_SEND, context->now);
    }
    bool has_answered = job->write.property->read ? task_value_in(work, outcome) != SICP_UNKNOWN
                                                  : wire_has_reply(outcome);
    if (has_answered && has_room_in_list(job, context)) {
        return begin(job, context);
    }
    if (has_answered && context->now >= job_expires_at(job, context->settings)) {
        return job_fail(CHAIN_REFUSED, "its backlight is yet to be put back; set the backlight");
    }
    if (has_answered || may_yet_answer(job, context)) {
        return job_continue(job, JOB_SEND, context->now + JOB_RETRY_PERIOD);
    }
    job->failure = wire_has_reply(outcome) ? CHAIN_REFUSED : CHAIN_TIMEOUT;
    return setting_write_give_up(job, context);
}

/* ---- The job ---- */

void blink_prepare(struct job *job, const struct job_context *context)
{
    if (!first_read(job, context)) {
        begin(job, context);
    }
}

struct work blink_plan(const struct job *job, const struct job_context *context, struct task *task)
{
    const struct sicp_property *read = first_read(job, context);
    return job->blink.writes_left || !read || setting_write_is_held(job, context)
               ? setting_write_plan(job, context, task)
               : job_plan_read(job, task, context->display, read);
}

void blink_note_write(const struct job *job, const struct job_context *context)
{
    struct put_back *put_back = put_back_of(job, context);
    if (put_back) {
        put_back->reads_next = false;
    }
}

struct job_result blink_on_end(struct job *job, const struct job_context *context,
                               const struct work *work, const struct wire_outcome *outcome)
{
    if (!job->blink.writes_left && work->frame.mode == SICP_READ) {
        return on_first_read_end(job, context, work, outcome);
    }
    struct put_back *put_back = put_back_of(job, context);
    if (put_back && work->frame.mode == SICP_WRITE) {
        put_back->reads_next = is_undoing(job) || outcome->kind != WIRE_ANSWERED;
    }
    struct job_result result = setting_write_on_end(job, context, work, outcome);
    bool is_done = result.over && result.outcome == CHAIN_OK;
    if (is_done && job->blink.writes_left > 1) {
        job->blink.writes_left--;
        return start_next_write(job, context);
    }
    bool never_opened = shows_menu(job) && !is_undoing(job) && result.outcome == CHAIN_REFUSED;
    if (never_opened || (is_done && !job->write.property->read)) {
        put_back_list_remove(context->put_backs, put_back);
    }
    return result;
}
