/* Sending jobs: whose turn it is, and what is tried again. */
#include "chain/internal.h"

#include "sicp/codec.h"

#define MAX_ATTEMPTS 3
#define WARM_UP_RETRY MILLISECONDS(500)

/* A write to an offline display will probably hold the line for a whole timeout. */
#define OFFLINE_WRITE_DEFERRAL SECONDS(1)

static bool is_held(struct chain *chain, const struct display *display, const struct job *job)
{
    if (job->kind != JOB_WRITE || sicp_property_is_power(job->what.property)) {
        return false;
    }
    const struct job *repair = display->jobs[JOB_REPAIR];
    return (repair && repair->what.value == SICP_ON) ||
           (power_is_warming(chain, display) && !chain_is_due(chain, display->warm_until));
}

static bool is_ready(struct chain *chain, const struct display *display, const struct job *job)
{
    usec_t quiet_until = job->kind == JOB_READ ? 0 : display->quiet_until;
    return !is_held(chain, display, job) &&
           chain_is_due(chain, usec_max(job->not_before, quiet_until));
}

static struct display *next_in_turn(struct chain *chain, enum job_kind kind)
{
    struct display *deferred = NULL;
    for (int step = 0; chain->stats.queued && step < SICP_ID_MAX; step++) {
        int id = (chain->schedule.last_served[kind] + step) % SICP_ID_MAX + 1;
        struct display *display = chain->displays[id];
        const struct job *job = display ? display->jobs[kind] : NULL;
        if (!job || !is_ready(chain, display, job)) {
            continue;
        }
        usec_t ready_since = usec_max(job->submitted, display->quiet_until);
        if (kind != JOB_WRITE || display->presence != CHAIN_OFFLINE ||
            chain->now - ready_since >= OFFLINE_WRITE_DEFERRAL) {
            return display;
        }
        deferred = deferred ? deferred : display;
    }
    return deferred;
}

/* A clock is set to what it should show by now, however long its command had to wait. */
static int value_to_write(const struct chain *chain, const struct job *job)
{
    if (job->what.property->type != SICP_CLOCK) {
        return job->what.value;
    }
    usec_t waited = (chain->now - job->submitted) / SECONDS(1);
    return (int)((job->what.value + waited) % SICP_SECONDS_PER_DAY);
}

static bool plan(const struct chain *chain, struct display *display, enum job_kind kind,
                 struct exchange *exchange)
{
    struct job *job = display->jobs[kind];
    const struct sicp_property *property = job->what.property;
    *exchange = (struct exchange){.purpose = FOR_JOB,
                                  .display = display,
                                  .property = property,
                                  .job = job,
                                  .patience = kind == JOB_REPAIR ? WAIT_IF_ABLE : WAIT_FULLY,
                                  .yields = kind != JOB_WRITE};
    if (kind == JOB_READ || (kind == JOB_REPAIR && property->read && !job->checked)) {
        exchange->request = sicp_encode_read(display->id, property);
    } else {
        exchange->value = value_to_write(chain, job);
        exchange->request = sicp_encode_write(display->id, property, exchange->value);
    }
    return true;
}

bool attempt_next(struct chain *chain, enum job_kind kind, struct exchange *exchange)
{
    struct display *display = next_in_turn(chain, kind);
    return display && plan(chain, display, kind, exchange);
}

bool attempt_next_before_broadcast(struct chain *chain, struct exchange *exchange)
{
    FOR_EACH_DISPLAY (display, chain) {
        const struct job *job = display->jobs[JOB_WRITE];
        if (job && job->precedes_broadcast && display->presence == CHAIN_ONLINE &&
            !display->misses && is_ready(chain, display, job)) {
            return plan(chain, display, JOB_WRITE, exchange);
        }
    }
    return false;
}

enum chain_outcome attempt_outcome(enum verdict verdict)
{
    if (verdict == ANSWERED) {
        return CHAIN_OK;
    }
    return verdict == REFUSED ? CHAIN_REFUSED : CHAIN_TIMEOUT;
}

static void read_finished(struct chain *chain, struct display *display, struct job *job,
                          enum verdict verdict)
{
    if (verdict == SILENT && ++job->attempts < MAX_ATTEMPTS) {
        return;
    }
    jobs_complete(chain, display, job, attempt_outcome(verdict));
    /* Do not spend a timeout on each of the dozens of reads that may follow. */
    while (verdict == SILENT && display->presence == CHAIN_OFFLINE && display->jobs[JOB_READ]) {
        jobs_complete(chain, display, display->jobs[JOB_READ], CHAIN_TIMEOUT);
    }
}

/* Returns whether the failed write stays queued for another attempt. */
static bool try_again(const struct chain *chain, const struct display *display, struct job *job,
                      enum verdict verdict)
{
    const struct sicp_property *property = job->what.property;
    /* An action whose acknowledgment was lost would happen twice. */
    if (job->superseded || !sicp_property_has_state(property)) {
        return false;
    }
    if (power_is_changing(chain, display) &&
        (sicp_property_is_power(property) || power_of(display) != SICP_OFF)) {
        job->not_before = chain->now + WARM_UP_RETRY;
        job->checked = false;
        return true;
    }
    return verdict == SILENT && ++job->attempts < MAX_ATTEMPTS;
}

static void write_finished(struct chain *chain, const struct exchange *exchange,
                           enum verdict verdict)
{
    struct display *display = exchange->display;
    struct job *job = exchange->job;
    if (verdict == ANSWERED) {
        display_write_acknowledged(chain, display, exchange->property, exchange->value);
        jobs_complete(chain, display, job, CHAIN_OK);
        return;
    }
    if (verdict != REFUSED) {
        /* ERROR carries no value, so a late one could be taken for the answer to the next write. */
        display->quiet_until = chain->now + chain->settings.reply_timeout;
        display_write_lost(chain, display, exchange->property, exchange->value);
    }
    if (verdict == INTERRUPTED || try_again(chain, display, job, verdict)) {
        return;
    }
    if (!job->superseded && sicp_property_is_power(exchange->property)) {
        power_withdraw_assumption(chain, display);
    }
    jobs_complete(chain, display, job,
                  job->superseded ? CHAIN_SUPERSEDED : attempt_outcome(verdict));
}

void attempt_finished(struct chain *chain, const struct exchange *exchange, enum verdict verdict,
                      const struct sicp_frame *reply)
{
    struct display *display = exchange->display;
    struct job *job = exchange->job;
    enum job_kind kind = job->kind;
    chain->schedule.last_served[kind] = display->id;

    if (exchange->request.mode == SICP_WRITE) {
        write_finished(chain, exchange, verdict);
    } else if (verdict != INTERRUPTED) {
        poll_finished(chain, exchange, verdict, reply);
        if (kind == JOB_READ) {
            read_finished(chain, display, job, verdict);
        } else if (reply && sicp_decode_value(reply, exchange->property) == job->what.value) {
            jobs_complete(chain, display, job, CHAIN_OK);
        } else {
            job->checked = true;
        }
    }
    struct job *left = display->jobs[kind];
    if (left && left->superseded) {
        jobs_complete(chain, display, left, CHAIN_SUPERSEDED);
    }
}
