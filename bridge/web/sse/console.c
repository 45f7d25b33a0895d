#include "console.h"

#include "sicp/codec.h"

static void add_milliseconds(cJSON *object, const char *key, usec_t duration)
{
    usec_t tenths = (duration + 50) / 100;
    cJSON_AddNumberToObject(object, key, (double)tenths / 10);
}

void console_count(struct sse_console *console, const struct sicp_frame *frame, bool sent,
                   usec_t now)
{
    if (sent) {
        console->request = *frame;
        console->requested_at = now;
    }
    console->missed++;
}

cJSON *console_describe(struct sse_console *console, const struct site_chain *chain,
                        const struct sicp_frame *frame, bool sent, usec_t now)
{
    const struct sicp_model *model = frame->id >= 1 && frame->id <= SICP_ID_MAX
                                         ? chain_view(chain->engine, frame->id).model
                                         : chain->site->config->library.unidentified;
    cJSON *payload = cJSON_CreateObject();
    add_milliseconds(payload, "time", now - console->began);
    cJSON_AddBoolToObject(payload, "sent", sent);
    cJSON_AddStringToObject(payload, "frame", sicp_frame_format(frame).text);
    cJSON_AddStringToObject(payload, "meaning", sicp_explain(frame, model).text);
    if (!sicp_frame_is_request(frame) && console->requested_at &&
        sicp_frame_concerns(frame, &console->request)) {
        add_milliseconds(payload, "round_trip", now - console->requested_at);
    }
    if (--console->missed) {
        cJSON_AddNumberToObject(payload, "missed", console->missed);
    }
    console->missed = 0;
    return payload;
}
