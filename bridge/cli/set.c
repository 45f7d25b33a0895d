/* `set`: writes one property, or broadcasts power. */
#include "chain_runner.h"

#include "util/clock.h"

/* Anything but a change of power is over by then. */
#define PATIENCE SECONDS(3)

static enum status broadcast(struct direct *direct, const struct arguments *arguments,
                             struct error *error)
{
    const struct sicp_property *power = sicp_model_power(direct->config->library.unidentified);
    enum chain_outcome outcome = CHAIN_OK;
    if (!text_same_name(arguments->operands[1], power->name)) {
        error_set(error, "ID 000 takes only power; give a display's own ID for anything else");
        return STATUS_BAD_INPUT;
    }
    int value = sicp_value_parse(power, arguments->operands[2], NULL, error);
    if (value == SICP_UNKNOWN) {
        return STATUS_BAD_INPUT;
    }
    if (!direct_open(direct, error)) {
        return STATUS_FAILED;
    }
    chain_broadcast_power(direct->chain, value, direct_expect(direct, &outcome));
    if (!direct_wait(direct, error)) {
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

static enum status read_first(struct direct *direct, int id, const struct sicp_property *property,
                              struct error *error)
{
    enum chain_outcome outcome = CHAIN_OK;
    if (!direct_open(direct, error)) {
        return STATUS_FAILED;
    }
    chain_read(direct->chain, id, property, direct_expect(direct, &outcome));
    return direct_wait(direct, error) ? direct_explain(direct, id, property->name, outcome, error)
                                      : STATUS_FAILED;
}

static void explain_wait(void *direct)
{
    fprintf(stderr, "waiting for the display to follow, which may take about %.0f s\n",
            usec_to_seconds(((const struct direct *)direct)->settings.warm_up));
}

static enum status write_value(struct direct *direct, int id, struct chain_write write,
                               struct error *error)
{
    const struct sicp_property *property = write.property;
    enum chain_outcome outcome = CHAIN_OK;
    if (!direct_open(direct, error)) {
        return STATUS_FAILED;
    }
    chain_write(direct->chain, id, write, direct_expect(direct, &outcome), clock_now());
    struct watch *impatience = watch_timer(direct->loop, explain_wait, direct);
    watch_after(impatience, PATIENCE);
    bool port_held = direct_wait(direct, error);
    watch_free(&impatience);
    if (!port_held) {
        return STATUS_FAILED;
    }
    if (outcome == CHAIN_OK) {
        printf("%s: %s\n", property->name, sicp_value_format(property, write.value, NULL).text);
    }
    return direct_explain(direct, id, property->name, outcome, error);
}

static enum status write_text(struct direct *direct, int id, const struct sicp_property *property,
                              const char *text, struct error *error)
{
    bool toggles = property->type == SICP_SWITCH && text_same_name(text, "toggle");
    if (toggles && property->read && read_first(direct, id, property, error) != STATUS_DONE) {
        return STATUS_FAILED;
    }
    struct sicp_value_context context = {NULL, chain_value(direct->chain, id, property),
                                         date_time_of_day(clock_date_time())};
    struct chain_write write = {.property = property,
                                .value = sicp_value_parse(property, text, &context, error)};
    return write.value == SICP_UNKNOWN ? STATUS_BAD_INPUT : write_value(direct, id, write, error);
}

static enum status write_step(struct direct *direct, int id, const struct sicp_property *number,
                              const char *text, struct error *error)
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
    if (read_first(direct, id, number, error) != STATUS_DONE) {
        return STATUS_FAILED;
    }
    int value = chain_value(direct->chain, id, number);
    if (value == SICP_UNKNOWN) {
        error_set(error, "display %d gives a %s that its model does not list; set %s itself", id,
                  number->name, number->name);
        return STATUS_FAILED;
    }
    value = sicp_value_step(number, value, step);
    return write_value(direct, id, (struct chain_write){.property = number, .value = value}, error);
}

static enum status set(struct direct *direct, const struct arguments *arguments,
                       struct error *error)
{
    int id = 0;
    if (!direct_parse_id(arguments->operands[0], SICP_ID_WILDCARD, &id, error)) {
        return STATUS_BAD_INPUT;
    }
    if (id == SICP_ID_WILDCARD) {
        return broadcast(direct, arguments, error);
    }
    /* Power is the same on every model, and a display in standby may not say which it is. */
    if (!direct->settings.model && text_same_name(arguments->operands[1], "power")) {
        direct->settings.model = direct->config->library.unidentified;
    }
    const struct sicp_model *model = direct_identify(direct, id, error);
    if (!model) {
        return STATUS_FAILED;
    }
    const struct sicp_property *number = sicp_model_find_stepped(model, arguments->operands[1]);
    if (number) {
        return write_step(direct, id, number, arguments->operands[2], error);
    }
    const struct sicp_property *property = find_writable(model, arguments, error);
    return property ? write_text(direct, id, property, arguments->operands[2], error)
                    : STATUS_BAD_INPUT;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    return direct_run(arguments, set, error);
}

const struct command set_command = {
    .name = "set",
    .synopsis = "--port PORT [--model MODEL] ID PROPERTY VALUE",
    .summary = "Set one property of a display; ID 000 switches all of them",
    .details = "A number with _step after its name changes by that much: volume_step -5.\n",
    .example = "--port /dev/ttyUSB0 1 source HDMI2",
    .flags = (const struct flag[]){{"model", "MODEL", "its model, instead of identifying it"},
                                   {"yes", NULL, "allow factory_reset"},
                                   {0}},
    .shared_flag = direct_flag,
    .min_operands = 3,
    .max_operands = 3,
    .run = run,
};
