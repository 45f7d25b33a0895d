/* Calling the chain's listener, any of whose functions may be NULL. */
#ifndef SICP2MQTT_CHAIN_CORE_NOTIFY_H
#define SICP2MQTT_CHAIN_CORE_NOTIFY_H

#include "chain/chain.h"

void notify_change(const struct chain_listener *listener, int id);
void notify_writing(const struct chain_listener *listener, struct chain_sent_write write);
void notify_completion(const struct chain_listener *listener, struct chain_completion completion);
void notify_notice(const struct chain_listener *listener, enum notice_kind kind,
                   enum log_level level, int id, const char *format, ...) PRINTF_LIKE(5);

/* Also traces the frame in the log, explained in the terms of `model`. */
void notify_frame(const struct chain_listener *listener, const struct sicp_frame *frame,
                  const struct sicp_model *model, bool sent);

/* The tokens of work for the whole chain, such as a broadcast: one can wait while another is in
 * flight. Each is completed exactly once, as ID 0. Starts zeroed but for the first two fields. */
struct pending_tokens {
    const struct chain_listener *listener;
    const char *property; /* for completions; may be NULL */
    struct pending_token {
        bool present;
        void *token;
    } waiting, in_flight;
};

/* A token that was waiting is completed as superseded. */
void pending_tokens_add(struct pending_tokens *tokens, void *token);
void pending_tokens_start(struct pending_tokens *tokens);
void pending_tokens_end(struct pending_tokens *tokens, enum chain_outcome outcome);

/* Completes the waiting work, if there is any, without a frame. */
void pending_tokens_skip(struct pending_tokens *tokens, enum chain_outcome outcome);
void pending_tokens_cancel(struct pending_tokens *tokens);

#endif
