#include "chain_runner.h"

#include <unistd.h>

#define PROGRESS_WIDTH 40

struct flag runner_flag(size_t position)
{
    static const struct flag flags[] = {
        {"port", "PORT", "a serial device, or tcp://host:port"},
        {"baud", "RATE", "9600 unless given"},
        {"reply-timeout", "TIME", "how long a reply may take; 300ms unless given"},
        {"frame-gap", "TIME", "quiet time before each request"},
        {"config", "FILE", "a configuration whose own models are to be known"},
        {0},
    };
    return flags[position];
}

void runner_clear_progress(struct chain_runner *runner)
{
    if (runner->progress_shown) {
        fputs("\r\033[K", stderr);
        runner->progress_shown = false;
    }
}

static void on_completed(void *context, const struct chain_completion *completion)
{
    struct chain_runner *runner = context;
    enum chain_outcome *outcome = completion->token;
    *outcome = completion->outcome;
    runner->pending--;
    runner->completed_id = completion->id;
    error_set(&runner->explanation, "%s", completion->explanation ? completion->explanation : "");
}

static void on_notice(void *context, const struct notice *notice)
{
    struct chain_runner *runner = context;
    if (notice->kind == NOTICE_FRAME) {
        runner_clear_progress(runner);
        log_write(notice->level, "%s", notice->text);
    } else if (notice->id && !runner->tap.frame) {
        runner_clear_progress(runner);
        fprintf(stderr, "display %d: %s\n", notice->id, notice->text);
    }
}

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct chain_runner *runner = context;
    if (runner->tap.frame) {
        runner->tap.frame(runner->tap.context, frame, sent);
    } else if (sent) {
        runner->reply_count = 0;
    } else if (!sicp_frame_is_request(frame) && runner->reply_count < RUNNER_MAX_REPLIES) {
        runner->replies[runner->reply_count++] = *frame;
    }
}

static void on_port_changed(void *context)
{
    struct chain_runner *runner = context;
    runner->port_failed |= port_driver_fault(runner->driver) != NULL;
}

bool runner_read_duration(const struct arguments *arguments, const char *name, usec_t least,
                          usec_t *duration, struct error *error)
{
    const char *text = argument(arguments, name);
    return !text || (parse_duration(text, duration) && *duration >= least) ||
           error_set(error, "--%s takes a duration such as 500ms, not \"%s\"", name,
                     text_excerpt(text).text);
}

static bool read_settings(struct chain_runner *runner, const struct arguments *arguments,
                          struct error *error)
{
    struct chain_settings *settings = &runner->settings;
    const char *model = argument_or_variable(arguments, "model", "SICP2MQTT_MODEL");
    const char *baud = argument(arguments, "baud");
    struct port_name port;
    *settings = chain_default_settings(&runner->config->library);
    settings->polling = false;
    settings->model = model ? sicp_library_find(settings->library, model, error) : NULL;
    runner->port = argument_or_variable(arguments, "port", "SICP2MQTT_PORT");
    if (!runner->port) {
        return error_set(error, "give the port with --port; \"sicp2mqtt ports\" lists them");
    }
    return (!model || settings->model) && parse_port(runner->port, &port, error) &&
           (!baud || parse_baud(baud, &settings->baud, error)) &&
           runner_read_duration(arguments, "reply-timeout", 1, &settings->reply_timeout, error) &&
           runner_read_duration(arguments, "frame-gap", 0, &settings->frame_gap, error);
}

enum status runner_run(const struct arguments *arguments, runner_action *action,
                       struct error *error)
{
    struct chain_runner runner = {.config = arguments_load_config(arguments, CONFIG_MODELS, error)};
    enum status status = STATUS_BAD_INPUT;
    if (runner.config && read_settings(&runner, arguments, error)) {
        runner.loop = loop_new();
        runner.chain =
            chain_new(&runner.settings, (struct chain_listener){.context = &runner,
                                                                .completed = on_completed,
                                                                .notice = on_notice,
                                                                .frame = on_frame});
        runner.driver =
            port_driver_new(runner.loop, runner.port, runner.settings.baud, runner.chain,
                            (struct port_driver_listener){&runner, on_port_changed});
        status = action(&runner, arguments, error);
        port_driver_free(runner.driver);
        chain_free(runner.chain);
        event_base_free(runner.loop);
    }
    config_free(runner.config);
    return status;
}

static bool is_usable(const struct chain_runner *runner, struct error *error)
{
    return !runner->port_failed || error_set(error, "%s", port_driver_fault(runner->driver)->text);
}

static bool run_loop_once(struct chain_runner *runner)
{
    return !runner->port_failed && event_base_loop(runner->loop, EVLOOP_ONCE) == 0;
}

bool runner_open(struct chain_runner *runner, struct error *error)
{
    while (port_driver_fault(runner->driver) && run_loop_once(runner)) {
    }
    return is_usable(runner, error);
}

void *runner_expect(struct chain_runner *runner, enum chain_outcome *outcome)
{
    runner->pending++;
    return outcome;
}

bool runner_wait(struct chain_runner *runner, struct error *error)
{
    port_driver_wake(runner->driver);
    while (runner->pending && run_loop_once(runner)) {
    }
    return is_usable(runner, error);
}

const struct sicp_model *runner_identify(struct chain_runner *runner, int id, struct error *error)
{
    chain_add_display(runner->chain, id, runner->settings.model);
    if (runner->settings.model) {
        return runner->settings.model;
    }
    if (runner_open(runner, error)) {
        port_driver_wake(runner->driver);
    }
    while (chain_view(runner->chain, id).presence == CHAIN_PENDING && run_loop_once(runner)) {
    }
    if (is_usable(runner, error) && chain_view(runner->chain, id).presence == CHAIN_ONLINE) {
        return chain_view(runner->chain, id).model;
    }
    if (!runner->port_failed) {
        runner_explain(runner, id, "", CHAIN_TIMEOUT, error);
    }
    return NULL;
}

static void show_progress(struct chain_runner *runner, int percent)
{
    fputs("\rscanning [", stderr);
    for (int i = 0; i < PROGRESS_WIDTH; i++) {
        fputc(i < percent * PROGRESS_WIDTH / 100 ? '#' : ' ', stderr);
    }
    fprintf(stderr, "] %d%%", percent);
    runner->progress_shown = true;
}

static bool run_with_progress(struct chain_runner *runner,
                              int (*progress)(const struct chain *chain), struct error *error)
{
    int shown = 0;
    port_driver_wake(runner->driver);
    while (progress(runner->chain) < 100 && run_loop_once(runner)) {
        int percent = progress(runner->chain);
        if (percent && (percent != shown || !runner->progress_shown) && isatty(STDERR_FILENO)) {
            show_progress(runner, percent);
            shown = percent;
        }
    }
    runner_clear_progress(runner);
    return is_usable(runner, error);
}

bool runner_scan(struct chain_runner *runner, const struct sicp_ids *ids, struct error *error)
{
    if (!runner_open(runner, error)) {
        return false;
    }
    chain_scan(runner->chain, ids, false);
    return run_with_progress(runner, chain_scan_progress, error);
}

bool runner_set_id(struct chain_runner *runner, int wanted, enum chain_outcome *outcome,
                   struct error *error)
{
    if (!runner_open(runner, error)) {
        return false;
    }
    chain_set_id(runner->chain, wanted, runner_expect(runner, outcome));
    return run_with_progress(runner, chain_set_id_progress, error);
}

bool runner_exchange(struct chain_runner *runner, const struct sicp_frame *request,
                     struct error *error)
{
    enum chain_outcome outcome = CHAIN_OK;
    if (!runner_open(runner, error)) {
        return false;
    }
    chain_send_raw(runner->chain, request, runner_expect(runner, &outcome));
    return runner_wait(runner, error);
}

enum status runner_explain_silence(const struct chain_runner *runner, const char *who,
                                   struct error *error)
{
    error_set(
        error,
        "%s on %s%s. Check:\n"
        "  the cable      pins 2, 3 and 5 straight through, but 2 and 3 crossed for model pa\n"
        "                 (model poe has a block: 1 GND, 2 TX, 3 RX)\n"
        "  the baud rate  the displays use 9600, 8N1; this port is set to %d\n"
        "  the Set ID     each display needs its own, from 1 to 100; \"sicp2mqtt scan\" finds "
        "them\n"
        "  the power      some displays answer only power-on while they are off",
        who, runner->port, chain_stats(runner->chain).noise ? ", though garbled bytes came in" : "",
        runner->settings.baud);
    return STATUS_FAILED;
}

enum status runner_explain(const struct chain_runner *runner, int id, const char *property,
                           enum chain_outcome outcome, struct error *error)
{
    if (outcome == CHAIN_TIMEOUT) {
        char who[48];
        text_format(who, sizeof who, "display %d did not answer", id);
        return runner_explain_silence(runner, who, error);
    }
    error_set(error, "display %d, %s: %s", id, property,
              *runner->explanation.text ? runner->explanation.text
                                        : chain_outcome_explanation(outcome));
    return outcome == CHAIN_OK ? STATUS_DONE : STATUS_FAILED;
}

bool runner_parse_id(const char *text, int lowest, int *id, struct error *error)
{
    return parse_integer(text, lowest, SICP_ID_MAX, id) ||
           error_set(error, "\"%s\" is not a Set ID; those are 1 to %d", text_excerpt(text).text,
                     SICP_ID_MAX);
}
