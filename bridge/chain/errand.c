/* Frames that go to no one display: the power broadcast, and the command line's raw frames. */
#include "chain/internal.h"

#include "sicp/codec.h"

/* Displays refuse settings once they are off, so an OFF lets this many earlier ones go first. */
#define TURNS_BEFORE_OFF 16

static void complete(struct chain *chain, const struct errand *errand, enum chain_outcome outcome)
{
    const char *property = errand == &chain->broadcast ? "power" : NULL;
    chain_complete(chain, (struct chain_completion){errand->token, 0, property, outcome});
}

static void cancel(struct chain *chain, struct errand *errand, enum chain_outcome outcome)
{
    if (errand->waiting) {
        errand->waiting = false;
        complete(chain, errand, outcome);
    }
}

static void enqueue(struct chain *chain, struct errand *errand, struct errand newer)
{
    cancel(chain, errand, CHAIN_SUPERSEDED);
    *errand = newer;
    errand->waiting = true;
    if (!chain->port_open) {
        cancel(chain, errand, CHAIN_UNAVAILABLE);
    }
}

void chain_broadcast_power(struct chain *chain, int value, void *token)
{
    const struct sicp_property *power = sicp_model_power(chain->settings.library->unidentified);
    enqueue(chain, &chain->broadcast,
            (struct errand){.token = token,
                            .frame = sicp_encode_write(SICP_ID_WILDCARD, power, value),
                            .value = value,
                            .turns_to_cede = value == SICP_OFF ? TURNS_BEFORE_OFF : 0});
    /* Queued now, so that a command which arrives before the frame is out counts as newer. */
    FOR_EACH_DISPLAY (display, chain) {
        struct chain_write what = {.property = sicp_model_power(display->model), .value = value};
        jobs_supersede(chain, display, JOB_WRITE, what.property);
        for (struct job *job = display->jobs[JOB_WRITE]; job; job = job->next) {
            job->precedes_broadcast = true;
        }
        jobs_add(chain, display, (struct job){.kind = JOB_REPAIR, .what = what, .token = token});
    }
}

void chain_send_raw(struct chain *chain, const struct sicp_frame *frame, void *token)
{
    enqueue(chain, &chain->raw, (struct errand){.token = token, .frame = *frame});
}

static bool will_check_power(const struct display *display)
{
    const struct job *job = display->jobs[JOB_WRITE];
    while (job && !sicp_property_is_power(job->what.property)) {
        job = job->next;
    }
    return job || display->jobs[JOB_REPAIR];
}

static void assume_obedience(struct chain *chain, int value)
{
    FOR_EACH_DISPLAY (display, chain) {
        if (display->presence != CHAIN_ONLINE) {
            display_write_lost(chain, display, sicp_model_power(display->model), value);
            continue;
        }
        power_assume(chain, display, value);
        if (!will_check_power(display)) {
            power_withdraw_assumption(chain, display);
        }
    }
}

bool errand_next(struct chain *chain, struct exchange *exchange)
{
    struct errand *errand = chain->broadcast.waiting ? &chain->broadcast : &chain->raw;
    if (!errand->waiting) {
        return false;
    }
    if (errand->turns_to_cede && attempt_next_before_broadcast(chain, exchange)) {
        errand->turns_to_cede--;
        return true;
    }
    errand->waiting = false;
    chain->errand_token = errand->token;
    *exchange = (struct exchange){
        .purpose = errand == &chain->broadcast ? FOR_BROADCAST : FOR_RAW,
        .request = errand->frame,
        .patience = WAIT_FULLY,
    };
    if (exchange->purpose == FOR_BROADCAST) {
        assume_obedience(chain, errand->value);
    }
    return true;
}

void errand_finished(struct chain *chain, const struct exchange *exchange,
                     enum chain_outcome outcome)
{
    const char *property = exchange->purpose == FOR_BROADCAST ? "power" : NULL;
    chain_complete(chain, (struct chain_completion){chain->errand_token, 0, property, outcome});
}

void errand_cancel_waiting(struct chain *chain)
{
    cancel(chain, &chain->broadcast, CHAIN_UNAVAILABLE);
    cancel(chain, &chain->raw, CHAIN_UNAVAILABLE);
}
