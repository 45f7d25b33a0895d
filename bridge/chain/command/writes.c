/* Displays take turns at the line. write_order.c picks each display's job, and power_write.c,
 * setting_write.c and blink.c decide what an exchange means for that job. */
#include "writes.h"

#include "blink.h"
#include "core/notify.h"
#include "core/turns.h"
#include "power_write.h"
#include "setting_write.h"
#include "sicp/codec.h"
#include "staggered_write.h"
#include "write_order.h"

#include <string.h>

/* A write to an offline display will probably take a whole timeout, so other writes go first. */
#define OFFLINE_WRITE_DEFERRAL SECONDS(1)

/* So many exchanges make good a lost frame, or prove an OFF by silence. More are long-running. */
#define PROMPT_EXCHANGES 4

struct writes {
    struct task task;
    struct queue queue;
    struct work work; /* in flight */
};

static struct job_context context_at(const struct writes *writes, int id, usec_t now)
{
    const struct job *first = writes->queue.jobs[id];
    return (struct job_context){
        writes->task.context->settings, task_find_display(&writes->task, id), now,
        job_switches(first, SICP_ON) && first->step != JOB_REPEAT, writes->task.context->put_backs};
}

/* ---- Whose turn it is ---- */

static bool needs_turn(const struct task *task, int id, const struct job *job)
{
    return turns_apply_to(task->context, id) && staggered_write_is_next(job);
}

static struct work plan(const struct job *job, const struct job_context *context, struct task *task)
{
    if (job_is_power(job)) {
        return power_write_plan(job, task, context->display, context->now);
    }
    return job->write.blinks ? blink_plan(job, context, task)
                             : setting_write_plan(job, context, task);
}

static struct job *next_job(struct writes *writes, int id, struct moment *moment, struct work *work)
{
    struct task *task = &writes->task;
    struct job_context context = context_at(writes, id, moment->now);
    struct job *job = write_order_next(&writes->queue, &context, moment);
    if (!job) {
        return NULL;
    }
    *work = plan(job, &context, task);
    if (needs_turn(task, id, job) && work->frame.mode == SICP_WRITE &&
        !staggered_write_admit(job, work, moment)) {
        return NULL;
    }
    bool shares_command =
        work->property->write && !strcmp(work->frame.command, work->property->write);
    bool may_go =
        !shares_command || moment_has_come(moment, wire_writable_at(task->context->wire, id));
    return may_go ? job : NULL;
}

static bool is_of_kind(const struct job *job, const struct work *work, enum writes_kind kind)
{
    bool is_first = work->frame.mode == SICP_WRITE || (job->write.blinks && !job->exchanges);
    bool is_new = !job->sends && (job_is_power(job) ? !job->power.follows_broadcast : is_first);
    if (kind == WRITES_BEFORE_BROADCAST) {
        bool is_read_back = !job_is_power(job) && job->step == JOB_CHECK && job->exchanges == 1;
        return (is_new || is_read_back) && job->precedes_broadcast &&
               display_is_answering(work->display);
    }
    if (!is_new && work->takes_turn) {
        return kind == WRITES_FOLLOW_UPS; /* other displays wait for it */
    }
    if (is_new || job->exchanges >= PROMPT_EXCHANGES) {
        return kind == (is_new ? WRITES_NEW : WRITES_LONG_RUNNING);
    }
    return kind == (job->power.follows_broadcast ? WRITES_AFTER_BROADCAST : WRITES_FOLLOW_UPS);
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct writes *writes = (struct writes *)task;
    const struct queue *queue = &writes->queue;
    bool found = false;
    for (int step = 0, id = queue_next_id(queue, &step); id; id = queue_next_id(queue, &step)) {
        struct work planned;
        struct job *job = next_job(writes, id, moment, &planned);
        if (!job || job == queue->in_flight || !is_of_kind(job, &planned, (enum writes_kind)kind)) {
            continue;
        }
        bool deferred = kind == WRITES_NEW &&
                        display_presence(planned.display) == DISPLAY_OFFLINE &&
                        moment->now - job->waiting_since < OFFLINE_WRITE_DEFERRAL;
        if (!found || !deferred) {
            *work = planned;
            work->subject = job;
        }
        found = true;
        if (!deferred) {
            break;
        }
    }
    return found;
}

/* ---- Ending jobs ---- */

static void abandon(struct writes *writes, int id, const struct job *job, usec_t now)
{
    if (job_is_power(job)) {
        power_write_abandon(job, task_find_display(&writes->task, id), now);
    } else {
        setting_write_abandon(job, task_find_display(&writes->task, id), now);
    }
}

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    struct writes *writes = (struct writes *)task;
    struct job *job = work->subject;
    writes->work = *work;
    writes->queue.in_flight = job;
    if (needs_turn(task, work->frame.id, job)) {
        staggered_write_on_start(job, work, now);
    }
    if (work->frame.mode != SICP_WRITE) {
        return;
    }
    struct job_context context = context_at(writes, work->frame.id, now);
    if (job->write.blinks) {
        blink_note_write(job, &context);
    } else {
        notify_writing(task->context->listener,
                       (struct chain_sent_write){job->token, work->frame.id, work->property,
                                                 job->write.value});
    }
    display_write_sent(work->display, work->property, now);
    if (job_is_power(job)) {
        power_write_note_write(job, work->display, now);
        display_power_sent(work->display, job->write.value, now);
    }
}

static struct job_result judge(struct job *job, const struct job_context *context,
                               const struct work *work, const struct wire_outcome *outcome)
{
    if (job_is_power(job)) {
        return power_write_on_end(job, context, work, outcome);
    }
    if (job->write.blinks) {
        return blink_on_end(job, context, work, outcome);
    }
    struct job_result result = setting_write_on_end(job, context, work, outcome);
    if (result.over && result.outcome == CHAIN_OK && context->put_backs->first) {
        struct sicp_frame written =
            sicp_encode_write(work->frame.id, job->write.property, job->write.value);
        put_back_list_note_write(context->put_backs, &written);
    }
    return result;
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct writes *writes = (struct writes *)task;
    int id = work->frame.id;
    struct job *job = queue_end_exchange(&writes->queue, id);
    struct job_context context = context_at(writes, id, outcome->ended);
    job_count(job, work, outcome);
    struct job_result result = judge(job, &context, work, outcome);
    if (job_is_power(job) && power_write_is_reading_first(job)) {
        writes->queue.last_served = id - 1; /* the write is to follow its read at once */
    }
    if (job->superseded && !(result.over && result.outcome == CHAIN_OK)) {
        if (!job_is_power(job) || !write_order_find_power(&writes->queue, work->display)) {
            abandon(writes, id, job, context.now);
        }
        result = job_finish(CHAIN_SUPERSEDED);
    }
    if (result.over && job_is_power(job) && *result.explanation.text) {
        notify_notice(task->context->listener, NOTICE_POWER_FAILED, LOG_WARNING, id,
                      "cannot be switched: %s", result.explanation.text);
    }
    if (result.over) {
        queue_complete(&writes->queue, id, job, result);
    }
    write_order_end_overtaken(&writes->queue, &context);
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    (void)now;
    queue_on_display_event(&((struct writes *)task)->queue, display, event);
}

static void cancel(struct task *task, usec_t now)
{
    struct writes *writes = (struct writes *)task;
    struct queue *queue = &writes->queue;
    const struct work *cut = &writes->work;
    if (queue->in_flight && cut->frame.mode == SICP_WRITE && !job_is_power(queue->in_flight)) {
        display_write_unconfirmed(cut->display, cut->property,
                                  sicp_decode_value(&cut->frame, cut->property), now);
    }
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        for (const struct job *job = queue->jobs[id]; job; job = job->next) {
            abandon(writes, id, job, now);
        }
        queue_complete_all(queue, id, CHAIN_UNAVAILABLE);
    }
}

struct task *writes_new(const struct task_context *context)
{
    static const struct task_type type = {.offer = offer,
                                          .on_start = on_start,
                                          .on_end = on_end,
                                          .on_display_event = on_display_event,
                                          .cancel = cancel};
    struct writes *writes = task_new(sizeof *writes, &type, context);
    writes->queue.listener = context->listener;
    return &writes->task;
}

/* ---- Adding jobs ---- */

static struct job make_job(struct chain_write write, void *token, usec_t now)
{
    struct job job = {.write = write,
                      .token = token,
                      .submitted = now,
                      .waiting_since = now,
                      .turn = {.place = now, .counted_until = now}};
    job_reset_tries(&job);
    return job;
}

static void add(struct writes *writes, int id, struct job job, usec_t now)
{
    struct job_context context = context_at(writes, id, now);
    /* Such an ON waits for a turn even on a display that is on, and the blink would stand still. */
    if (job.write_only && job_switches(&job, SICP_ON) && turns_apply_to(writes->task.context, id) &&
        writes_is_blinking(&writes->task, id)) {
        queue_end_blinks(&writes->queue, id, NULL, NULL);
    }
    write_order_add(&writes->queue, job, &context);
}

void writes_add(struct task *task, int id, struct chain_write write, void *token, usec_t now)
{
    add((struct writes *)task, id, make_job(write, token, now), now);
}

void writes_add_check(struct task *task, int id, int value, void *token, usec_t now)
{
    struct writes *writes = (struct writes *)task;
    const struct sicp_property *power =
        sicp_model_power(display_model(task_find_display(&writes->task, id)));
    struct job job = make_job((struct chain_write){.property = power, .value = value}, token, now);
    job.power.follows_broadcast = true;
    add(writes, id, job, now);
}

void writes_note_broadcast(struct task *task, int value, usec_t now)
{
    struct writes *writes = (struct writes *)task;
    FOR_EACH_DISPLAY (display, task->context->displays) {
        struct job *job = write_order_find_power(&writes->queue, display);
        display_power_sent(display, value, now);
        if (job) {
            power_write_note_broadcast(job, value, display, now);
            display_power_broadcast(display, value, now);
        } else if (display_power(display) != value) {
            display_overrule_power(display, SICP_UNKNOWN, now); /* nothing would check a guess */
        }
    }
}

void writes_skip_broadcast(struct task *task, usec_t now)
{
    FOR_EACH_DISPLAY (display, task->context->displays) {
        struct job *job = write_order_find_power(&((struct writes *)task)->queue, display);
        if (job_switches(job, SICP_ON) && job->power.follows_broadcast) {
            power_write_skip_broadcast(job, display, now);
        }
    }
}

void writes_end_blinks(struct task *task, const char *explanation)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        queue_end_blinks(&((struct writes *)task)->queue, id, NULL, explanation);
    }
}

/* ---- What is waiting ---- */

bool writes_is_blinking(const struct task *task, int id)
{
    const struct job *job = ((const struct writes *)task)->queue.jobs[id];
    while (job && !job->blink.writes_left) {
        job = job->next;
    }
    return job != NULL;
}

size_t writes_count(const struct task *task, int id)
{
    const struct queue *queue = &((const struct writes *)task)->queue;
    return id ? queue->lengths[id] : queue->length;
}

bool writes_is_reading_liveness(const struct task *task, int id)
{
    const struct job *job = ((const struct writes *)task)->queue.jobs[id];
    if (needs_turn(task, id, job) &&
        staggered_write_allows_polls(job, task_find_display(task, id))) {
        return false;
    }
    return job && job_is_power(job) && job->step != JOB_REPEAT &&
           (job->exchanges || job->power.follows_broadcast);
}

usec_t writes_place_in_stagger(const struct task *task, int id, usec_t now)
{
    return staggered_write_place(((const struct writes *)task)->queue.jobs[id],
                                 task->context->settings, now);
}

int writes_last_value(const struct task *task, int id, const struct sicp_property *property)
{
    const struct job *job = queue_find(&((const struct writes *)task)->queue, id, property);
    return job ? job->write.value : SICP_UNKNOWN;
}
