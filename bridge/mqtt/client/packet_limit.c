#include "packet_limit.h"

#include "util/text.h"

#include <string.h>

#define ALWAYS_FITS 512   /* CONNECT itself can be that long */
#define LOSSES_TO_LIMIT 3 /* fewer could be a bad network */

/* Each try that fails takes the bridge offline for a moment. */
#define FIRST_RETRY SECONDS(300)
#define LONGEST_RETRY SECONDS(86400)

size_t packet_size(const char *topic, const char *payload)
{
    size_t body = 2 + strlen(topic) + strlen(payload);
    size_t header = 2;
    for (size_t rest = body; rest >= 128; rest /= 128) {
        header++;
    }
    return header + body;
}

static void note_need(struct packet_limit *limit, size_t size)
{
    limit->needed = size > limit->needed ? size : limit->needed;
}

bool packet_limit_admits(struct packet_limit *limit, size_t size)
{
    bool held_back = limit->max_size && size > limit->max_size;
    if (held_back) {
        note_need(limit, size);
    }
    return !held_back;
}

void packet_limit_sent(struct packet_limit *limit, const struct flow_control *flow,
                       const char *topic, size_t size)
{
    if (size > ALWAYS_FITS && size > limit->passed && size > limit->unproven) {
        limit->unproven = size;
        limit->unproven_mark = flow->sent;
        text_format(limit->unproven_topic, sizeof limit->unproven_topic, "%s", topic);
    }
}

void packet_limit_update(struct packet_limit *limit, const struct flow_control *flow)
{
    if (limit->unproven && flow_control_has_confirmed(flow, limit->unproven_mark)) {
        limit->passed = limit->unproven;
        limit->unproven = 0;
        if (limit->passed >= limit->failed) {
            limit->losses = 0;
        }
    }
}

void packet_limit_connection_ended(struct packet_limit *limit)
{
    limit->passed = 0;
    limit->unproven = 0;
}

bool packet_limit_connection_lost(struct packet_limit *limit, usec_t now)
{
    size_t unproven = limit->unproven;
    packet_limit_connection_ended(limit);
    if (!unproven) {
        limit->max_size = 0;
        return false;
    }
    limit->failed = unproven;
    memcpy(limit->failed_topic, limit->unproven_topic, sizeof limit->failed_topic);
    if (++limit->losses < LOSSES_TO_LIMIT) {
        return false;
    }
    /* Displays of one model differ by a few bytes, and need not each cost a connection. */
    limit->max_size = unproven - unproven / 32;
    note_need(limit, unproven);
    limit->retry_pause = usec_max(limit->retry_pause, FIRST_RETRY);
    limit->retry_at = now + limit->retry_pause;
    return true;
}

bool packet_limit_lift_when_due(struct packet_limit *limit, usec_t now)
{
    bool due = limit->max_size && now >= limit->retry_at;
    if (due) {
        limit->max_size = 0;
        limit->retry_pause = usec_min(limit->retry_pause * 4, LONGEST_RETRY);
    }
    return due;
}

void packet_limit_explain(const struct packet_limit *limit, struct error *fault)
{
    error_set_coded(
        fault, FAULT_BROKER_PACKET_LIMIT,
        "the broker closes the connection on a packet of %zu bytes (to %s), so those as "
        "large are held back. Raise its limit to at least %zu bytes (Mosquitto: "
        "max_packet_size) and restart it; if it has none, let this user write that topic",
        limit->failed, limit->failed_topic, (limit->needed / 1000 + 1) * 1000);
}
