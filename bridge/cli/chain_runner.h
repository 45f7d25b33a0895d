/* Runs a chain without polling, for the subcommands that talk to displays, such as `get`. */
#ifndef SICP2MQTT_CLI_CHAIN_RUNNER_H
#define SICP2MQTT_CLI_CHAIN_RUNNER_H

#include "arguments.h"
#include "port/port_driver.h"

#define RUNNER_MAX_REPLIES 16

/* For a command that judges every frame itself, in place of `replies` and the engine's notices. */
struct runner_tap {
    void *context;
    void (*frame)(void *context, const struct sicp_frame *frame, bool sent);
};

struct chain_runner {
    struct config *config;
    const char *port;
    struct chain_settings settings; /* its `model` is that of --model, or NULL */
    struct event_base *loop;
    struct chain *chain;
    struct port_driver *driver;
    bool port_failed;
    bool progress_shown; /* a notice must clear the progress bar first */
    size_t pending;
    int completed_id;                              /* of the last work to end */
    struct error explanation;                      /* of the last work to end, if it had its own */
    struct sicp_frame replies[RUNNER_MAX_REPLIES]; /* to the last raw frame */
    size_t reply_count;
    struct runner_tap tap;
};

/* --port and the other flags that all these subcommands take, for `shared_flag`. */
struct flag runner_flag(size_t position);

/* Reads those flags, calls `action`, and cleans up. The port stays closed until it is needed. */
enum status runner_run(const struct arguments *arguments, runner_action *action,
                       struct error *error);

/* The functions below return false, with an error, if the port fails. */
bool runner_open(struct chain_runner *runner, struct error *error);

/* Counts one more pending piece of work, and returns the token that makes it fill `outcome`. */
void *runner_expect(struct chain_runner *runner, enum chain_outcome *outcome);

/* Runs the loop until no work is pending. */
bool runner_wait(struct chain_runner *runner, struct error *error);

/* Adds a display and returns its model, from --model or by identifying it. NULL on an error. */
const struct sicp_model *runner_identify(struct chain_runner *runner, int id, struct error *error);
bool runner_scan(struct chain_runner *runner, const struct sicp_ids *ids, struct error *error);

/* Runs chain_set_id() to its end. */
bool runner_set_id(struct chain_runner *runner, int wanted, enum chain_outcome *outcome,
                   struct error *error);

/* Sends one frame, and collects `replies`. */
bool runner_exchange(struct chain_runner *runner, const struct sicp_frame *request,
                     struct error *error);

/* Says that `who` did not answer, and what to check. Returns STATUS_FAILED. */
enum status runner_explain_silence(const struct chain_runner *runner, const char *who,
                                   struct error *error);

/* Explains any outcome of work on a property. Returns STATUS_DONE for CHAIN_OK. */
enum status runner_explain(const struct chain_runner *runner, int id, const char *property,
                           enum chain_outcome outcome, struct error *error);

void runner_clear_progress(struct chain_runner *runner);

/* Leaves `duration` alone if the flag was not given. */
bool runner_read_duration(const struct arguments *arguments, const char *name, usec_t least,
                          usec_t *duration, struct error *error);
bool runner_parse_id(const char *text, int lowest, int *id, struct error *error);

#endif
