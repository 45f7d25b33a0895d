/* Describes a subcommand, parses its arguments, and prints its help. */
#ifndef SICP2MQTT_CLI_ARGUMENTS_H
#define SICP2MQTT_CLI_ARGUMENTS_H

#include "config/config.h"

#include <stdio.h>

#define CLI_MAX_OPTIONS 48
#define CLI_MAX_OPERANDS (SICP_MAX_PROPERTIES + 1)

enum status {
    STATUS_DONE = 0,
    STATUS_FAILED = 1,
    STATUS_BAD_INPUT = 2,
};

struct flag {
    const char *name;  /* without the dashes; NULL ends a table */
    const char *value; /* its placeholder in the help, or NULL for a switch */
    const char *help;
};

struct arguments;
struct chain_runner;

typedef enum status runner_action(struct chain_runner *runner, const struct arguments *arguments,
                                  struct error *error);

struct subcommand {
    const char *name;
    const char *synopsis;
    const char *summary;
    const char *details; /* may be NULL */
    const char *example;
    const struct flag *flags;
    /* Returns further flags from another table, by position from 0. May be NULL. */
    struct flag (*shared_flag)(size_t position);
    size_t min_operands;
    size_t max_operands;
    /* Set one of these two. With any status but STATUS_DONE, the caller prints `error`. */
    enum status (*run)(const struct arguments *arguments, struct error *error);
    runner_action *run_on_chain; /* for a subcommand that talks to displays */
};

struct arguments {
    struct flag flags[CLI_MAX_OPTIONS];
    const char *values[CLI_MAX_OPTIONS];
    size_t flag_count;
    const char *operands[CLI_MAX_OPERANDS];
    size_t operand_count;
};

/* Flags may stand anywhere, as "--name value" or "--name=value". "--" ends them. */
bool arguments_parse(struct arguments *arguments, const struct subcommand *subcommand, char **words,
                     struct error *error);

/* The flag's value, "on" for a switch, or NULL if it was not given. */
const char *argument(const struct arguments *arguments, const char *name);

/* The flag's value, or else that of the environment variable `variable`. */
const char *argument_or_variable(const struct arguments *arguments, const char *name,
                                 const char *variable);

struct config_flags arguments_config_flags(const struct arguments *arguments);

/* Loads what `scope` names, by the flags that the command has. */
struct config *arguments_load_config(const struct arguments *arguments, enum config_scope scope,
                                     struct error *error);

void subcommand_print_help(const struct subcommand *subcommand);

/* Prints the document on one line, and deletes it. */
void subcommand_print_json(cJSON *document);

extern const struct subcommand run_command, check_command, ports_command, scan_command, get_command,
    set_command, id_command, raw_command, examine_command, models_command, simulate_command,
    health_command, backup_command, home_assistant_command;

#endif
