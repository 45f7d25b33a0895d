#include "broadcast.h"

#include "core/notify.h"
#include "sicp/codec.h"
#include "writes.h"

/* Displays refuse settings once they are off, so an OFF lets this many earlier ones go first. That
 * is a scene's worth, and under half a second. */
#define TURNS_BEFORE_OFF 16

struct broadcast {
    struct source source;
    struct source *writes;
    struct errand errand;
    int value;
    uint64_t cedes_until; /* in the wire's count of exchanges */
};

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct broadcast *broadcast = (struct broadcast *)source;
    struct source *writes = broadcast->writes;
    (void)kind;
    if (!broadcast->errand.waiting.present) {
        return false;
    }
    if (wire_stats(source->context->wire).exchanges < broadcast->cedes_until &&
        writes->type->offer(writes, WRITES_BEFORE_BROADCAST, moment, work)) {
        return true;
    }
    const struct sicp_model *any = source->context->settings->library->unidentified;
    *work = (struct work){
        .source = source,
        .frame = sicp_encode_write(SICP_ID_WILDCARD, sicp_model_power(any), broadcast->value),
        .patience = WIRE_WAIT_NOT,
        .is_a_probe = true};
    return true;
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    struct broadcast *broadcast = (struct broadcast *)source;
    (void)work;
    errand_start(&broadcast->errand);
    writes_note_broadcast(broadcast->writes, broadcast->value, now);
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    (void)work;
    (void)outcome;
    errand_end(&((struct broadcast *)source)->errand, CHAIN_OK);
}

static void cancel(struct source *source, usec_t now)
{
    (void)now;
    errand_cancel(&((struct broadcast *)source)->errand);
}

struct source *broadcast_new(const struct source_context *context, struct source *writes)
{
    static const struct source_type type = {
        .offer = offer, .started = started, .ended = ended, .cancel = cancel};
    struct broadcast *broadcast = source_new(sizeof *broadcast, &type, context);
    broadcast->writes = writes;
    broadcast->errand = (struct errand){.listener = context->listener, .property = "power"};
    return &broadcast->source;
}

void broadcast_add(struct source *source, int value, void *token, usec_t now)
{
    struct broadcast *broadcast = (struct broadcast *)source;
    errand_add(&broadcast->errand, token);
    broadcast->value = value;
    broadcast->cedes_until =
        value == SICP_OFF ? wire_stats(source->context->wire).exchanges + TURNS_BEFORE_OFF : 0;
    /* Queued now, so that a command which arrives before the frame is out counts as newer. */
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        writes_add_check(broadcast->writes, display_id(display), value, token, now);
    }
}
