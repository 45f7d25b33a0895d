/* `id`: reads or writes the Set ID. All displays on the cable obey a write, so it is guarded. */
#include "chain_runner.h"

static enum status read_or_write(struct chain_runner *runner, const struct arguments *arguments,
                                 struct error *error)
{
    int wanted = 0;
    enum chain_outcome outcome = CHAIN_OK;
    if (arguments->operand_count && !runner_parse_id(arguments->operands[0], 1, &wanted, error)) {
        return STATUS_BAD_INPUT;
    }
    if (wanted && !argument(arguments, "yes")) {
        error_set(error, CHAIN_SET_ID_DANGER "; connect only one, and add --yes", wanted);
        return STATUS_BAD_INPUT;
    }
    if (!runner_set_id(runner, wanted, &outcome, error)) {
        return STATUS_FAILED;
    }
    if (outcome == CHAIN_TIMEOUT) {
        return runner_explain_silence(runner, runner->explanation.text, error);
    }
    if (outcome != CHAIN_OK) {
        *error = runner->explanation;
        return STATUS_FAILED;
    }
    printf("%d\n", runner->completed_id);
    return STATUS_DONE;
}

const struct subcommand id_command = {
    .name = "id",
    .synopsis = "--port PORT [NEW --yes]",
    .summary = "Read or write the Set ID of the only display on a cable",
    .details = "Before writing, all IDs are scanned, and it stops if a second display answers.\n",
    .example = "--port /dev/ttyUSB0 7 --yes",
    .flags = (const struct flag[]){{"yes", NULL, "allow the write"}, {0}},
    .shared_flag = runner_flag,
    .max_operands = 1,
    .run_on_chain = read_or_write,
};
