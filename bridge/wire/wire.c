/* The exchange in flight, from its request to its outcome. */
#include "wire/wire.h"

#include "matching.h"
#include "timing.h"
#include "util/memory.h"

#include <stdlib.h>

/* Adapters and networks deliver a frame in pieces, but not with gaps like this. */
#define STALE_FRAGMENT MILLISECONDS(100)

struct wire {
    struct timing timing;
    struct matching matching;
    struct sicp_reader reader;
    struct wire_stats stats;
    usec_t frame_gap;
    usec_t last_byte_at;
    usec_t last_ended_at;
    struct sicp_frame last_answered;
    usec_t writable_at[SICP_ID_MAX + 1];

    bool in_flight;
    struct wire_request request;
    struct timing_limits limits;
    usec_t started;
    usec_t pause;
    uint64_t junk_before;
};

struct wire *wire_new(const struct wire_settings *settings)
{
    struct wire *wire = memory_new(sizeof *wire);
    wire->timing = timing_make(settings);
    wire->frame_gap = settings->frame_gap;
    return wire;
}

void wire_free(struct wire *wire)
{
    free(wire);
}

void wire_retime(struct wire *wire, int baud, usec_t reply_timeout)
{
    wire->timing.frame_time = sicp_frame_duration(baud);
    wire->timing.reply_timeout = reply_timeout;
}

usec_t wire_free_at(const struct wire *wire)
{
    return wire->last_ended_at + wire->frame_gap;
}

usec_t wire_frame_gap(const struct wire *wire)
{
    return wire->frame_gap;
}

void wire_set_frame_gap(struct wire *wire, usec_t frame_gap)
{
    wire->frame_gap = frame_gap;
}

usec_t wire_writable_at(const struct wire *wire, int id)
{
    return wire->writable_at[id];
}

/* Bytes that have made no frame so far. */
static uint64_t junk(const struct wire *wire)
{
    return wire->reader.noise + wire->reader.length;
}

void wire_start(struct wire *wire, const struct wire_request *request, usec_t now)
{
    if (now - wire->last_byte_at > STALE_FRAGMENT + wire->timing.frame_time) {
        sicp_reader_discard(&wire->reader);
    }
    wire->in_flight = true;
    wire->request = *request;
    wire->limits = timing_plan(&wire->timing, request, now);
    wire->started = now;
    wire->pause = now - wire->last_byte_at;
    wire->junk_before = junk(wire);
    wire->stats.exchanges++;
    wire->stats.line_time += wire->timing.frame_time;
}

/* Returns `limit`, or a little later while a frame is arriving, so as not to send over it. */
static usec_t once_quiet(const struct wire *wire, usec_t limit)
{
    usec_t frame_time = wire->timing.frame_time;
    usec_t frame_end = wire->reader.length ? wire->last_byte_at + frame_time * 3 / 2 : 0;
    return usec_max(limit, usec_min(frame_end, limit + 2 * frame_time));
}

usec_t wire_overdue_at(const struct wire *wire)
{
    return once_quiet(wire, wire->limits.overdue_at);
}

usec_t wire_timeout_at(const struct wire *wire)
{
    return once_quiet(wire, wire->limits.timeout_at);
}

static struct wire_outcome end(struct wire *wire, enum wire_outcome_kind kind, usec_t now)
{
    wire->in_flight = false;
    wire->last_ended_at = now;
    return (struct wire_outcome){
        .kind = kind, .started = wire->started, .ended = now, .pause = wire->pause};
}

struct wire_outcome wire_give_up(struct wire *wire, enum wire_outcome_kind kind, usec_t now)
{
    const struct wire_request *request = &wire->request;
    struct wire_outcome outcome = end(wire, kind, now);
    outcome.garbled = kind == WIRE_SILENT && junk(wire) > wire->junk_before;
    if (request->wait_policy == WIRE_WAIT_NONE) {
        return outcome;
    }
    matching_remember(&wire->matching, request, wire->started);
    timing_charge(&wire->timing, request->wait_policy, now - wire->limits.overdue_at);
    if (request->frame.mode == SICP_WRITE && request->frame.id > 0) {
        /* ERROR carries no value, so a late one could be taken for the answer to the next write. */
        wire->writable_at[request->frame.id] = now + wire->timing.reply_timeout;
    }
    return outcome;
}

void wire_drop_property(struct wire *wire)
{
    wire->request.property = NULL;
}

void wire_abort(struct wire *wire)
{
    wire->in_flight = false;
    sicp_reader_discard(&wire->reader);
}

static void on_answer(struct wire *wire, usec_t now, struct wire_arrival *arrival)
{
    bool refused = arrival->frame.mode == SICP_REFUSAL;
    arrival->kind = WIRE_ANSWER;
    arrival->outcome = end(wire, refused ? WIRE_REFUSED : WIRE_ANSWERED, now);
    arrival->outcome.reply = arrival->frame;
    wire->last_answered = wire->request.frame;
    wire->stats.replies++;
    wire->stats.reply_time += usec_max(now - wire->started - wire->timing.frame_time, 0);
    timing_learn(&wire->timing, wire->request.frame.id, now - wire->started);
}

static void on_stray(struct wire *wire, usec_t now, struct wire_arrival *arrival)
{
    const struct sicp_frame *reply = &arrival->frame;
    struct unanswered late;
    wire->stats.strays++;
    if (reply->id <= 0 || (wire->in_flight && wire->request.frame.id == SICP_ID_ANY)) {
        return;
    }
    if (!matching_pop(&wire->matching, reply, now, &late)) {
        bool twice = sicp_frame_concerns(reply, &wire->last_answered);
        arrival->kind = twice ? WIRE_DUPLICATE : WIRE_OTHER;
    } else if (now - late.started > 2 * wire->timing.frame_time + wire->timing.reply_timeout) {
        arrival->kind = WIRE_TOO_LATE;
    } else {
        arrival->kind = WIRE_LATE;
        arrival->request = late.request;
        timing_learn(&wire->timing, reply->id, now - late.started);
    }
}

bool wire_receive(struct wire *wire, uint8_t byte, usec_t now, struct wire_arrival *arrival)
{
    wire->last_byte_at = now;
    if (!sicp_reader_push(&wire->reader, byte, &arrival->frame)) {
        return false;
    }
    arrival->kind = WIRE_OTHER;
    if (sicp_frame_is_request(&arrival->frame)) {
        return true;
    }
    wire->stats.line_time += wire->timing.frame_time;
    if (wire->in_flight &&
        matching_answers(&wire->matching, &wire->request, &arrival->frame, now)) {
        on_answer(wire, now, arrival);
    } else {
        on_stray(wire, now, arrival);
    }
    return true;
}

size_t wire_bytes_missing(const struct wire *wire)
{
    return wire->reader.length ? SICP_FRAME_SIZE - wire->reader.length : 0;
}

void wire_forget_display(struct wire *wire, int id)
{
    timing_forget(&wire->timing, id);
}

struct wire_stats wire_stats(const struct wire *wire)
{
    struct wire_stats stats = wire->stats;
    stats.noise = wire->reader.noise;
    return stats;
}
