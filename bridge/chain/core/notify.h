/* Telling the chain's listener, any of whose functions may be NULL. */
#ifndef SICP2MQTT_CHAIN_CORE_NOTIFY_H
#define SICP2MQTT_CHAIN_CORE_NOTIFY_H

#include "chain/chain.h"

void report_change(const struct chain_listener *listener, int id);
void report_completion(const struct chain_listener *listener, struct chain_completion completion);
void report_notice(const struct chain_listener *listener, enum notice_kind kind,
                   enum log_level level, int id, const char *format, ...) PRINTF_LIKE(5);

/* Also traces it, in the terms of `model`. */
void report_frame(const struct chain_listener *listener, const struct sicp_frame *frame,
                  const struct sicp_model *model, bool sent);

/* Starts zeroed, but for the first two. Each piece is completed exactly once, as ID 0. */
struct errand {
    const struct chain_listener *listener;
    const char *property; /* for completions; may be NULL */
    struct errand_piece {
        bool present;
        void *token;
    } waiting, in_flight;
};

/* The one that was waiting is superseded. */
void errand_add(struct errand *errand, void *token);
void errand_start(struct errand *errand);
void errand_end(struct errand *errand, enum chain_outcome outcome);
void errand_cancel(struct errand *errand);

#endif
