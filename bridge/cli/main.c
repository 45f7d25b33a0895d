/* Picks the subcommand, and turns its outcome into a message and an exit status. */
#include "chain_runner.h"

#include "util/did_you_mean.h"

#include <errno.h>
#include <string.h>
#include <time.h>

static const struct subcommand *const subcommands[] = {
    &run_command,      &check_command,  &ports_command,  &scan_command,           &get_command,
    &set_command,      &id_command,     &raw_command,    &examine_command,        &models_command,
    &simulate_command, &health_command, &backup_command, &home_assistant_command,
};

static void print_overview(FILE *stream)
{
    fputs(
        "Usage: sicp2mqtt COMMAND [OPTIONS]\n\n"
        "Puts GPO Display and CTOUCH displays on an RS-232 chain into MQTT and Home Assistant.\n\n"
        "Commands:\n",
        stream);
    for (size_t i = 0; i < COUNT_OF(subcommands); i++) {
        fprintf(stream, "  %-14s %s\n", subcommands[i]->name, subcommands[i]->summary);
    }
    fputs("\nEach command has --help; --version prints the version.\n\n"
          "Example:\n  sicp2mqtt run --port /dev/ttyUSB0 --broker mqtt://localhost\n",
          stream);
}

static const struct subcommand *find_subcommand(const char *name, struct error *error)
{
    struct did_you_mean nearest = {.word = name};
    for (size_t i = 0; i < COUNT_OF(subcommands); i++) {
        if (strcmp(subcommands[i]->name, name) == 0) {
            return subcommands[i];
        }
        did_you_mean_offer(&nearest, subcommands[i]->name);
    }
    if (name[0] == '-') {
        error_set(error, "a command comes first, as in \"sicp2mqtt run --port P\"; see --help");
    } else {
        error_set(error, "unknown command \"%s\"; did you mean \"%s\"? See --help",
                  text_excerpt(name).text, nearest.best);
    }
    return NULL;
}

static enum status dispatch(char **words, struct error *error)
{
    bool wants_help = !strcmp(*words, "--help") || !strcmp(*words, "-h") || !strcmp(*words, "help");
    if (strcmp(*words, "--version") == 0) {
        puts("sicp2mqtt " SICP2MQTT_VERSION);
        return STATUS_DONE;
    }
    if (wants_help && !words[1]) {
        print_overview(stdout);
        return STATUS_DONE;
    }
    words += wants_help;
    struct arguments arguments;
    const struct subcommand *subcommand = find_subcommand(*words, error);
    if (!subcommand ||
        (!wants_help && !arguments_parse(&arguments, subcommand, words + 1, error))) {
        return STATUS_BAD_INPUT;
    }
    if (wants_help || argument(&arguments, "help")) {
        subcommand_print_help(subcommand);
        return STATUS_DONE;
    }
    if (argument(&arguments, "trace")) {
        log_set_level(LOG_TRACE);
    }
    config_warn_of_unknown_variables();
    return subcommand->run ? subcommand->run(&arguments, error)
                           : runner_run(&arguments, subcommand->run_on_chain, error);
}

int main(int count, char **words)
{
    if (count > 1 && strcmp(words[1], "--trace") == 0) {
        log_set_level(LOG_TRACE);
        words++;
        count--;
    }
    if (count < 2) {
        print_overview(stderr);
        return STATUS_BAD_INPUT;
    }
    tzset();
    json_init();
    struct error error = {.text = ""};
    enum status status = dispatch(words + 1, &error);
    log_summarize(NEVER);
    if (fflush(stdout) != 0 && status == STATUS_DONE) {
        error_set(&error, "cannot write the output: %s", strerror(errno));
        status = STATUS_FAILED;
    }
    if (status != STATUS_DONE) {
        fprintf(stderr, "sicp2mqtt: %s\n", error.text);
    }
    return (int)status;
}
