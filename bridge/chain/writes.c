#include "writes.h"

#include "attempt.h"
#include "sicp/codec.h"

/* A write to an offline display will probably hold the line for a whole timeout. */
#define OFFLINE_WRITE_DEFERRAL SECONDS(1)

struct writes {
    struct source source;
    struct queue commands;
    struct queue repairs;
    struct queue *sending; /* whose job is in flight, or NULL */
    struct work work;
};

static struct display *display_at(const struct writes *writes, int id)
{
    return lineup_find(writes->source.context->lineup, id);
}

static usec_t writable_at(const struct writes *writes, int id)
{
    return wire_writable_at(writes->source.context->wire, id);
}

static bool is_ready(const struct writes *writes, int id, const struct job *job,
                     struct moment *moment)
{
    const struct job *repair = writes->repairs.jobs[id];
    bool held = !sicp_property_is_power(job->what.property) &&
                ((repair && repair->what.value == SICP_ON) ||
                 !moment_has_come(moment, display_starting_until(display_at(writes, id))));
    return !held && moment_has_come(moment, usec_max(job->not_before, writable_at(writes, id)));
}

static int next_command(const struct writes *writes, struct moment *moment)
{
    const struct queue *queue = &writes->commands;
    int deferred = 0;
    for (int step = 0, id = queue_next_id(queue, &step); id; id = queue_next_id(queue, &step)) {
        const struct job *job = queue->jobs[id];
        if (!is_ready(writes, id, job, moment)) {
            continue;
        }
        usec_t ready_since = usec_max(job->submitted, writable_at(writes, id));
        if (display_presence(display_at(writes, id)) != DISPLAY_OFFLINE ||
            moment->now - ready_since >= OFFLINE_WRITE_DEFERRAL) {
            return id;
        }
        deferred = deferred ? deferred : id;
    }
    return deferred;
}

static int next_before_broadcast(const struct writes *writes, struct moment *moment)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        const struct job *job = writes->commands.jobs[id];
        if (job && job->precedes_broadcast && display_is_answering(display_at(writes, id)) &&
            is_ready(writes, id, job, moment)) {
            return id;
        }
    }
    return 0;
}

static bool offer_repair(struct writes *writes, struct moment *moment, struct work *work)
{
    const struct queue *queue = &writes->repairs;
    for (int step = 0, id = queue_next_id(queue, &step); id; id = queue_next_id(queue, &step)) {
        const struct job *job = queue->jobs[id];
        struct display *display = display_at(writes, id);
        if (is_ready(writes, id, job, moment)) {
            const struct sicp_property *power = job->what.property;
            *work = power->read && !job->checked
                        ? source_plan_read(&writes->source, display, power, WIRE_WAIT_IF_ABLE)
                        : attempt_plan(&writes->source, display, job, moment->now);
            work->patience = WIRE_WAIT_IF_ABLE;
            work->yields = true;
            return true;
        }
    }
    return false;
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct writes *writes = (struct writes *)source;
    if (kind == WRITES_REPAIRS) {
        return offer_repair(writes, moment, work);
    }
    int id = (kind == WRITES_COMMANDS ? next_command : next_before_broadcast)(writes, moment);
    if (id) {
        *work =
            attempt_plan(source, display_at(writes, id), writes->commands.jobs[id], moment->now);
    }
    return id != 0;
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    (void)now;
    writes->work = *work;
    writes->sending = work->patience == WIRE_WAIT_FULLY ? &writes->commands : &writes->repairs;
    queue_take_off(writes->sending, work->frame.id);
}

static void check_ended(struct queue *repairs, const struct work *work,
                        const struct wire_outcome *outcome)
{
    struct job *job = repairs->jobs[work->frame.id];
    source_take_reading(work, outcome, false);
    if (outcome->verdict == WIRE_ANSWERED &&
        sicp_decode_value(&outcome->reply, work->property) == job->what.value) {
        queue_complete(repairs, work->frame.id, job, CHAIN_OK);
    } else if (outcome->verdict != WIRE_INTERRUPTED) {
        job->checked = true;
    }
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct queue *queue = ((struct writes *)source)->sending;
    queue_land(queue, work->frame.id);
    (work->frame.mode == SICP_WRITE ? attempt_ended : check_ended)(queue, work, outcome);
    queue_sweep(queue, work->frame.id);
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    struct writes *writes = (struct writes *)source;
    (void)now;
    queue_follow(&writes->commands, display, event);
    queue_follow(&writes->repairs, display, event);
}

static void cancel(struct source *source, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    const struct work *cut = &writes->work;
    if (writes->sending && writes->sending->in_flight && cut->frame.mode == SICP_WRITE) {
        display_write_lost(cut->display, cut->property,
                           sicp_decode_value(&cut->frame, cut->property), now);
    }
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (display_at(writes, id)) {
            display_drop_presumption(display_at(writes, id), now);
        }
        queue_complete_all(&writes->commands, id, CHAIN_UNAVAILABLE);
        queue_complete_all(&writes->repairs, id, CHAIN_UNAVAILABLE);
    }
}

struct source *writes_new(const struct source_context *context)
{
    static const struct source_type type = {
        .offer = offer, .started = started, .ended = ended, .follow = follow, .cancel = cancel};
    struct writes *writes = source_new(sizeof *writes, &type, context);
    writes->commands.listener = context->listener;
    writes->repairs.listener = context->listener;
    return &writes->source;
}

/* Whoever sends a command wants the display on, unless it is about power: only then keep an ON. */
static void cancel_repair(struct writes *writes, int id, const struct sicp_property *written,
                          usec_t now)
{
    const struct job *repair = writes->repairs.jobs[id];
    while (repair && repair->next) {
        repair = repair->next;
    }
    bool about_power = sicp_property_is_power(written);
    if (repair && (about_power || repair->what.value == SICP_OFF)) {
        queue_supersede(&writes->repairs, id, repair->what.property);
        if (!about_power) {
            display_drop_presumption(display_at(writes, id), now);
        }
    }
}

void writes_add(struct source *source, int id, struct chain_write write, void *token, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    cancel_repair(writes, id, write.property, now);
    queue_add(&writes->commands, id, (struct job){.what = write, .token = token, .submitted = now});
}

void writes_add_repair(struct source *source, int id, int value, void *token)
{
    struct writes *writes = (struct writes *)source;
    const struct sicp_property *power = sicp_model_power(display_model(display_at(writes, id)));
    queue_supersede(&writes->commands, id, power);
    for (struct job *job = writes->commands.jobs[id]; job; job = job->next) {
        job->precedes_broadcast = true;
    }
    queue_add(&writes->repairs, id,
              (struct job){.what = {.property = power, .value = value}, .token = token});
}

size_t writes_count(const struct source *source, int id)
{
    const struct queue *queue = &((const struct writes *)source)->commands;
    return id ? queue->lengths[id] : queue->length;
}

size_t writes_count_repairs(const struct source *source, int id)
{
    const struct queue *queue = &((const struct writes *)source)->repairs;
    return id ? queue->lengths[id] : queue->length;
}

int writes_last_value(const struct source *source, int id, const struct sicp_property *property)
{
    const struct queue *queue = &((const struct writes *)source)->commands;
    int value = SICP_UNKNOWN;
    for (const struct job *job = queue->jobs[id]; job; job = job->next) {
        value = job->what.property == property ? job->what.value : value;
    }
    return value;
}
