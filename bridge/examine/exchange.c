#include "exchange.h"

#include "util/text.h"

#define LONG_WAIT SECONDS(2)
#define TRIES 4
#define TRIES_ON_A_LOSSY_LINE 10

usec_t dialogue_now(const struct dialogue *dialogue)
{
    return dialogue->port->now(dialogue->port->context);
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

static usec_t time_since(const struct dialogue *dialogue, usec_t asked_at)
{
    return dialogue->heard_at - asked_at - sicp_frame_duration(dialogue->options->baud);
}

/* A late reply answers nothing any more, but it shows how long to wait from now on. */
static bool take_late_reply(struct dialogue *dialogue, const struct sicp_frame *reply)
{
    size_t size = COUNT_OF(dialogue->latest);
    for (size_t age = 1; age <= size && age <= dialogue->latest_count; age++) {
        struct reading *old = &dialogue->latest[(dialogue->latest_count - age) % size];
        if (!sicp_frame_concerns(reply, &old->request)) {
            continue;
        }
        if (answer_is_reply(&old->answer)) {
            return false;
        }
        old->answer.kind = ANSWER_GIVEN;
        count_reply(dialogue->traffic, time_since(dialogue, old->answer.asked_at));
        return true;
    }
    return false;
}

/* Returns whether the reply to `request`, which may be NULL, came before `until`. */
static bool await_reply(struct dialogue *dialogue, const struct sicp_frame *request, usec_t until,
                        struct sicp_frame *frame)
{
    const struct examine_port *port = dialogue->port;
    struct traffic *traffic = dialogue->traffic;
    for (usec_t at = 0; (at = port->receive(port->context, until, frame)) != NEVER;) {
        dialogue->heard_at = at;
        if (sicp_frame_is_request(frame)) {
            traffic->echoes++;
        } else if (request && sicp_frame_concerns(frame, request)) {
            return true;
        } else if (!take_late_reply(dialogue, frame) && traffic->strays++ == 0) {
            traffic->first_stray = *frame;
        }
    }
    return false;
}

void dialogue_wait(struct dialogue *dialogue, usec_t until)
{
    struct sicp_frame frame;
    await_reply(dialogue, NULL, until, &frame);
}

static usec_t time_to_wait(const struct dialogue *dialogue, enum patience patience)
{
    usec_t usual = usec_max(dialogue->options->reply_timeout, 2 * dialogue->traffic->slowest);
    return patience == LONG_PATIENCE ? usec_max(usual, LONG_WAIT) : usual;
}

struct answer dialogue_ask(struct dialogue *dialogue, const struct sicp_frame *request,
                           usec_t pause, enum patience patience)
{
    const struct examine_port *port = dialogue->port;
    struct traffic *traffic = dialogue->traffic;
    dialogue_wait(dialogue, dialogue->heard_at + pause);
    uint64_t noise_before = port->noise(port->context);
    struct answer answer = {.asked_at = port->send(port->context, request)};
    if (answer.asked_at == NEVER) {
        dialogue->port_lost = true;
        return answer;
    }
    traffic->requests++;
    usec_t sent_at = answer.asked_at + sicp_frame_duration(dialogue->options->baud);
    bool replied =
        await_reply(dialogue, request, sent_at + time_to_wait(dialogue, patience), &answer.reply);
    traffic->noise = port->noise(port->context);
    if (replied) {
        answer.kind = answer.reply.mode == SICP_REPLY ? ANSWER_GIVEN : ANSWER_REFUSED;
        answer.time = usec_max(time_since(dialogue, answer.asked_at), 0);
        count_reply(traffic, answer.time);
    } else {
        answer.kind = traffic->noise > noise_before ? ANSWER_GARBLED : ANSWER_SILENT;
    }
    dialogue->latest[dialogue->latest_count++ % COUNT_OF(dialogue->latest)] =
        (struct reading){.request = *request, .answer = answer};
    return answer;
}

void dialogue_read(struct dialogue *dialogue, struct reading *reading, enum patience patience)
{
    struct answer *answer = &reading->answer;
    int most = dialogue->loses_frames ? TRIES_ON_A_LOSSY_LINE : TRIES;
    *answer = dialogue_ask(dialogue, &reading->request, dialogue->pause, patience);
    usec_t first_at = answer->asked_at;
    for (reading->tries = 1; reading->tries < most; reading->tries++) {
        if (answer_is_reply(answer) || answer->kind == ANSWER_UNASKED) {
            break;
        }
        *answer = dialogue_ask(dialogue, &reading->request, dialogue->pause, USUAL_PATIENCE);
    }
    if (answer_is_reply(answer)) {
        dialogue->loses_frames |= reading->tries > 1;
    } else {
        answer->asked_at = first_at;
    }
}

bool dialogue_is_stopping(const struct dialogue *dialogue)
{
    return dialogue->port_lost || dialogue->port->interruptions(dialogue->port->context) > 0;
}

bool dialogue_is_abandoned(const struct dialogue *dialogue)
{
    return dialogue->port->interruptions(dialogue->port->context) > 1;
}

void dialogue_progress(const struct dialogue *dialogue, const char *step, const char *format, ...)
{
    char detail[96];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(detail, sizeof detail, format, arguments);
    va_end(arguments);
    dialogue->port->progress(dialogue->port->context, step, detail);
}
