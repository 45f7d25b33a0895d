/* `run` runs the bridge. `check` only loads the same configuration, and prints it. */
#include "arguments.h"
#include "daemon/daemon.h"

#include <signal.h>
#include <stdlib.h>

static const struct flag flags[] = {
    {"config", "FILE", "the configuration; without it and --port, " CONFIG_DEFAULT_PATH},
    {"port", "PORT", "a serial device, or tcp://host:port"},
    {"broker", "URL", "mqtt://host:1883; also mqtts, ws and wss"},
    {"model", "MODEL", "the displays' model, instead of identifying them"},
    {"ids", "1-4,7", "the displays' Set IDs, instead of scanning for them"},
    {"web", "ADDRESS", "serve the HTTP API here, such as 127.0.0.1:8099"},
    {0},
};

static struct config *load(const struct arguments *arguments, struct error *error)
{
    struct config *config = arguments_load_config(arguments, CONFIG_WHOLE, error);
    for (const struct config_note *note = config ? config->notes : NULL; note; note = note->next) {
        log_write(note->level, "%s", note->text);
    }
    return config;
}

static struct config *load_fallback(const struct arguments *arguments, const struct error *error)
{
    struct config_flags given = arguments_config_flags(arguments);
    struct config *config = config_fallback(&given);
    if (config) {
        log_write(LOG_ERROR, "serving only the page, until the file is mended there: %s",
                  error->text);
    }
    return config;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    signal(SIGHUP, SIG_IGN); /* except while the bridge can reload */
    log_never_block();
    struct config *config = load(arguments, error);
    config = config ? config : load_fallback(arguments, error);
    if (!config) {
        return STATUS_BAD_INPUT;
    }
    bool ok = daemon_run(config, error);
    log_finish();
    return ok ? STATUS_DONE : STATUS_FAILED;
}

static enum status check(const struct arguments *arguments, struct error *error)
{
    struct config *config = load(arguments, error);
    if (!config) {
        return STATUS_BAD_INPUT;
    }
    cJSON *description = config_to_json(config);
    char *text = cJSON_Print(description);
    puts(text);
    free(text);
    cJSON_Delete(description);
    config_free(config);
    return STATUS_DONE;
}

const struct subcommand run_command = {
    .name = "run",
    .synopsis = "[--config FILE] [--port PORT] [--broker URL] [--model MODEL] [--ids 1-4,7]\n"
                "                     [--web ADDRESS]",
    .summary = "Run the bridge",
    .details = "Flags win over variables such as SICP2MQTT_PORT and SICP2MQTT_MQTT_PASSWORD, and\n"
               "those win over the file. SIGHUP has the file read again.\n",
    .example = "--port /dev/ttyUSB0 --broker mqtt://localhost",
    .flags = flags,
    .run = run,
};

const struct subcommand check_command = {
    .name = "check",
    .synopsis = "--config FILE",
    .summary = "Check a configuration and print it as JSON, without opening a port",
    .example = "--config sicp2mqtt.yaml",
    .flags = flags,
    .run = check,
};
