#include "packet_limit.h"

#include "util/text.h"

#include <string.h>

#define ALWAYS_FITS 512 /* CONNECT itself can be that long */
#define STRIKES 3       /* fewer could be a bad network */

/* Each try that fails takes the bridge offline for a moment. */
#define FIRST_RETRY SECONDS(300)
#define LONGEST_RETRY SECONDS(86400)

size_t ceiling_packet_size(const char *topic, const char *payload)
{
    size_t body = 2 + strlen(topic) + strlen(payload);
    size_t header = 2;
    for (size_t rest = body; rest >= 128; rest /= 128) {
        header++;
    }
    return header + body;
}

static void note_need(struct ceiling *ceiling, size_t size)
{
    ceiling->needed = size > ceiling->needed ? size : ceiling->needed;
}

bool ceiling_admits(struct ceiling *ceiling, size_t size)
{
    bool held_back = ceiling->limit && size > ceiling->limit;
    if (held_back) {
        note_need(ceiling, size);
    }
    return !held_back;
}

void ceiling_sent(struct ceiling *ceiling, const struct flow *flow, const char *topic, size_t size)
{
    if (size > ALWAYS_FITS && size > ceiling->passed && size > ceiling->trial) {
        ceiling->trial = size;
        ceiling->trial_mark = flow->sent;
        text_format(ceiling->trial_topic, sizeof ceiling->trial_topic, "%s", topic);
    }
}

void ceiling_follow(struct ceiling *ceiling, const struct flow *flow)
{
    if (ceiling->trial && flow_has_confirmed(flow, ceiling->trial_mark)) {
        ceiling->passed = ceiling->trial;
        ceiling->trial = 0;
        if (ceiling->passed >= ceiling->suspect) {
            ceiling->strikes = 0;
        }
    }
}

void ceiling_connection_ended(struct ceiling *ceiling)
{
    ceiling->passed = 0;
    ceiling->trial = 0;
}

bool ceiling_connection_lost(struct ceiling *ceiling, usec_t now)
{
    size_t trial = ceiling->trial;
    ceiling_connection_ended(ceiling);
    if (!trial) {
        ceiling->limit = 0;
        return false;
    }
    ceiling->suspect = trial;
    memcpy(ceiling->suspect_topic, ceiling->trial_topic, sizeof ceiling->suspect_topic);
    if (++ceiling->strikes < STRIKES) {
        return false;
    }
    /* Displays of one model differ by a few bytes, and need not each cost a connection. */
    ceiling->limit = trial - trial / 32;
    note_need(ceiling, trial);
    ceiling->retry_pause = usec_max(ceiling->retry_pause, FIRST_RETRY);
    ceiling->retry_at = now + ceiling->retry_pause;
    return true;
}

bool ceiling_lift_when_due(struct ceiling *ceiling, usec_t now)
{
    bool due = ceiling->limit && now >= ceiling->retry_at;
    if (due) {
        ceiling->limit = 0;
        ceiling->retry_pause = usec_min(ceiling->retry_pause * 4, LONGEST_RETRY);
    }
    return due;
}

void ceiling_explain(const struct ceiling *ceiling, struct error *fault)
{
    error_set_coded(
        fault, FAULT_BROKER_ACCESS_DENIED,
        "the broker closes the connection on a packet of %zu bytes (to %s), so those as "
        "large are held back. Raise its limit to at least %zu bytes (Mosquitto: "
        "max_packet_size) and restart it; if it has none, let this user write that topic",
        ceiling->suspect, ceiling->suspect_topic, (ceiling->needed / 1000 + 1) * 1000);
}
