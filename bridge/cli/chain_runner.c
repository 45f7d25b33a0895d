#include "chain_runner.h"

#include <unistd.h>

#define PROGRESS_WIDTH 40

struct flag direct_flag(size_t position)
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

void direct_wipe_progress(struct direct *direct)
{
    if (direct->progress_shown) {
        fputs("\r\033[K", stderr);
        direct->progress_shown = false;
    }
}

static void on_completed(void *context, const struct chain_completion *completion)
{
    struct direct *direct = context;
    enum chain_outcome *outcome = completion->token;
    *outcome = completion->outcome;
    direct->pending--;
    direct->completed_id = completion->id;
    error_set(&direct->explanation, "%s", completion->explanation ? completion->explanation : "");
}

static void on_notice(void *context, const struct notice *notice)
{
    struct direct *direct = context;
    if (notice->kind == NOTICE_FRAME) {
        direct_wipe_progress(direct);
        log_write(notice->level, "%s", notice->text);
    } else if (notice->id && !direct->tap.frame) {
        direct_wipe_progress(direct);
        fprintf(stderr, "display %d: %s\n", notice->id, notice->text);
    }
}

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct direct *direct = context;
    if (direct->tap.frame) {
        direct->tap.frame(direct->tap.context, frame, sent);
    } else if (sent) {
        direct->reply_count = 0;
    } else if (!sicp_frame_is_request(frame) && direct->reply_count < DIRECT_MAX_REPLIES) {
        direct->replies[direct->reply_count++] = *frame;
    }
}

static void on_port_changed(void *context)
{
    struct direct *direct = context;
    direct->port_failed |= port_driver_fault(direct->line) != NULL;
}

bool direct_read_duration(const struct arguments *arguments, const char *name, usec_t least,
                          usec_t *duration, struct error *error)
{
    const char *text = argument(arguments, name);
    return !text || (parse_duration(text, duration) && *duration >= least) ||
           error_set(error, "--%s takes a duration such as 500ms, not \"%s\"", name,
                     text_excerpt(text).text);
}

static bool read_settings(struct direct *direct, const struct arguments *arguments,
                          struct error *error)
{
    struct chain_settings *settings = &direct->settings;
    const char *model = argument_or_variable(arguments, "model", "SICP2MQTT_MODEL");
    const char *baud = argument(arguments, "baud");
    struct port_name port;
    *settings = chain_default_settings(&direct->config->library);
    settings->polling = false;
    settings->model = model ? sicp_library_find(settings->library, model, error) : NULL;
    direct->port = argument_or_variable(arguments, "port", "SICP2MQTT_PORT");
    if (!direct->port) {
        return error_set(error, "give the port with --port; \"sicp2mqtt ports\" lists them");
    }
    return (!model || settings->model) && parse_port(direct->port, &port, error) &&
           (!baud || parse_baud(baud, &settings->baud, error)) &&
           direct_read_duration(arguments, "reply-timeout", 1, &settings->reply_timeout, error) &&
           direct_read_duration(arguments, "frame-gap", 0, &settings->frame_gap, error);
}

enum status direct_run(const struct arguments *arguments, direct_action *action,
                       struct error *error)
{
    struct direct direct = {.config = arguments_load_config(arguments, CONFIG_MODELS, error)};
    enum status status = STATUS_BAD_INPUT;
    if (direct.config && read_settings(&direct, arguments, error)) {
        direct.loop = loop_new();
        direct.chain =
            chain_new(&direct.settings, (struct chain_listener){.context = &direct,
                                                                .completed = on_completed,
                                                                .notice = on_notice,
                                                                .frame = on_frame});
        direct.line = port_driver_new(direct.loop, direct.port, direct.settings.baud, direct.chain,
                                      (struct port_driver_listener){&direct, on_port_changed});
        status = action(&direct, arguments, error);
        port_driver_free(direct.line);
        chain_free(direct.chain);
        event_base_free(direct.loop);
    }
    config_free(direct.config);
    return status;
}

static bool is_usable(const struct direct *direct, struct error *error)
{
    return !direct->port_failed || error_set(error, "%s", port_driver_fault(direct->line)->text);
}

static bool turn(struct direct *direct)
{
    return !direct->port_failed && event_base_loop(direct->loop, EVLOOP_ONCE) == 0;
}

bool direct_open(struct direct *direct, struct error *error)
{
    while (port_driver_fault(direct->line) && turn(direct)) {
    }
    return is_usable(direct, error);
}

void *direct_expect(struct direct *direct, enum chain_outcome *outcome)
{
    direct->pending++;
    return outcome;
}

bool direct_wait(struct direct *direct, struct error *error)
{
    port_driver_wake(direct->line);
    while (direct->pending && turn(direct)) {
    }
    return is_usable(direct, error);
}

const struct sicp_model *direct_identify(struct direct *direct, int id, struct error *error)
{
    chain_add_display(direct->chain, id, direct->settings.model);
    if (direct->settings.model) {
        return direct->settings.model;
    }
    if (direct_open(direct, error)) {
        port_driver_wake(direct->line);
    }
    while (chain_view(direct->chain, id).presence == CHAIN_PENDING && turn(direct)) {
    }
    if (is_usable(direct, error) && chain_view(direct->chain, id).presence == CHAIN_ONLINE) {
        return chain_view(direct->chain, id).model;
    }
    if (!direct->port_failed) {
        direct_explain(direct, id, "", CHAIN_TIMEOUT, error);
    }
    return NULL;
}

static void show_progress(struct direct *direct, int percent)
{
    fputs("\rscanning [", stderr);
    for (int i = 0; i < PROGRESS_WIDTH; i++) {
        fputc(i < percent * PROGRESS_WIDTH / 100 ? '#' : ' ', stderr);
    }
    fprintf(stderr, "] %d%%", percent);
    direct->progress_shown = true;
}

static bool follow(struct direct *direct, int (*progress)(const struct chain *chain),
                   struct error *error)
{
    int shown = 0;
    port_driver_wake(direct->line);
    while (progress(direct->chain) < 100 && turn(direct)) {
        int percent = progress(direct->chain);
        if (percent && (percent != shown || !direct->progress_shown) && isatty(STDERR_FILENO)) {
            show_progress(direct, shown = percent);
        }
    }
    direct_wipe_progress(direct);
    return is_usable(direct, error);
}

bool direct_scan(struct direct *direct, const struct sicp_ids *ids, struct error *error)
{
    if (!direct_open(direct, error)) {
        return false;
    }
    chain_scan(direct->chain, ids, false);
    return follow(direct, chain_scan_progress, error);
}

bool direct_set_id(struct direct *direct, int wanted, enum chain_outcome *outcome,
                   struct error *error)
{
    if (!direct_open(direct, error)) {
        return false;
    }
    chain_set_id(direct->chain, wanted, direct_expect(direct, outcome));
    return follow(direct, chain_set_id_progress, error);
}

bool direct_exchange(struct direct *direct, const struct sicp_frame *request, struct error *error)
{
    enum chain_outcome outcome = CHAIN_OK;
    if (!direct_open(direct, error)) {
        return false;
    }
    chain_send_raw(direct->chain, request, direct_expect(direct, &outcome));
    return direct_wait(direct, error);
}

enum status direct_explain_silence(const struct direct *direct, const char *who,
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
        who, direct->port, chain_stats(direct->chain).noise ? ", though garbled bytes came in" : "",
        direct->settings.baud);
    return STATUS_FAILED;
}

enum status direct_explain(const struct direct *direct, int id, const char *property,
                           enum chain_outcome outcome, struct error *error)
{
    if (outcome == CHAIN_TIMEOUT) {
        char who[48];
        text_format(who, sizeof who, "display %d did not answer", id);
        return direct_explain_silence(direct, who, error);
    }
    error_set(error, "display %d, %s: %s", id, property,
              *direct->explanation.text ? direct->explanation.text
                                        : chain_outcome_explanation(outcome));
    return outcome == CHAIN_OK ? STATUS_DONE : STATUS_FAILED;
}

bool direct_parse_id(const char *text, int lowest, int *id, struct error *error)
{
    return parse_integer(text, lowest, SICP_ID_MAX, id) ||
           error_set(error, "\"%s\" is not a Set ID; those are 1 to %d", text_excerpt(text).text,
                     SICP_ID_MAX);
}
