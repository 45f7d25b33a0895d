#include "results.h"

#include <stdlib.h>
#include <string.h>

#define MAX_WAITING_BYTES ((size_t)1024 * 1024)

bool results_is_token(const char *token)
{
    return text_is_word(token, "") && strlen(token) <= RESULTS_MAX_TOKEN;
}

void results_add(struct results *results, const char *payload)
{
    text_append(&results->waiting, "data: {\"topic\":\"result\",\"payload\":%s}\n\n", payload);
}

bool results_overflow(const struct results *results)
{
    return results->waiting.length > MAX_WAITING_BYTES;
}

void results_take(struct results *results, struct text *events)
{
    if (results->waiting.data) {
        text_append_bytes(events, results->waiting.data, results->waiting.length);
        free(results->waiting.data);
        results->waiting = (struct text){0};
    }
}

void results_free(struct results *results)
{
    free(results->token);
    free(results->waiting.data);
}
