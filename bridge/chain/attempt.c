#include "attempt.h"

#include "sicp/codec.h"

#define MAX_ATTEMPTS 3
#define WARM_UP_RETRY MILLISECONDS(500)

/* A clock is set to what it should show by now, however long its command had to wait. */
static int value_to_write(const struct job *job, usec_t now)
{
    if (job->what.property->type != SICP_CLOCK) {
        return job->what.value;
    }
    return (int)((job->what.value + (now - job->submitted) / SECONDS(1)) % SICP_SECONDS_PER_DAY);
}

struct work attempt_plan(struct source *source, struct display *display, const struct job *job,
                         usec_t now)
{
    const struct sicp_property *property = job->what.property;
    return (struct work){
        .source = source,
        .display = display,
        .frame = sicp_encode_write(display_id(display), property, value_to_write(job, now)),
        .property = property,
        .patience = WIRE_WAIT_FULLY};
}

/* Returns whether the failed write stays queued for another attempt. */
static bool try_again(const struct display *display, struct job *job,
                      const struct wire_outcome *outcome)
{
    const struct sicp_property *property = job->what.property;
    /* An action whose acknowledgment was lost would happen twice. */
    if (job->superseded || !sicp_property_has_state(property)) {
        return false;
    }
    if (display_is_settling(display, outcome->ended) &&
        (sicp_property_is_power(property) || display_power(display) != SICP_OFF)) {
        job->not_before = outcome->ended + WARM_UP_RETRY;
        job->checked = false;
        return true;
    }
    return outcome->verdict == WIRE_SILENT && ++job->attempts < MAX_ATTEMPTS;
}

void attempt_ended(struct queue *queue, const struct work *work, const struct wire_outcome *outcome)
{
    int id = work->frame.id;
    int value = sicp_decode_value(&work->frame, work->property);
    struct job *job = queue->jobs[id];
    if (outcome->verdict == WIRE_ANSWERED) {
        display_write_acknowledged(work->display, work->property, value, outcome->ended);
        queue_complete(queue, id, job, CHAIN_OK);
        return;
    }
    if (outcome->verdict != WIRE_REFUSED) {
        display_write_lost(work->display, work->property, value, outcome->ended);
    }
    if (outcome->verdict == WIRE_INTERRUPTED || try_again(work->display, job, outcome)) {
        return;
    }
    if (!job->superseded && sicp_property_is_power(work->property)) {
        display_drop_presumption(work->display, outcome->ended);
    }
    queue_complete(queue, id, job,
                   job->superseded ? CHAIN_SUPERSEDED : source_outcome_of(outcome->verdict));
}
