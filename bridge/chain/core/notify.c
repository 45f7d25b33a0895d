#include "notify.h"

#include "sicp/codec.h"
#include "util/text.h"

void notify_change(const struct chain_listener *listener, int id)
{
    if (listener->changed) {
        listener->changed(listener->context, id);
    }
}

void notify_writing(const struct chain_listener *listener, struct chain_sent_write write)
{
    if (listener->writing) {
        listener->writing(listener->context, &write);
    }
}

void notify_completion(const struct chain_listener *listener, struct chain_completion completion)
{
    if (listener->completed) {
        listener->completed(listener->context, &completion);
    }
}

void notify_notice(const struct chain_listener *listener, enum notice_kind kind,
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

void notify_frame(const struct chain_listener *listener, const struct sicp_frame *frame,
                  const struct sicp_model *model, bool sent)
{
    if (log_is_enabled(LOG_TRACE)) {
        notify_notice(listener, NOTICE_FRAME, LOG_TRACE, 0, "%c %s  %s", sent ? '>' : '<',
                      sicp_frame_format(frame).text, sicp_explain(frame, model).text);
    }
    if (listener->frame) {
        listener->frame(listener->context, frame, sent);
    }
}

/* ---- Work for the whole chain ---- */

static void complete(const struct pending_tokens *tokens, struct pending_token *pending,
                     enum chain_outcome outcome)
{
    if (pending->present) {
        pending->present = false;
        notify_completion(tokens->listener, (struct chain_completion){.token = pending->token,
                                                                      .property = tokens->property,
                                                                      .outcome = outcome});
    }
}

void pending_tokens_add(struct pending_tokens *tokens, void *token)
{
    complete(tokens, &tokens->waiting, CHAIN_SUPERSEDED);
    tokens->waiting = (struct pending_token){true, token};
}

void pending_tokens_start(struct pending_tokens *tokens)
{
    tokens->in_flight = tokens->waiting;
    tokens->waiting.present = false;
}

void pending_tokens_end(struct pending_tokens *tokens, enum chain_outcome outcome)
{
    complete(tokens, &tokens->in_flight, outcome);
}

void pending_tokens_skip(struct pending_tokens *tokens, enum chain_outcome outcome)
{
    complete(tokens, &tokens->waiting, outcome);
}

void pending_tokens_cancel(struct pending_tokens *tokens)
{
    complete(tokens, &tokens->in_flight, CHAIN_UNAVAILABLE);
    complete(tokens, &tokens->waiting, CHAIN_UNAVAILABLE);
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
