/* `simulate`: a chain of displays to try things on. */
#include "arguments.h"
#include "sicp/codec.h"
#include "sim/control.h"
#include "sim/server.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct simulation {
    struct sim_chain *chain;
    FILE *record;
    struct address listen;
};

static struct flag fault_flag(size_t position)
{
    static const char *const placeholders[] = {
        [SIM_FAULT_SWITCH] = NULL,
        [SIM_FAULT_PERCENT] = "PERCENT",
        [SIM_FAULT_NUMBER] = "NUMBER",
        [SIM_FAULT_DURATION] = "TIME",
    };
    const struct sim_fault *fault = &sim_fault_table[position];
    return (struct flag){fault->name, placeholders[fault->kind], fault->help};
}

static void on_frame(void *context, const struct sicp_frame *frame, usec_t start)
{
    struct simulation *simulation = context;
    const struct sim_panel *panel = sim_chain_find(simulation->chain, frame->id);
    char direction = sicp_frame_is_request(frame) ? '>' : '<';
    if (simulation->record) {
        fprintf(simulation->record, "%" PRId64 " %c %s\n", start, direction,
                sicp_frame_format(frame).text);
        fflush(simulation->record);
    }
    log_write(LOG_TRACE, "%c %s  %s", direction, sicp_frame_format(frame).text,
              sicp_explain(frame, panel ? panel->model : NULL).text);
}

static bool read_endpoint(struct simulation *simulation, const struct arguments *arguments,
                          struct error *error)
{
    const char *listen = argument(arguments, "listen");
    if ((listen != NULL) == (argument(arguments, "link") != NULL)) {
        return error_set(error, "give either --link PATH or --listen HOST:PORT");
    }
    return !listen || parse_address(listen, -1, &simulation->listen) ||
           error_set(error, "--listen takes an address and a port, such as 127.0.0.1:4001");
}

static bool build_chain(struct simulation *simulation, const struct sicp_library *library,
                        const struct arguments *arguments, struct error *error)
{
    const char *displays = argument(arguments, "displays");
    const char *seed_text = argument(arguments, "seed");
    int baud = chain_default_settings(library).baud;
    int seed = 1;
    if (argument(arguments, "baud") && !parse_baud(argument(arguments, "baud"), &baud, error)) {
        return false;
    }
    if (seed_text && !parse_integer(seed_text, 0, INT32_MAX, &seed)) {
        return error_set(error, "--seed takes a whole number, such as 7");
    }
    struct sim_chain *sim = sim_chain_new(baud, (uint64_t)seed);
    simulation->chain = sim;
    sim->observe = on_frame;
    sim->context = simulation;
    for (const struct sim_fault *fault = sim_fault_table; fault->name; fault++) {
        const char *value = argument(arguments, fault->name);
        if (value && !sim_faults_set(&sim->faults, fault->name, value, error)) {
            return false;
        }
    }
    return sim_chain_add(sim, displays ? displays : "", library, error) ||
           error_prefix(error, "--displays");
}

static bool serve(struct simulation *simulation, const struct sicp_library *library,
                  const struct arguments *arguments, struct error *error)
{
    const char *path = argument(arguments, "record");
    simulation->record = path ? fopen(path, "ae") : NULL;
    if (path && !simulation->record) {
        return error_set(error, "cannot write %s: %s", path, strerror(errno));
    }
    bool ok = sim_serve(simulation->chain, library, argument(arguments, "link"),
                        &simulation->listen, error);
    if (simulation->record) {
        fclose(simulation->record);
    }
    return ok;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    struct simulation simulation = {0};
    struct config *config = arguments_load_config(arguments, CONFIG_MODELS, error);
    enum status status = STATUS_BAD_INPUT;
    if (config && read_endpoint(&simulation, arguments, error) &&
        build_chain(&simulation, &config->library, arguments, error)) {
        status =
            serve(&simulation, &config->library, arguments, error) ? STATUS_DONE : STATUS_FAILED;
    }
    free(simulation.chain);
    config_free(config);
    return status;
}

const struct subcommand simulate_command = {
    .name = "simulate",
    .synopsis = "(--link PATH | --listen HOST:PORT) --displays 1-4=dk-ts,5=sirius",
    .summary = "Simulate a chain of displays at the wire's true speed",
    .details = sim_control_help,
    .example = "--link /tmp/displays --displays 1-4=dk-ts,5=sirius --loss 5",
    .flags =
        (const struct flag[]){
            {"link", "PATH", "serve on a pseudo-terminal, with this symlink to it"},
            {"listen", "HOST:PORT", "serve on TCP; port 0 picks a free one"},
            {"displays", "IDS=MODEL,...", "the displays on the cable"},
            {"config", "FILE", "a configuration whose own models are to be known"},
            {"baud", "RATE", "9600 unless given"},
            {"record", "FILE", "append each frame, with its time in microseconds"},
            {"seed", "NUMBER", "for repeatable loss and noise"},
            {0}},
    .shared_flag = fault_flag,
    .run = run,
};
