/* `set`: writes one property, or broadcasts power. */
#include "chain_runner.h"

#include "util/clock.h"

/* Any write but a change of power is over by then, so the user is told why it takes longer. */
#define WAIT_NOTICE_DELAY SECONDS(3)

static enum status broadcast(struct chain_runner *runner, const struct arguments *arguments,
                             struct error *error)
{
    const struct sicp_property *power = sicp_model_power(runner->config->library.unidentified);
    enum chain_outcome outcome = CHAIN_OK;
    if (!text_same_name(arguments->operands[1], power->name)) {
        error_set(error, "ID 000 takes only power; give a display's own ID for anything else");
        return STATUS_BAD_INPUT;
    }
    int value = sicp_value_parse(power, arguments->operands[2], NULL, error);
    if (value == SICP_UNKNOWN) {
        return STATUS_BAD_INPUT;
    }
    if (!runner_open(runner, error)) {
        return STATUS_FAILED;
    }
    chain_broadcast_power(runner->chain, value, runner_expect(runner, &outcome));
    if (!runner_wait(runner, error)) {
        return STATUS_FAILED;
    }
    printf("power: %s sent to all; no display answers a broadcast\n",
           sicp_value_format(power, value, NULL).text);
    return STATUS_DONE;
}

static const struct sicp_property *find_writable(const struct sicp_model *model,
                                                 const struct arguments *arguments,
                                                 struct error *error)
{
    const struct sicp_property *property = sicp_model_find(model, arguments->operands[1], error);
    if (property && !property->write) {
        error_set(error, "%s can only be read; use \"sicp2mqtt get\"", property->name);
        return NULL;
    }
    if (property && property->destructive && !argument(arguments, "yes")) {
        error_set(error, "%s erases the display's settings; add --yes if you mean it",
                  property->name);
        return NULL;
    }
    return property;
}

static enum status read_first(struct chain_runner *runner, int id,
                              const struct sicp_property *property, struct error *error)
{
    enum chain_outcome outcome = CHAIN_OK;
    if (!runner_open(runner, error)) {
        return STATUS_FAILED;
    }
    chain_read(runner->chain, id, property, runner_expect(runner, &outcome));
    return runner_wait(runner, error) ? runner_explain(runner, id, property->name, outcome, error)
                                      : STATUS_FAILED;
}

static void explain_wait(void *runner)
{
    fprintf(stderr, "waiting for the display to follow, which may take about %.0f s\n",
            usec_to_seconds(((const struct chain_runner *)runner)->settings.warm_up));
}

static enum status write_value(struct chain_runner *runner, int id, struct chain_write write,
                               struct error *error)
{
    const struct sicp_property *property = write.property;
    enum chain_outcome outcome = CHAIN_OK;
    if (!runner_open(runner, error)) {
        return STATUS_FAILED;
    }
    chain_write(runner->chain, id, write, runner_expect(runner, &outcome), clock_now());
    struct watch *notice_timer = watch_timer(runner->loop, explain_wait, runner);
    watch_after(notice_timer, WAIT_NOTICE_DELAY);
    bool port_ok = runner_wait(runner, error);
    watch_free(&notice_timer);
    if (!port_ok) {
        return STATUS_FAILED;
    }
    if (outcome == CHAIN_OK) {
        printf("%s: %s\n", property->name, sicp_value_format(property, write.value, NULL).text);
    }
    return runner_explain(runner, id, property->name, outcome, error);
}

static enum status write_text(struct chain_runner *runner, int id,
                              const struct sicp_property *property, const char *text,
                              struct error *error)
{
    bool toggles = property->type == SICP_SWITCH && text_same_name(text, "toggle");
    if (toggles && property->read && read_first(runner, id, property, error) != STATUS_DONE) {
        return STATUS_FAILED;
    }
    struct sicp_value_context context = {NULL, chain_value(runner->chain, id, property),
                                         date_time_of_day(clock_date_time())};
    struct chain_write write = {.property = property,
                                .value = sicp_value_parse(property, text, &context, error)};
    return write.value == SICP_UNKNOWN ? STATUS_BAD_INPUT : write_value(runner, id, write, error);
}

static enum status write_step(struct chain_runner *runner, int id,
                              const struct sicp_property *number, const char *text,
                              struct error *error)
{
    int step = 0;
    if (!number->read) {
        error_set(error,
                  "this model cannot read %s, so there is nothing to step from; set %s itself",
                  number->name, number->name);
        return STATUS_BAD_INPUT;
    }
    if (!sicp_value_parse_step(number, text, &step, error)) {
        return STATUS_BAD_INPUT;
    }
    if (read_first(runner, id, number, error) != STATUS_DONE) {
        return STATUS_FAILED;
    }
    int value = chain_value(runner->chain, id, number);
    if (value == SICP_UNKNOWN) {
        error_set(error, "display %d gives a %s that its model does not list; set %s itself", id,
                  number->name, number->name);
        return STATUS_FAILED;
    }
    value = sicp_value_step(number, value, step);
    return write_value(runner, id, (struct chain_write){.property = number, .value = value}, error);
}

static enum status set(struct chain_runner *runner, const struct arguments *arguments,
                       struct error *error)
{
    int id = 0;
    if (!runner_parse_id(arguments->operands[0], SICP_ID_WILDCARD, &id, error)) {
        return STATUS_BAD_INPUT;
    }
    if (id == SICP_ID_WILDCARD) {
        return broadcast(runner, arguments, error);
    }
    /* Power is the same on every model, and a display in standby may not say which it is. */
    if (!runner->settings.model && text_same_name(arguments->operands[1], "power")) {
        runner->settings.model = runner->config->library.unidentified;
    }
    const struct sicp_model *model = runner_identify(runner, id, error);
    if (!model) {
        return STATUS_FAILED;
    }
    const struct sicp_property *number = sicp_model_find_stepped(model, arguments->operands[1]);
    if (number) {
        return write_step(runner, id, number, arguments->operands[2], error);
    }
    const struct sicp_property *property = find_writable(model, arguments, error);
    return property ? write_text(runner, id, property, arguments->operands[2], error)
                    : STATUS_BAD_INPUT;
}

const struct subcommand set_command = {
    .name = "set",
    .synopsis = "--port PORT [--model MODEL] ID PROPERTY VALUE",
    .summary = "Set one property of a display; ID 000 switches all of them",
    .details = "A number with _step after its name changes by that much: volume_step -5.\n",
    .example = "--port /dev/ttyUSB0 1 source HDMI2",
    .flags = (const struct flag[]){{"model", "MODEL", "its model, instead of identifying it"},
                                   {"yes", NULL, "allow factory_reset"},
                                   {0}},
    .shared_flag = runner_flag,
    .min_operands = 3,
    .max_operands = 3,
    .run_on_chain = set,
};
