#include "raw_frames.h"

#include "base/response.h"
#include "sicp/raw.h"
#include "site/raw.h"

#include <stdlib.h>
#include <string.h>

#define MAX_REPLIES SICP_ID_MAX

struct raw_frames {
    const struct web_host *host;
    struct observer *observer;
    struct http_request *waiting; /* or NULL; the rest is about it */
    const struct device *chain;
    struct sicp_frame frame;
    struct sicp_frame replies[MAX_REPLIES]; /* since the line's last request */
    size_t reply_count;
};

/* ---- The answer ---- */

static void on_frame(void *context, const struct site_chain *chain, const struct sicp_frame *frame,
                     bool sent)
{
    struct raw_frames *raw = context;
    if (!raw->waiting || chain->device != raw->chain) {
        return;
    }
    if (sent) {
        raw->reply_count = 0;
    } else if (!sicp_frame_is_request(frame) && raw->reply_count < MAX_REPLIES) {
        raw->replies[raw->reply_count++] = *frame;
    }
}

static enum chain_outcome judge(const struct raw_frames *raw)
{
    enum chain_outcome outcome = raw->frame.id == SICP_ID_WILDCARD ? CHAIN_OK : CHAIN_TIMEOUT;
    for (size_t i = 0; i < raw->reply_count; i++) {
        if (sicp_raw_is_answer(&raw->replies[i], &raw->frame, &raw->host->site->config->library)) {
            outcome = raw->replies[i].mode == SICP_REPLY ? CHAIN_OK : CHAIN_REFUSED;
        }
    }
    return outcome;
}

static cJSON *describe(enum chain_outcome outcome)
{
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "status", chain_outcome_name(outcome));
    json_add_optional(result, "error",
                      outcome == CHAIN_OK ? NULL : chain_outcome_explanation(outcome));
    return result;
}

static void on_result(void *context, const struct observer_result *ended)
{
    struct raw_frames *raw = context;
    bool was_sent = ended->outcome != CHAIN_UNAVAILABLE;
    enum chain_outcome outcome = was_sent ? judge(raw) : CHAIN_UNAVAILABLE;
    cJSON *result = describe(outcome);
    cJSON *replies = cJSON_AddArrayToObject(result, "replies");
    for (size_t i = 0; was_sent && i < raw->reply_count; i++) {
        cJSON_AddItemToArray(replies, cJSON_CreateString(sicp_frame_format(&raw->replies[i]).text));
    }
    answer_json(raw->waiting, answer_status_of(outcome), result);
    raw->waiting = NULL;
}

/* ---- The request ---- */

static bool read_frame(const struct http_request *request, struct sicp_frame *frame,
                       struct error *error)
{
    if (memchr(request->body, '\0', request->length)) {
        return error_set(error, "the frame has a byte of 0; write it as \\x00");
    }
    size_t length = request->length;
    while (length && strchr("\r\n", request->body[length - 1])) {
        length--; /* as echo leaves it. A space may be data. */
    }
    char text[128];
    text_format(text, sizeof text, "%.*s", (int)length, request->body);
    return sicp_raw_parse(text, frame, error);
}

static void start(struct raw_frames *raw, const struct device *chain, struct http_request *request,
                  const struct sicp_frame *frame)
{
    log_write(LOG_INFO, "%s: %s sends the raw frame %s", chain->path, request->peer,
              sicp_frame_format(frame).text);
    raw->waiting = request;
    raw->chain = chain;
    raw->frame = *frame;
    site_send_raw(raw->observer, chain->chain, frame);
}

void raw_frames_send(struct raw_frames *raw, const struct device *chain,
                     struct http_request *request)
{
    struct sicp_frame frame;
    struct error error;
    if (!read_frame(request, &frame, &error)) {
        answer_failure(request, HTTP_STATUS_BAD_REQUEST, "%s", error.text);
        return;
    }
    const char *danger = sicp_raw_danger(&frame, &raw->host->site->config->library);
    if (danger && !http_query_is_yes(request, "confirm")) {
        answer_danger(request, danger);
    } else if (raw->waiting) {
        answer_json(request, answer_status_of(CHAIN_BUSY), describe(CHAIN_BUSY));
    } else {
        start(raw, chain, request, &frame);
    }
}

struct raw_frames *raw_frames_new(const struct web_host *host)
{
    struct raw_frames *raw = memory_new(sizeof *raw);
    raw->host = host;
    raw->observer = observer_new(
        host->site, "",
        (struct observer_listener){.context = raw, .result = on_result, .frame = on_frame});
    return raw;
}

void raw_frames_free(struct raw_frames *raw)
{
    observer_free(raw->observer);
    if (raw->waiting) {
        answer_failure(raw->waiting, HTTP_STATUS_UNAVAILABLE, "the bridge is stopping");
    }
    free(raw);
}
