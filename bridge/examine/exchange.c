#include "exchange.h"

#include "util/text.h"

#define LONG_WAIT SECONDS(2)
#define TRIES 4
#define TRIES_ON_A_LOSSY_LINE 10

usec_t exchange_now(const struct exchanger *exchanger)
{
    return exchanger->port->now(exchanger->port->context);
}

static void count_reply(struct traffic *traffic, usec_t time)
{
    traffic->replies++;
    traffic->slowest = usec_max(traffic->slowest, time);
    if (traffic->time_count < COUNT_OF(traffic->times)) {
        size_t position = traffic->time_count++;
        for (; position && traffic->times[position - 1] > time; position--) {
            traffic->times[position] = traffic->times[position - 1];
        }
        traffic->times[position] = time;
    }
}

static usec_t time_since(const struct exchanger *exchanger, usec_t asked_at)
{
    return exchanger->last_frame_at - asked_at - sicp_frame_duration(exchanger->options->baud);
}

/* Returns whether `reply` is late for a recent request. If so, later waits become longer. */
static bool match_late_reply(struct exchanger *exchanger, const struct sicp_frame *reply)
{
    size_t size = COUNT_OF(exchanger->latest);
    for (size_t age = 1; age <= size && age <= exchanger->latest_count; age++) {
        struct exchange_record *old = &exchanger->latest[(exchanger->latest_count - age) % size];
        if (!sicp_frame_concerns(reply, &old->request)) {
            continue;
        }
        if (answer_is_reply(&old->answer)) {
            return false;
        }
        old->answer.kind = ANSWER_GIVEN;
        count_reply(exchanger->traffic, time_since(exchanger, old->answer.asked_at));
        return true;
    }
    return false;
}

/* Returns whether the reply to `request`, which may be NULL, came before `until`. */
static bool await_reply(struct exchanger *exchanger, const struct sicp_frame *request, usec_t until,
                        struct sicp_frame *frame)
{
    const struct examine_port *port = exchanger->port;
    struct traffic *traffic = exchanger->traffic;
    for (;;) {
        usec_t at = port->receive(port->context, until, frame);
        if (at == NEVER) {
            return false;
        }
        exchanger->last_frame_at = at;
        if (sicp_frame_is_request(frame)) {
            traffic->echoes++;
        } else if (request && sicp_frame_concerns(frame, request)) {
            return true;
        } else if (!match_late_reply(exchanger, frame) && traffic->strays++ == 0) {
            traffic->first_stray = *frame;
        }
    }
}

void exchange_wait(struct exchanger *exchanger, usec_t until)
{
    struct sicp_frame frame;
    await_reply(exchanger, NULL, until, &frame);
}

static usec_t time_to_wait(const struct exchanger *exchanger, enum wait_policy policy)
{
    usec_t usual = usec_max(exchanger->options->reply_timeout, 2 * exchanger->traffic->slowest);
    return policy == WAIT_LONG ? usec_max(usual, LONG_WAIT) : usual;
}

struct exchange_answer exchange_once(struct exchanger *exchanger, const struct sicp_frame *request,
                                     usec_t pause, enum wait_policy policy)
{
    const struct examine_port *port = exchanger->port;
    struct traffic *traffic = exchanger->traffic;
    exchange_wait(exchanger, exchanger->last_frame_at + pause);
    uint64_t noise_before = port->noise(port->context);
    struct exchange_answer answer = {.asked_at = port->send(port->context, request)};
    if (answer.asked_at == NEVER) {
        exchanger->port_lost = true;
        return answer;
    }
    traffic->requests++;
    usec_t sent_at = answer.asked_at + sicp_frame_duration(exchanger->options->baud);
    bool replied =
        await_reply(exchanger, request, sent_at + time_to_wait(exchanger, policy), &answer.reply);
    traffic->noise = port->noise(port->context);
    if (replied) {
        answer.kind = answer.reply.mode == SICP_REPLY ? ANSWER_GIVEN : ANSWER_REFUSED;
        answer.time = usec_max(time_since(exchanger, answer.asked_at), 0);
        count_reply(traffic, answer.time);
    } else {
        answer.kind = traffic->noise > noise_before ? ANSWER_GARBLED : ANSWER_SILENT;
    }
    exchanger->latest[exchanger->latest_count++ % COUNT_OF(exchanger->latest)] =
        (struct exchange_record){.request = *request, .answer = answer};
    return answer;
}

void exchange_until_reply(struct exchanger *exchanger, struct exchange_record *record,
                          enum wait_policy policy)
{
    struct exchange_answer *answer = &record->answer;
    int most = exchanger->loses_frames ? TRIES_ON_A_LOSSY_LINE : TRIES;
    *answer = exchange_once(exchanger, &record->request, exchanger->pause, policy);
    usec_t first_at = answer->asked_at;
    for (record->tries = 1; record->tries < most; record->tries++) {
        if (answer_is_reply(answer) || answer->kind == ANSWER_UNASKED) {
            break;
        }
        *answer = exchange_once(exchanger, &record->request, exchanger->pause, WAIT_USUAL);
    }
    if (answer_is_reply(answer)) {
        exchanger->loses_frames |= record->tries > 1;
    } else {
        answer->asked_at = first_at;
    }
}

bool exchange_is_stopping(const struct exchanger *exchanger)
{
    return exchanger->port_lost || exchanger->port->interruptions(exchanger->port->context) > 0;
}

bool exchange_is_abandoned(const struct exchanger *exchanger)
{
    return exchanger->port->interruptions(exchanger->port->context) > 1;
}

void exchange_progress(const struct exchanger *exchanger, const char *step, const char *format, ...)
{
    char detail[96];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(detail, sizeof detail, format, arguments);
    va_end(arguments);
    exchanger->port->progress(exchanger->port->context, step, detail);
}
