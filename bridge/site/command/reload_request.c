#include "reload_request.h"

#include <stdlib.h>

struct reload_requests {
    struct pending_result **waiting;
    size_t count;
};

struct reload_requests *reload_requests_new(void)
{
    return memory_new(sizeof(struct reload_requests));
}

void reload_requests_free(struct reload_requests *requests)
{
    free(requests->waiting);
    free(requests);
}

void reload_requests_cancel(struct reload_requests *requests)
{
    for (size_t i = 0; i < requests->count; i++) {
        result_fail(requests->waiting[i], NULL, CHAIN_UNAVAILABLE, "the bridge is stopping");
        result_close(requests->waiting[i]);
    }
    requests->count = 0;
}

bool reload_requests_add(struct site *site, struct pending_result *result, struct error *error)
{
    struct reload_requests *requests = site->reload_requests;
    if (!site->host.reload) {
        return error_set(error, "there is no configuration to read again");
    }
    requests->waiting =
        memory_resize(requests->waiting, (requests->count + 1) * sizeof(struct pending_result *));
    requests->waiting[requests->count++] = result_expect_work(result, 1);
    site->host.reload(site->host.context);
    return true;
}

static void conclude(struct pending_result *result, const struct reload_result *outcome)
{
    if (outcome->error) {
        result_fail(result, NULL, CHAIN_INVALID, outcome->error);
    }
    if (outcome->line) {
        result_add_field(result, "line", cJSON_CreateNumber(outcome->line));
    }
    if (outcome->restart_count) {
        result_add_field(result, "restart",
                         cJSON_CreateStringArray(outcome->restart, (int)outcome->restart_count));
    }
    result_close(result);
}

void reload_answer(struct site *site, const struct reload_result *outcome)
{
    struct reload_requests *requests = site->reload_requests;
    for (size_t i = 0; i < requests->count; i++) {
        conclude(requests->waiting[i], outcome);
    }
    requests->count = 0;
}
