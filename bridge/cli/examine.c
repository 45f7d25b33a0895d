/* `examine`: measures how one display really behaves, and prints a report. */
#include "examine_port.h"

#include <stdlib.h>
#include <unistd.h>

#define DEFAULT_SETTLE SECONDS(10)

static bool read_power_flags(struct examine_options *options, const struct arguments *arguments,
                             struct error *error)
{
    options->power_cycle = argument(arguments, "power-cycle");
    options->is_off = argument(arguments, "is-off");
    options->settle = DEFAULT_SETTLE;
    if (!options->power_cycle && (options->is_off || argument(arguments, "settle"))) {
        return error_set(
            error, "--is-off and --settle are for --power-cycle; add that, or leave them out");
    }
    if (options->power_cycle && !argument(arguments, "yes")) {
        return error_set(error,
                         "--power-cycle switches the display off and on; add --yes if you mean it");
    }
    return runner_read_duration(arguments, "settle", 1, &options->settle, error);
}

static bool read_options(struct examine_options *options, const struct chain_runner *runner,
                         const struct arguments *arguments, struct error *error)
{
    const struct chain_settings *settings = &runner->settings;
    struct chain_settings defaults = chain_default_settings(settings->library);
    struct port_name port;
    *options = (struct examine_options){
        .library = settings->library,
        .model = settings->model,
        .over_tcp = parse_port(runner->port, &port, error) && port.is_tcp,
        .baud = settings->baud,
        .reply_timeout = settings->reply_timeout,
        .frame_gap = settings->frame_gap,
        .plain_reads = argument(arguments, "plain-reads"),
        .default_baud = defaults.baud,
        .default_reply_timeout = defaults.reply_timeout,
        .default_warm_up = defaults.warm_up,
    };
    if (options->model && !examine_is_possible(options->model)) {
        return error_set(error, "model %s has no read to try; leave out --model",
                         options->model->name);
    }
    return runner_parse_id(arguments->operands[0], 1, &options->id, error) &&
           read_power_flags(options, arguments, error);
}

static void print_report(const struct examination *examination, bool as_json)
{
    if (as_json) {
        subcommand_print_json(examine_json(examination));
        return;
    }
    char *text = examine_text(examination);
    if (isatty(STDOUT_FILENO)) {
        putchar('\n');
    }
    fputs(text, stdout);
    free(text);
}

static enum status explain(const struct chain_runner *runner, int id, enum examine_outcome outcome,
                           const struct error *port_fault, struct error *error)
{
    if (outcome == EXAMINE_UNANSWERED) {
        return runner_explain(runner, id, "", CHAIN_TIMEOUT, error);
    }
    if (outcome == EXAMINE_NOT_RESTORED) {
        error_set(error,
                  "display %d may not be as it was; look at it, and switch it with \"sicp2mqtt "
                  "set\" or its remote control",
                  id);
    } else {
        error_set(error, "the examination was cut short%s%s", *port_fault->text ? ": " : "",
                  port_fault->text);
    }
    return outcome == EXAMINE_COMPLETE ? STATUS_DONE : STATUS_FAILED;
}

static enum status examine_display(struct chain_runner *runner, const struct arguments *arguments,
                                   struct error *error)
{
    struct examine_options options;
    struct error port_fault;
    if (!read_options(&options, runner, arguments, error)) {
        return STATUS_BAD_INPUT;
    }
    if (!runner_open(runner, error)) {
        return STATUS_FAILED;
    }
    if (!log_is_enabled(LOG_TRACE)) {
        log_set_level(LOG_WARNING); /* a silent standby makes the port redial, as expected */
    }
    struct examination *examination = examine_port_run(runner, &options, &port_fault);
    enum examine_outcome outcome = examine_outcome(examination);
    print_report(examination, argument(arguments, "json"));
    free(examination);
    return explain(runner, options.id, outcome, &port_fault, error);
}

const struct subcommand examine_command = {
    .name = "examine",
    .synopsis = "--port PORT [--model MODEL] [--power-cycle --yes] [--json] ID",
    .summary = "Try every read of one display, and print a report and its settings",
    .details =
        "The report has each raw reply, the values that the model does not list, reply times, the\n"
        "least pause that works and the settings to use. It names no port, host, path or user, so\n"
        "it can go into a bug report as it is.\n\n"
        "Without --power-cycle it sends only reads. Those of a wall position and of the timers\n"
        "carry data, which careless firmware might obey; the report says if that may have been "
        "so.\n"
        "With --power-cycle it also writes power, and puts that back, after Ctrl-C too.\n",
    .example = "--port /dev/ttyUSB0 1 --power-cycle --yes > report.md",
    .flags =
        (const struct flag[]){
            {"model", "MODEL", "its model, instead of identifying it"},
            {"json", NULL, "print the report as JSON"},
            {"plain-reads", NULL, "leave out the reads whose data looks like a write"},
            {"power-cycle", NULL, "also switch it off and on, and record how it answers"},
            {"yes", NULL, "allow that"},
            {"is-off", NULL, "it is off now, though it cannot say so; leave it off"},
            {"settle", "TIME", "watch each new state for this long; 10s unless given"},
            {0}},
    .shared_flag = runner_flag,
    .min_operands = 1,
    .max_operands = 1,
    .run_on_chain = examine_display,
};
