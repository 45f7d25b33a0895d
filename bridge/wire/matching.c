/*
 * SICP has no sequence numbers: a reply names only its display and its command. So a reply to a
 * request that was given up can arrive in the middle of a later exchange. Requests that went
 * unanswered are remembered, and:
 *
 *   - a reply answers the request in flight only if nothing in it speaks against that;
 *   - any other is credited to the newest remembered request that fits, and to that one only once;
 *   - a late reply shows that its display lives and how slow it is, but never sets a value, because
 *     it may be older than a write.
 */
#include "matching.h"

#include "sicp/codec.h"

/* Long enough to tell the user that reply_timeout is too short for any display still of use. */
#define MEMORY SECONDS(5)
#define NONE SIZE_MAX

void matching_remember(struct matching *matching, const struct wire_request *request,
                       usec_t started)
{
    struct unanswered *entry =
        &matching->unanswered[matching->next++ % COUNT_OF(matching->unanswered)];
    *entry = (struct unanswered){*request, started, true};
    entry->request.property = NULL;
}

static size_t find(const struct matching *matching, const struct sicp_frame *reply, usec_t now)
{
    size_t found = NONE;
    for (size_t i = 0; i < COUNT_OF(matching->unanswered); i++) {
        const struct unanswered *entry = &matching->unanswered[i];
        if (entry->open && now - entry->started < MEMORY &&
            sicp_frame_concerns(reply, &entry->request.frame) &&
            (found == NONE || entry->started > matching->unanswered[found].started)) {
            found = i;
        }
    }
    return found;
}

bool matching_answers(const struct matching *matching, const struct wire_request *request,
                      const struct sicp_frame *reply, usec_t now)
{
    const struct sicp_property *property = request->property;
    /* Any number of displays may answer FFF, so that exchange runs to its timeout. */
    if (request->patience == WIRE_WAIT_NOT || request->frame.id == SICP_ID_ANY ||
        !sicp_frame_concerns(reply, &request->frame)) {
        return false;
    }
    if (!property || reply->mode == SICP_REFUSAL) {
        return true;
    }
    if (request->frame.mode == SICP_WRITE) {
        return sicp_acknowledges(reply, property, sicp_decode_value(&request->frame, property));
    }
    /* One manual shows a read answered with another index, so that alone does not rule it out. */
    return sicp_has_index_of(reply, property) || find(matching, reply, now) == NONE;
}

bool matching_take(struct matching *matching, const struct sicp_frame *reply, usec_t now,
                   struct unanswered *late)
{
    size_t found = find(matching, reply, now);
    if (found != NONE) {
        *late = matching->unanswered[found];
        matching->unanswered[found].open = false;
    }
    return found != NONE;
}
