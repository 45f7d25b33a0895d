/* `get`: reads a display's properties. */
#include "chain_runner.h"

struct selection {
    const struct sicp_property *properties[SICP_MAX_PROPERTIES];
    enum chain_outcome outcomes[SICP_MAX_PROPERTIES];
    size_t count;
    bool named;
};

static bool select_properties(struct selection *selection, const struct sicp_model *model,
                              const struct arguments *arguments, struct error *error)
{
    bool wanted[SICP_MAX_PROPERTIES] = {false};
    selection->named = arguments->operand_count > 1;
    for (size_t i = 1; i < arguments->operand_count; i++) {
        const struct sicp_property *property =
            sicp_model_find(model, arguments->operands[i], error);
        if (!property) {
            return false;
        }
        if (!property->read) {
            return error_set(error, "model %s cannot read %s, only set it", model->name,
                             property->name);
        }
        wanted[sicp_model_position(model, property)] = true;
    }
    for (size_t i = 0; i < model->property_count; i++) {
        if (selection->named ? wanted[i] : sicp_property_has_state(&model->properties[i])) {
            selection->properties[selection->count++] = &model->properties[i];
        }
    }
    return true;
}

static void print_values(const struct chain_runner *runner, int id,
                         const struct selection *selection, bool as_json)
{
    cJSON *object = as_json ? cJSON_CreateObject() : NULL;
    for (size_t i = 0; i < selection->count; i++) {
        const struct sicp_property *property = selection->properties[i];
        int value = chain_value(runner->chain, id, property);
        if (as_json) {
            sicp_value_add_json(object, property, value, NULL);
        } else if (value != SICP_UNKNOWN) {
            printf("%s: %s\n", property->name, sicp_value_format(property, value, NULL).text);
        } else if (property->read) {
            enum chain_outcome outcome = selection->outcomes[i];
            printf("%s: unknown (%s)\n", property->name,
                   outcome == CHAIN_OK ? "not in the model's list" : chain_outcome_name(outcome));
        }
    }
    if (as_json) {
        subcommand_print_json(object);
    }
}

static enum status read_and_print(struct chain_runner *runner, int id, struct selection *selection,
                                  bool as_json, struct error *error)
{
    for (size_t i = 0; i < selection->count; i++) {
        if (selection->properties[i]->read) {
            chain_read(runner->chain, id, selection->properties[i],
                       runner_expect(runner, &selection->outcomes[i]));
        }
    }
    if (!runner_wait(runner, error)) {
        return STATUS_FAILED;
    }
    enum status status = STATUS_DONE;
    bool any = false;
    for (size_t i = 0; i < selection->count; i++) {
        const struct sicp_property *property = selection->properties[i];
        any |= property->read && selection->outcomes[i] == CHAIN_OK;
        if (status == STATUS_DONE) {
            status = runner_explain(runner, id, property->name, selection->outcomes[i], error);
        }
    }
    if (any || status == STATUS_DONE) {
        print_values(runner, id, selection, as_json);
    }
    /* Asked for everything, a display in standby may well refuse some of it. */
    return any && !selection->named ? STATUS_DONE : status;
}

static enum status get(struct chain_runner *runner, const struct arguments *arguments,
                       struct error *error)
{
    struct selection selection = {0};
    int id = 0;
    if (!runner_parse_id(arguments->operands[0], 1, &id, error)) {
        return STATUS_BAD_INPUT;
    }
    const struct sicp_model *model = runner_identify(runner, id, error);
    if (model && !select_properties(&selection, model, arguments, error)) {
        return STATUS_BAD_INPUT;
    }
    if (!model || !runner_open(runner, error)) {
        return STATUS_FAILED;
    }
    return read_and_print(runner, id, &selection, argument(arguments, "json"), error);
}

const struct subcommand get_command = {
    .name = "get",
    .synopsis = "--port PORT [--model MODEL] [--json] ID [PROPERTY...]",
    .summary = "Read the properties named, or all, from one display",
    .example = "--port /dev/ttyUSB0 1 power source",
    .flags = (const struct flag[]){{"model", "MODEL", "its model, instead of identifying it"},
                                   {"json", NULL, "print JSON, as on the state topic"},
                                   {0}},
    .shared_flag = runner_flag,
    .min_operands = 1,
    .max_operands = CLI_MAX_OPERANDS,
    .run_on_chain = get,
};
