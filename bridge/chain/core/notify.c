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
