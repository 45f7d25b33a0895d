#include "result.h"

#include "devices/device_list.h"
#include "devices/observers.h"

#include <stdlib.h>
#include <string.h>

struct pending_result {
    struct observer *sender;
    uint64_t tag;
    enum change_cause cause;
    char *path;
    cJSON *document;
    cJSON *details;
    cJSON *aliases; /* names in the command, keyed by the property that they work on; or NULL */
    bool by_display;
    size_t pending; /* one more until the command calls result_close() */
    enum chain_outcome outcome;
    char *error;
};

struct pending_result *result_open(struct observer *sender, const struct command_message *message,
                                   const char *path, const cJSON *request_id)
{
    struct pending_result *result = memory_new(sizeof *result);
    observer_expect(sender);
    *result = (struct pending_result){.sender = sender,
                                      .tag = message->tag,
                                      .cause = message->cause,
                                      .path = memory_copy_string(path),
                                      .document = cJSON_CreateObject(),
                                      .details = cJSON_CreateObject(),
                                      .pending = 1};
    if (request_id) {
        cJSON_AddItemToObject(result->document, "request_id", cJSON_Duplicate(request_id, false));
    }
    return result;
}

enum change_cause result_cause(const struct pending_result *result)
{
    return result->cause;
}

void result_key_by_display(struct pending_result *result)
{
    result->by_display = true;
}

void result_add_detail(struct pending_result *result, const char *key)
{
    cJSON_AddStringToObject(result->details, key, chain_outcome_name(CHAIN_OK));
}

void result_add_alias(struct pending_result *result, const char *key, const char *property)
{
    result->aliases = result->aliases ? result->aliases : cJSON_CreateObject();
    if (!text_equals(json_get_string(result->aliases, property), key)) {
        cJSON_AddStringToObject(result->aliases, property, key);
    }
}

void result_add_field(struct pending_result *result, const char *key, cJSON *value)
{
    cJSON_AddItemToObject(result->document, key, value);
}

void *result_expect_work(struct pending_result *result, size_t count)
{
    result->pending += count;
    return result;
}

void result_fail(struct pending_result *result, const char *key, enum chain_outcome outcome,
                 const char *sentence)
{
    cJSON *detail = NULL;
    cJSON_ArrayForEach (detail, result->details) {
        if ((!key || strcmp(detail->string, key) == 0) &&
            strcmp(detail->valuestring, chain_outcome_name(CHAIN_OK)) == 0) {
            cJSON_SetValuestring(detail, chain_outcome_name(outcome));
        }
    }
    if (result->outcome == CHAIN_OK) {
        result->outcome = outcome;
        result->error = memory_copy_string(sentence);
    }
}

void result_blame_display(struct pending_result *result, const char *display, const char *property,
                          const char *reason)
{
    if (result->outcome == CHAIN_OK) {
        cJSON_AddStringToObject(result->document, "display", display);
        json_add_optional(result->document, "property", property);
        cJSON_AddStringToObject(result->document, "reason", reason);
    }
}

/* What the command called the work on this property. */
static const char *name_as_asked(const struct pending_result *result, const char *property)
{
    const char *alias = json_get_string(result->aliases, property);
    return alias && !cJSON_HasObjectItem(result->details, property) ? alias : property;
}

void result_on_completion(struct pending_result *result, const char *chain,
                          const struct chain_completion *completion)
{
    if (completion->outcome != CHAIN_OK) {
        struct site_path display = site_path_of_display(chain, completion->id);
        const char *property = name_as_asked(result, completion->property);
        const char *reason = completion->explanation
                                 ? completion->explanation
                                 : chain_outcome_explanation(completion->outcome);
        struct error sentence;
        error_set(&sentence, "%s, %s: %s", display.text, property, reason);
        result_blame_display(result, display.text, property, reason);
        result_fail(result, result->by_display ? display.text : completion->property,
                    completion->outcome, sentence.text);
        const cJSON *alias = NULL;
        cJSON_ArrayForEach (alias, result->aliases) {
            if (strcmp(alias->string, completion->property) == 0) {
                result_fail(result, alias->valuestring, completion->outcome, sentence.text);
            }
        }
    }
    result_close(result);
}

static void report_failure(const struct pending_result *result)
{
    struct site_event event = {
        .kind = SITE_COMMAND_FAILED,
        .path = result->path,
        .command = {observer_origin(result->sender), result->outcome, result->error}};
    observers_notify_event(observer_site(result->sender), &event);
}

void result_close(struct pending_result *result)
{
    if (--result->pending) {
        return;
    }
    if (result->outcome != CHAIN_OK) {
        report_failure(result);
    }
    cJSON_AddStringToObject(result->document, "status", chain_outcome_name(result->outcome));
    cJSON_AddItemToObject(result->document, "details", result->details);
    json_add_optional(result->document, "error", result->error);
    char *payload = json_finish(result->document);
    observer_deliver(result->sender, &(struct observer_result){result->tag, result->path,
                                                               result->outcome, payload});
    free(payload);
    cJSON_Delete(result->aliases);
    free(result->path);
    free(result->error);
    free(result);
}
