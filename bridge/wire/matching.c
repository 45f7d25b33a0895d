/*
 * SICP has no sequence numbers: a reply names only its display and its command. So a reply to a
 * request that was given up can arrive in the middle of a later exchange. Requests that went
 * unanswered are remembered, and:
 *
 *   - a reply answers the request in flight unless it fits a remembered one better. A write's reply
 *     need not be its echo, and a reset's may come from ID 000: the manuals print both;
 *   - any other is credited to the newest remembered request that fits, and each request is
 *     credited only once;
 *   - a late reply shows that its display lives and how slow it is, but never sets a value, because
 *     it may be older than a write.
 */
#include "matching.h"

#include "sicp/codec.h"

#include <string.h>

/* Long enough to tell the user that reply_timeout is too short for any display still of use. */
#define MEMORY SECONDS(5)

void matching_remember(struct matching *matching, const struct wire_request *request,
                       usec_t started)
{
    struct unanswered *entry =
        &matching->unanswered[matching->next++ % COUNT_OF(matching->unanswered)];
    *entry = (struct unanswered){*request, started, true};
    entry->request.property = NULL;
}

static bool could_answer(const struct unanswered *entry, const struct sicp_frame *reply, usec_t now)
{
    return entry->open && now - entry->started < MEMORY &&
           sicp_frame_concerns(reply, &entry->request.frame);
}

static bool concerns(const struct sicp_frame *reply, const struct wire_request *request)
{
    struct sicp_frame addressed = *reply;
    if (reply->id == SICP_ID_WILDCARD && request->property && request->property->destructive) {
        addressed.id = request->frame.id;
    }
    return sicp_frame_concerns(&addressed, &request->frame);
}

static bool is_as_asked(const struct sicp_frame *reply, const struct wire_request *request)
{
    const struct sicp_property *property = request->property;
    return request->frame.mode == SICP_READ
               ? sicp_has_index_of(reply, property)
               : sicp_acknowledges(reply, property, sicp_decode_value(&request->frame, property));
}

/* Whether `reply` is just what an earlier, unanswered request of this mode would bring. */
static bool is_awaited(const struct matching *matching, enum sicp_mode mode,
                       const struct sicp_frame *reply, usec_t now)
{
    for (size_t i = 0; i < COUNT_OF(matching->unanswered); i++) {
        const struct sicp_frame *earlier = &matching->unanswered[i].request.frame;
        if (could_answer(&matching->unanswered[i], reply, now) && earlier->mode == mode &&
            (mode == SICP_READ || !memcmp(earlier->data, reply->data, SICP_CODE_SIZE))) {
            return true;
        }
    }
    return false;
}

bool matching_answers(const struct matching *matching, const struct wire_request *request,
                      const struct sicp_frame *reply, usec_t now)
{
    /* Any number of displays may answer FFF, so that exchange runs to its timeout. */
    if (request->wait_policy == WIRE_WAIT_NONE || request->frame.id == SICP_ID_ANY ||
        !concerns(reply, request)) {
        return false;
    }
    if (!request->property || reply->mode == SICP_REFUSAL) {
        return true;
    }
    bool echoes_earlier = is_awaited(matching, SICP_WRITE, reply, now);
    if (is_as_asked(reply, request)) {
        /* Some reads share a write's command, and must not take its echo for the value. */
        return request->frame.mode != SICP_READ || !echoes_earlier;
    }
    return !echoes_earlier && !is_awaited(matching, SICP_READ, reply, now);
}

bool matching_pop(struct matching *matching, const struct sicp_frame *reply, usec_t now,
                  struct unanswered *late)
{
    struct unanswered *newest = NULL;
    for (size_t i = 0; i < COUNT_OF(matching->unanswered); i++) {
        struct unanswered *entry = &matching->unanswered[i];
        if (could_answer(entry, reply, now) && (!newest || entry->started > newest->started)) {
            newest = entry;
        }
    }
    if (newest) {
        *late = *newest;
        newest->open = false;
    }
    return newest != NULL;
}
