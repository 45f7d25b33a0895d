#include "errand.h"

#include "notify.h"

static void complete(const struct errand *errand, struct errand_piece *piece,
                     enum chain_outcome outcome)
{
    if (piece->present) {
        piece->present = false;
        report_completion(errand->listener, (struct chain_completion){.token = piece->token,
                                                                      .property = errand->property,
                                                                      .outcome = outcome});
    }
}

void errand_add(struct errand *errand, void *token)
{
    complete(errand, &errand->waiting, CHAIN_SUPERSEDED);
    errand->waiting = (struct errand_piece){true, token};
}

void errand_start(struct errand *errand)
{
    errand->in_flight = errand->waiting;
    errand->waiting.present = false;
}

void errand_end(struct errand *errand, enum chain_outcome outcome)
{
    complete(errand, &errand->in_flight, outcome);
}

void errand_cancel(struct errand *errand)
{
    complete(errand, &errand->in_flight, CHAIN_UNAVAILABLE);
    complete(errand, &errand->waiting, CHAIN_UNAVAILABLE);
}
