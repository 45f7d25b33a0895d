#include "raw.h"

#include "core/notify.h"

struct raw {
    struct source source;
    struct errand errand;
    struct sicp_frame frame;
};

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct raw *raw = (struct raw *)source;
    (void)kind;
    (void)moment;
    *work = (struct work){.source = source, .frame = raw->frame, .patience = WIRE_WAIT_FULLY};
    return raw->errand.waiting.present;
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    (void)work;
    (void)now;
    errand_start(&((struct raw *)source)->errand);
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    (void)work;
    errand_end(&((struct raw *)source)->errand, source_outcome_of(outcome->verdict));
}

static void cancel(struct source *source, usec_t now)
{
    (void)now;
    errand_cancel(&((struct raw *)source)->errand);
}

struct source *raw_new(const struct source_context *context)
{
    static const struct source_type type = {
        .offer = offer, .started = started, .ended = ended, .cancel = cancel};
    struct raw *raw = source_new(sizeof *raw, &type, context);
    raw->errand.listener = context->listener;
    return &raw->source;
}

void raw_add(struct source *source, const struct sicp_frame *frame, void *token)
{
    struct raw *raw = (struct raw *)source;
    errand_add(&raw->errand, token);
    raw->frame = *frame;
}
