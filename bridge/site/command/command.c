/* The steps that every command goes through, whatever its verb. */
#include "site/command.h"

#include "devices/observers.h"
#include "plan.h"
#include "site/device.h"
#include "verbs.h"

bool command_has_topic(const char *topic)
{
    return verb_parse_topic(topic).verb != NULL;
}

static bool parse_payload(const struct verb_topic *topic, const struct command_message *message,
                          struct parsed_payload *payload, struct error *error)
{
    if (topic->property) {
        return parse_value_payload(payload, topic->property, message->payload, message->length,
                                   error);
    }
    bool ok = parse_object_payload(payload, message->payload, message->length, error);
    if (!topic->verb->takes_settings) {
        payload->count = 0;
        return true;
    }
    return ok;
}

/* A result has a detail for each display of many, or else for each setting. */
static void add_details(const struct command *command)
{
    const struct target *target = &command->target;
    if (target_is_many(target)) {
        result_key_by_display(command->result);
        for (size_t i = 0; target_display_at(target, i); i++) {
            result_add_detail(command->result, target_display_at(target, i)->path);
        }
        return;
    }
    const struct sicp_model *model = target->device ? device_model(target->device) : NULL;
    for (size_t i = 0; i < command->payload->count; i++) {
        const char *name = command->payload->settings[i].name;
        const struct sicp_property *property = model ? sicp_model_find(model, name, NULL) : NULL;
        result_add_detail(command->result, property ? property->name : name);
    }
}

const struct device *command_execute(struct observer *sender, const struct command_message *message)
{
    struct site *site = observer_site(sender);
    struct verb_topic topic = verb_parse_topic(message->topic);
    /* An empty message is how a retained command gets cleared. */
    if (!topic.verb || (topic.verb->takes_settings && !message->length)) {
        return NULL;
    }
    struct parsed_payload payload = {0};
    struct error error;
    enum chain_outcome outcome = CHAIN_INVALID;
    bool understood = parse_payload(&topic, message, &payload, &error);
    struct command command = {.site = site,
                              .message = message,
                              .target = target_find(site, topic.path.text),
                              .payload = &payload,
                              .error = &error};
    command.result = result_open(sender, message, command.target.path.text, payload.id);
    add_details(&command);
    site->commanded_at = message->now;
    if (understood) {
        outcome = message->overloaded ? CHAIN_BUSY : topic.verb->handle(&command);
    }
    if (outcome != CHAIN_OK) {
        result_fail(command.result, NULL, outcome,
                    outcome == CHAIN_INVALID ? error.text : chain_outcome_explanation(outcome));
    }
    result_close(command.result);
    parsed_payload_free(&payload);
    site_wake_lines(site);
    bool is_set_on_one = topic.verb->takes_settings && !target_is_many(&command.target);
    return outcome == CHAIN_OK && is_set_on_one ? command.target.device : NULL;
}
