#include "set_ids.h"

#include "base/response.h"
#include "site/payload.h"
#include "site/raw.h"

#include <stdlib.h>
#include <string.h>

struct set_ids {
    const struct web_host *host;
    struct observer *observer;
    struct http_request *waiting; /* or NULL */
};

static void on_result(void *context, const struct observer_result *result)
{
    struct set_ids *set_ids = context;
    http_answer(set_ids->waiting, answer_status_of(result->outcome), ANSWER_JSON, result->payload,
                strlen(result->payload));
    set_ids->waiting = NULL;
}

/* Leaves `wanted` alone if the body is blank. */
static bool read_wanted(const struct http_request *request, int *wanted, struct error *error)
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

static void start(struct set_ids *set_ids, const struct device *chain, struct http_request *request,
                  int wanted)
{
    if (wanted) {
        log_write(LOG_INFO, "%s: %s asks to give the only display the Set ID %d", chain->path,
                  request->peer, wanted);
    }
    set_ids->waiting = request;
    site_set_id(set_ids->observer, chain->chain, wanted);
}

void set_ids_serve(struct set_ids *set_ids, const struct device *chain,
                   struct http_request *request)
{
    int wanted = 0;
    struct error error;
    if (!read_wanted(request, &wanted, &error)) {
        answer_failure(request, HTTP_STATUS_BAD_REQUEST, "%s", error.text);
    } else if (wanted && !http_query_is_yes(request, "confirm")) {
        error_set(&error, CHAIN_SET_ID_DANGER, wanted);
        answer_danger(request, error.text);
    } else if (set_ids->waiting) {
        answer_json(request, answer_status_of(CHAIN_BUSY),
                    payload_set_id(CHAIN_BUSY, 0,
                                   "a Set ID is being read or written; wait until that is over"));
    } else {
        start(set_ids, chain, request, wanted);
    }
}

struct set_ids *set_ids_new(const struct web_host *host)
{
    struct set_ids *set_ids = memory_new(sizeof *set_ids);
    set_ids->host = host;
    set_ids->observer = observer_new(
        host->site, "", (struct observer_listener){.context = set_ids, .result = on_result});
    return set_ids;
}

void set_ids_free(struct set_ids *set_ids)
{
    observer_free(set_ids->observer);
    if (set_ids->waiting) {
        answer_failure(set_ids->waiting, HTTP_STATUS_UNAVAILABLE, "the bridge is stopping");
    }
    free(set_ids);
}
