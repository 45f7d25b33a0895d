#include "line_api.h"

#include "base/response.h"
#include "sicp/raw.h"
#include "site/payload.h"
#include "site/raw.h"

#include <stdlib.h>
#include <string.h>

#define MAX_REPLIES SICP_ID_MAX

struct line_api {
    const struct site *site;
    struct observer *set_id_observer;
    struct http_request *set_id_request; /* NULL unless one waits */
    struct observer *raw_observer;
    struct http_request *raw_request; /* NULL unless one waits; the members below describe it */
    const struct device *chain;
    struct sicp_frame frame;
    struct sicp_frame replies[MAX_REPLIES]; /* since the line's last request */
    size_t reply_count;
};

/* ---- Raw frames ---- */

static void on_frame(void *context, const struct site_chain *chain, const struct sicp_frame *frame,
                     bool sent)
{
    struct line_api *api = context;
    if (!api->raw_request || chain->device != api->chain) {
        return;
    }
    if (sent) {
        api->reply_count = 0;
    } else if (!sicp_frame_is_request(frame) && api->reply_count < MAX_REPLIES) {
        api->replies[api->reply_count++] = *frame;
    }
}

static enum chain_outcome raw_outcome(const struct line_api *api)
{
    enum chain_outcome outcome = api->frame.id == SICP_ID_WILDCARD ? CHAIN_OK : CHAIN_TIMEOUT;
    for (size_t i = 0; i < api->reply_count; i++) {
        if (sicp_raw_is_answer(&api->replies[i], &api->frame, &api->site->config->library)) {
            outcome = api->replies[i].mode == SICP_REPLY ? CHAIN_OK : CHAIN_REFUSED;
        }
    }
    return outcome;
}

static cJSON *describe_outcome(enum chain_outcome outcome)
{
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "status", chain_outcome_name(outcome));
    json_add_optional(result, "error",
                      outcome == CHAIN_OK ? NULL : chain_outcome_explanation(outcome));
    return result;
}

static void on_raw_result(void *context, const struct observer_result *ended)
{
    struct line_api *api = context;
    bool was_sent = ended->outcome != CHAIN_UNAVAILABLE && ended->outcome != CHAIN_SUPERSEDED;
    enum chain_outcome outcome = was_sent ? raw_outcome(api) : ended->outcome;
    cJSON *result = describe_outcome(outcome);
    cJSON *replies = cJSON_AddArrayToObject(result, "replies");
    for (size_t i = 0; was_sent && i < api->reply_count; i++) {
        cJSON_AddItemToArray(replies, cJSON_CreateString(sicp_frame_format(&api->replies[i]).text));
    }
    response_json(api->raw_request, response_status_of(outcome), result);
    api->raw_request = NULL;
}

static bool parse_frame(const struct http_request *request, struct sicp_frame *frame,
                        struct error *error)
{
    if (memchr(request->body, '\0', request->length)) {
        return error_set(error, "the frame has a byte of 0; write it as \\x00");
    }
    size_t length = request->length;
    while (length && strchr("\r\n", request->body[length - 1])) {
        length--; /* echo adds a line break. A space stays, as it may be data. */
    }
    char text[128];
    text_format(text, sizeof text, "%.*s", (int)length, request->body);
    return sicp_raw_parse(text, frame, error);
}

static void start_raw(struct line_api *api, const struct device *chain,
                      struct http_request *request, const struct sicp_frame *frame)
{
    log_write(LOG_INFO, "%s: %s sends the raw frame %s", chain->path, request->peer,
              sicp_frame_format(frame).text);
    api->raw_request = request;
    api->chain = chain;
    api->frame = *frame;
    site_send_raw(api->raw_observer, chain->chain, frame);
}

void line_api_send_raw(struct line_api *api, const struct device *chain,
                       struct http_request *request)
{
    struct sicp_frame frame;
    struct error error;
    if (!parse_frame(request, &frame, &error)) {
        response_failure(request, HTTP_STATUS_BAD_REQUEST, "%s", error.text);
        return;
    }
    const char *danger = site_raw_danger(chain->chain, &frame);
    if (danger && !http_query_equals(request, "confirm", "yes")) {
        response_danger(request, danger);
    } else if (api->raw_request) {
        cJSON *busy = describe_outcome(CHAIN_BUSY);
        cJSON_ReplaceItemInObject(
            busy, "error",
            cJSON_CreateString("another raw frame is under way, or waits for its turn in a "
                               "stagger; send this one after its answer"));
        response_json(request, response_status_of(CHAIN_BUSY), busy);
    } else {
        start_raw(api, chain, request, &frame);
    }
}

/* ---- The Set ID ---- */

static void on_set_id_result(void *context, const struct observer_result *result)
{
    struct line_api *api = context;
    response_result(api->set_id_request, result);
    api->set_id_request = NULL;
}

/* Leaves `wanted` alone if the body is blank. */
static bool parse_set_id(const struct http_request *request, int *wanted, struct error *error)
{
    char *body = memory_copy_string(request->body);
    const char *text = text_trim(body);
    bool ok = strlen(request->body) == request->length &&
              (!*text || parse_integer(text, 1, SICP_ID_MAX, wanted));
    if (!ok) {
        error_set(error, "\"%s\" is not a Set ID; send 1 to %d, or nothing to read it",
                  text_excerpt(text).text, SICP_ID_MAX);
    }
    free(body);
    return ok;
}

static void start_set_id(struct line_api *api, const struct device *chain,
                         struct http_request *request, int wanted)
{
    if (wanted) {
        log_write(LOG_INFO, "%s: %s asks to give the only display the Set ID %d", chain->path,
                  request->peer, wanted);
    }
    api->set_id_request = request;
    site_set_id(api->set_id_observer, chain->chain, wanted);
}

void line_api_set_id(struct line_api *api, const struct device *chain, struct http_request *request)
{
    int wanted = 0;
    struct error error;
    if (!parse_set_id(request, &wanted, &error)) {
        response_failure(request, HTTP_STATUS_BAD_REQUEST, "%s", error.text);
    } else if (wanted && !http_query_equals(request, "confirm", "yes")) {
        error_set(&error, CHAIN_SET_ID_DANGER, wanted);
        response_danger(request, error.text);
    } else if (api->set_id_request) {
        response_json(request, response_status_of(CHAIN_BUSY),
                      payload_set_id(CHAIN_BUSY, 0,
                                     "a Set ID is being read or written; wait until that is over"));
    } else {
        start_set_id(api, chain, request, wanted);
    }
}

/* ---- Starting and stopping ---- */

struct line_api *line_api_new(struct site *site)
{
    struct line_api *api = memory_new(sizeof *api);
    api->site = site;
    api->raw_observer = observer_new(
        site, "",
        (struct observer_listener){.context = api, .result = on_raw_result, .frame = on_frame});
    api->set_id_observer = observer_new(
        site, "", (struct observer_listener){.context = api, .result = on_set_id_result});
    return api;
}

void line_api_free(struct line_api *api)
{
    observer_free(api->set_id_observer);
    observer_free(api->raw_observer);
    response_stopping(api->set_id_request);
    response_stopping(api->raw_request);
    free(api);
}
