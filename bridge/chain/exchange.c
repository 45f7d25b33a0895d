/* The one exchange in flight: starting it, telling its reply from all else, and ending it. */
#include "chain/internal.h"

#include "sicp/codec.h"

/* Adapters and networks deliver a frame in pieces, but not with gaps like this. */
#define STALE_FRAGMENT MILLISECONDS(100)
#define LATE_REPLY_MEMORY SECONDS(5)

static void show_frame(struct chain *chain, const struct sicp_frame *frame, bool sent)
{
    if (log_is_enabled(LOG_TRACE)) {
        const struct display *display = frame->id > 0 ? chain->displays[frame->id] : NULL;
        const struct sicp_model *model =
            display ? display->model : chain->settings.library->unidentified;
        chain_notice(chain, LOG_TRACE, 0, "%c %s  %s", sent ? '>' : '<',
                     sicp_frame_format(frame).text, sicp_explain(frame, model).text);
    }
    if (chain->listener.frame) {
        chain->listener.frame(chain->listener.context, frame, sent);
    }
}

static bool silence_is_an_answer(const struct exchange *exchange)
{
    return exchange->purpose == FOR_SCAN || exchange->purpose == FOR_IDENTIFICATION ||
           exchange->purpose == FOR_BROADCAST;
}

static void note_answer(struct chain *chain, struct exchange *exchange, enum verdict verdict)
{
    chain->stats.replies++;
    chain->stats.reply_time += usec_max(chain->now - exchange->started - chain->frame_time, 0);
    chain->stats.refusals += verdict == REFUSED && !silence_is_an_answer(exchange);
    chain->last_answered = exchange->request;
    if (exchange->purpose == FOR_SCAN) {
        exchange->display = scan_found(chain, exchange->request.id);
    }
    if (exchange->display) {
        timing_learn(chain, exchange->display, exchange->started);
        presence_heard(chain, exchange->display);
    }
}

static void note_silence(struct chain *chain, const struct exchange *exchange, enum verdict verdict)
{
    size_t position = chain->unanswered_next++ % COUNT_OF(chain->unanswered);
    chain->unanswered[position] = (struct unanswered){exchange->request, exchange->purpose,
                                                      exchange->probe, exchange->started};
    timing_charge_silence(chain, exchange);
    if (verdict == SILENT && !silence_is_an_answer(exchange)) {
        chain->stats.timeouts++;
        if (exchange->display) {
            presence_missed(chain, exchange->display, exchange->garbled);
        }
    }
}

static void hand_over(struct chain *chain, const struct exchange *exchange, enum verdict verdict,
                      const struct sicp_frame *reply)
{
    if (exchange->purpose == FOR_JOB) {
        attempt_finished(chain, exchange, verdict, reply);
    } else if (exchange->purpose == FOR_POLL) {
        poll_finished(chain, exchange, verdict, reply);
    } else if (exchange->purpose == FOR_BROADCAST) {
        errand_finished(chain, exchange, CHAIN_OK);
    } else if (exchange->purpose == FOR_RAW) {
        errand_finished(chain, exchange, attempt_outcome(verdict));
    } else if (exchange->display &&
               !(exchange->garbled && identify_excuse_garble(exchange->display))) {
        identify_note(chain, exchange->display, exchange->probe, verdict, reply);
    }
}

static void finish(struct chain *chain, enum verdict verdict, const struct sicp_frame *reply)
{
    struct exchange exchange = chain->exchange;
    exchange.garbled =
        verdict == SILENT && chain->reader.noise + chain->reader.length > exchange.noise_before;
    chain->exchange.purpose = FOR_NOTHING;
    chain->line_free_at = chain->now + chain->settings.frame_gap;
    schedule_charge(chain, &exchange);
    if (verdict == ANSWERED || verdict == REFUSED) {
        note_answer(chain, &exchange, verdict);
    } else if (exchange.purpose != FOR_BROADCAST) {
        note_silence(chain, &exchange, verdict);
    }
    hand_over(chain, &exchange, verdict, verdict == ANSWERED ? reply : NULL);
}

void exchange_disown(struct chain *chain, const struct display *display)
{
    struct exchange *exchange = &chain->exchange;
    if (exchange->purpose != FOR_NOTHING && exchange->display == display) {
        exchange->purpose = FOR_NOBODY;
        exchange->display = NULL;
        exchange->property = NULL;
    }
}

/* The newest request that went unanswered and that `reply` could belong to. */
static struct unanswered *find_unanswered(struct chain *chain, const struct sicp_frame *reply)
{
    struct unanswered *found = NULL;
    for (size_t i = 0; i < COUNT_OF(chain->unanswered); i++) {
        struct unanswered *entry = &chain->unanswered[i];
        if (entry->purpose != FOR_NOTHING && chain->now - entry->started < LATE_REPLY_MEMORY &&
            sicp_frame_concerns(reply, &entry->request) &&
            (!found || entry->started > found->started)) {
            found = entry;
        }
    }
    return found;
}

static bool answers_exchange(struct chain *chain, const struct sicp_frame *reply)
{
    const struct exchange *exchange = &chain->exchange;
    /* Any number of displays may answer FFF, so that exchange runs to its timeout. */
    if (exchange->purpose == FOR_NOTHING || exchange->purpose == FOR_BROADCAST ||
        exchange->request.id == SICP_ID_ANY || !sicp_frame_concerns(reply, &exchange->request)) {
        return false;
    }
    const struct sicp_property *property = exchange->property;
    const struct unanswered *late = find_unanswered(chain, reply);
    if (!property) {
        return true;
    }
    if (exchange->request.mode == SICP_WRITE) {
        return reply->mode == SICP_REFUSAL || sicp_acknowledges(reply, property, exchange->value);
    }
    bool other_index = property->index != SICP_NO_INDEX && reply->mode == SICP_REPLY &&
                       sicp_decode_property(reply, exchange->display->model) != property;
    return !(other_index && late);
}

/* A late reply shows life and speed, but never sets a value: it may be older than a write. */
static void take_late_reply(struct chain *chain, const struct sicp_frame *reply,
                            struct unanswered late)
{
    if (chain->now - late.started > 2 * chain->frame_time + chain->settings.reply_timeout) {
        chain_notice(chain, LOG_WARNING, reply->id,
                     "answered after the timeout; if that recurs, raise reply_timeout");
        return;
    }
    struct display *display =
        late.purpose == FOR_SCAN ? scan_found(chain, reply->id) : chain->displays[reply->id];
    if (display) {
        timing_learn(chain, display, late.started);
        presence_heard(chain, display);
        bool is_asked_again =
            chain->exchange.purpose != FOR_NOTHING && chain->exchange.display == display;
        if (late.purpose == FOR_IDENTIFICATION && reply->mode == SICP_REPLY && !is_asked_again) {
            identify_note(chain, display, late.probe, ANSWERED, NULL);
        }
    }
}

static void take_stray(struct chain *chain, const struct sicp_frame *reply)
{
    struct unanswered *late = find_unanswered(chain, reply);
    chain->stats.strays++;
    if (reply->id <= 0 || chain->exchange.purpose == FOR_RAW) {
        return;
    }
    if (late) {
        struct unanswered copy = *late;
        late->purpose = FOR_NOTHING;
        take_late_reply(chain, reply, copy);
    } else if (sicp_frame_concerns(reply, &chain->last_answered)) {
        chain_notice(chain, LOG_WARNING, reply->id,
                     "a request was answered twice; check that no two displays have this Set ID");
    }
}

static void take_frame(struct chain *chain, const struct sicp_frame *frame)
{
    show_frame(chain, frame, false);
    if (sicp_frame_is_request(frame)) {
        return; /* our own, echoed by a converter */
    }
    chain->stats.line_time += chain->frame_time;
    if (answers_exchange(chain, frame)) {
        finish(chain, frame->mode == SICP_REFUSAL ? REFUSED : ANSWERED, frame);
    } else {
        take_stray(chain, frame);
    }
}

void chain_receive(struct chain *chain, const uint8_t *bytes, size_t count, usec_t now)
{
    uint64_t noise_before = chain->reader.noise;
    chain->now = now;
    chain->last_byte_at = now;
    for (size_t i = 0; i < count; i++) {
        struct sicp_frame frame;
        if (sicp_reader_push(&chain->reader, bytes[i], &frame)) {
            take_frame(chain, &frame);
        }
    }
    if (chain->reader.noise > noise_before) {
        scan_heard_noise(chain);
    }
}

size_t chain_bytes_missing(const struct chain *chain)
{
    return chain->reader.length ? SICP_FRAME_SIZE - chain->reader.length : 0;
}

/* `limit`, or a little later while a frame is arriving, which is better heard out than run over. */
static usec_t once_quiet(const struct chain *chain, usec_t limit)
{
    usec_t frame_end = chain->reader.length ? chain->last_byte_at + chain->frame_time * 3 / 2 : 0;
    return usec_max(limit, usec_min(frame_end, limit + 2 * chain->frame_time));
}

static void check_expiry(struct chain *chain)
{
    const struct exchange *exchange = &chain->exchange;
    if (chain_is_due(chain, once_quiet(chain, exchange->timeout_at))) {
        finish(chain, SILENT, NULL);
    } else if (exchange->yields && schedule_command_is_waiting(chain) &&
               chain_is_due(chain, once_quiet(chain, exchange->overdue_at))) {
        finish(chain, INTERRUPTED, NULL);
    }
}

static void start(struct chain *chain, struct exchange exchange, uint8_t frame[SICP_FRAME_SIZE])
{
    if (chain->now - chain->last_byte_at > STALE_FRAGMENT + chain->frame_time) {
        sicp_reader_discard(&chain->reader);
    }
    exchange.noise_before = chain->reader.noise + chain->reader.length;
    timing_plan(chain, &exchange);
    if (exchange.purpose == FOR_SCAN) {
        scan_started(chain, &exchange);
    }
    chain->exchange = exchange;
    chain->stats.exchanges++;
    chain->stats.line_time += chain->frame_time;
    chain->deadline = exchange.yields ? exchange.overdue_at : exchange.timeout_at;
    sicp_frame_encode(&exchange.request, frame);
    show_frame(chain, &exchange.request, true);
}

bool chain_advance(struct chain *chain, usec_t now, uint8_t frame[SICP_FRAME_SIZE])
{
    chain->now = now;
    chain->deadline = NEVER;
    if (chain->exchange.purpose != FOR_NOTHING) {
        check_expiry(chain);
    }
    struct exchange next = {0};
    if (!chain->port_open || chain->exchange.purpose != FOR_NOTHING ||
        !chain_is_due(chain, chain->line_free_at) || !schedule_next(chain, &next)) {
        return false;
    }
    start(chain, next, frame);
    return true;
}
