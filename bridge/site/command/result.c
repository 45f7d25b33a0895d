#include "result.h"

#include "model/device_list.h"
#include "model/observers.h"

#include <stdlib.h>
#include <string.h>

struct ticket {
    struct observer *sender;
    uint64_t tag;
    char *path;
    cJSON *result;
    cJSON *details;
    cJSON *aliases; /* names in the command, keyed by the property that they work on; or NULL */
    bool by_display;
    size_t pending; /* one more while the ticket is open */
    enum chain_outcome outcome;
    char *error;
};

struct ticket *ticket_open(struct observer *sender, uint64_t tag, const char *path,
                           const cJSON *request_id)
{
    struct ticket *ticket = memory_new(sizeof *ticket);
    observer_expect(sender);
    *ticket = (struct ticket){.sender = sender,
                              .tag = tag,
                              .path = memory_copy_string(path),
                              .result = cJSON_CreateObject(),
                              .details = cJSON_CreateObject(),
                              .pending = 1};
    if (request_id) {
        cJSON_AddItemToObject(ticket->result, "request_id", cJSON_Duplicate(request_id, false));
    }
    return ticket;
}

void ticket_key_by_display(struct ticket *ticket)
{
    ticket->by_display = true;
}

void ticket_list(struct ticket *ticket, const char *key)
{
    cJSON_AddStringToObject(ticket->details, key, chain_outcome_name(CHAIN_OK));
}

void ticket_alias(struct ticket *ticket, const char *key, const char *property)
{
    ticket->aliases = ticket->aliases ? ticket->aliases : cJSON_CreateObject();
    if (!text_equals(json_get_string(ticket->aliases, property), key)) {
        cJSON_AddStringToObject(ticket->aliases, property, key);
    }
}

void ticket_add(struct ticket *ticket, const char *key, cJSON *value)
{
    cJSON_AddItemToObject(ticket->result, key, value);
}

void *ticket_expect(struct ticket *ticket, size_t count)
{
    ticket->pending += count;
    return ticket;
}

void ticket_fail(struct ticket *ticket, const char *key, enum chain_outcome outcome,
                 const char *sentence)
{
    cJSON *detail = NULL;
    cJSON_ArrayForEach (detail, ticket->details) {
        if ((!key || strcmp(detail->string, key) == 0) &&
            strcmp(detail->valuestring, chain_outcome_name(CHAIN_OK)) == 0) {
            cJSON_SetValuestring(detail, chain_outcome_name(outcome));
        }
    }
    if (ticket->outcome == CHAIN_OK) {
        ticket->outcome = outcome;
        ticket->error = memory_copy_string(sentence);
    }
}

/* What the command called the work on this property. */
static const char *name_as_asked(const struct ticket *ticket, const char *property)
{
    const char *alias = json_get_string(ticket->aliases, property);
    return alias && !cJSON_HasObjectItem(ticket->details, property) ? alias : property;
}

void ticket_complete(struct ticket *ticket, const char *chain,
                     const struct chain_completion *completion)
{
    if (completion->outcome != CHAIN_OK) {
        struct site_path display = roster_display_path(chain, completion->id);
        struct error sentence;
        error_set(&sentence, "%s, %s: %s", display.text,
                  name_as_asked(ticket, completion->property),
                  completion->explanation ? completion->explanation
                                          : chain_outcome_explanation(completion->outcome));
        ticket_fail(ticket, ticket->by_display ? display.text : completion->property,
                    completion->outcome, sentence.text);
        const cJSON *alias = NULL;
        cJSON_ArrayForEach (alias, ticket->aliases) {
            if (strcmp(alias->string, completion->property) == 0) {
                ticket_fail(ticket, alias->valuestring, completion->outcome, sentence.text);
            }
        }
    }
    ticket_close(ticket);
}

static void log_failure(const struct ticket *ticket)
{
    /* Sliders supersede all the time. For the rest, whoever ignores results still gets a hint. */
    if (ticket->outcome != CHAIN_OK && ticket->outcome != CHAIN_SUPERSEDED) {
        const char *status = chain_outcome_name(ticket->outcome);
        log_write_kind(LOG_WARNING, status, "%s/%s/result: %s: %s", observer_origin(ticket->sender),
                       ticket->path, status, ticket->error);
    }
}

void ticket_close(struct ticket *ticket)
{
    if (--ticket->pending) {
        return;
    }
    log_failure(ticket);
    cJSON_AddStringToObject(ticket->result, "status", chain_outcome_name(ticket->outcome));
    cJSON_AddItemToObject(ticket->result, "details", ticket->details);
    json_add_optional(ticket->result, "error", ticket->error);
    char *payload = json_finish(ticket->result);
    observer_deliver(ticket->sender, &(struct observer_result){ticket->tag, ticket->path,
                                                               ticket->outcome, payload});
    free(payload);
    cJSON_Delete(ticket->aliases);
    free(ticket->path);
    free(ticket->error);
    free(ticket);
}
