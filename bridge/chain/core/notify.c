#include "notify.h"

#include "sicp/codec.h"
#include "util/text.h"

void report_change(const struct chain_listener *listener, int id)
{
    if (listener->changed) {
        listener->changed(listener->context, id);
    }
}

void report_completion(const struct chain_listener *listener, struct chain_completion completion)
{
    if (listener->completed) {
        listener->completed(listener->context, &completion);
    }
}

void report_notice(const struct chain_listener *listener, enum notice_kind kind,
                   enum log_level level, int id, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    if (listener->notice) {
        listener->notice(listener->context, &(struct notice){kind, level, id, message});
    }
}

void report_frame(const struct chain_listener *listener, const struct sicp_frame *frame,
                  const struct sicp_model *model, bool sent)
{
    if (log_is_enabled(LOG_TRACE)) {
        report_notice(listener, NOTICE_FRAME, LOG_TRACE, 0, "%c %s  %s", sent ? '>' : '<',
                      sicp_frame_format(frame).text, sicp_explain(frame, model).text);
    }
    if (listener->frame) {
        listener->frame(listener->context, frame, sent);
    }
}

/* ---- Work for the whole chain ---- */

static void complete(const struct errand *errand, struct errand_piece *piece,
                     enum chain_outcome outcome)
{
    if (piece->present) {
        piece->present = false;
        report_completion(errand->listener, (struct chain_completion){.token = piece->token,
                                                                      .property = errand->property,
                                                                      .outcome = outcome});
    }
}

void errand_add(struct errand *errand, void *token)
{
    complete(errand, &errand->waiting, CHAIN_SUPERSEDED);
    errand->waiting = (struct errand_piece){true, token};
}

void errand_start(struct errand *errand)
{
    errand->in_flight = errand->waiting;
    errand->waiting.present = false;
}

void errand_end(struct errand *errand, enum chain_outcome outcome)
{
    complete(errand, &errand->in_flight, outcome);
}

void errand_cancel(struct errand *errand)
{
    complete(errand, &errand->in_flight, CHAIN_UNAVAILABLE);
    complete(errand, &errand->waiting, CHAIN_UNAVAILABLE);
}

/* ---- The words for each outcome ---- */

static const struct {
    const char *name;
    const char *explanation;
} outcomes[] = {
    [CHAIN_OK] = {"ok", "done"},
    [CHAIN_INVALID] = {"invalid", "the display turned out to be a model without this value"},
    [CHAIN_REFUSED] = {"refused", "the display answered ERROR; it may be off, or be another model"},
    [CHAIN_TIMEOUT] = {"timeout",
                       "the display did not answer; check its power, cable, Set ID and model"},
    [CHAIN_SUPERSEDED] = {"superseded", "a newer command took its place"},
    [CHAIN_UNAVAILABLE] = {"unavailable", "the port is down; send it again once that is back"},
    [CHAIN_BUSY] = {"busy", "too many commands are waiting; send them more slowly"},
};

const char *chain_outcome_name(enum chain_outcome outcome)
{
    return outcomes[outcome].name;
}

const char *chain_outcome_explanation(enum chain_outcome outcome)
{
    return outcomes[outcome].explanation;
}
