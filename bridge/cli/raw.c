/* `raw`: sends a frame that no model needs to list. */
#include "chain_runner.h"

#include "sicp/raw.h"

static enum status send_raw(struct chain_runner *runner, const struct arguments *arguments,
                            struct error *error)
{
    struct sicp_frame request;
    if (!sicp_raw_parse(arguments->operands[0], &request, error)) {
        return STATUS_BAD_INPUT;
    }
    const char *danger = sicp_raw_danger(&request, runner->settings.library);
    if (danger && !argument(arguments, "yes")) {
        error_set(error, "%s; add --yes if you mean it", danger);
        return STATUS_BAD_INPUT;
    }
    if (!runner_exchange(runner, &request, error)) {
        return STATUS_FAILED;
    }
    enum chain_outcome outcome = request.id == SICP_ID_WILDCARD ? CHAIN_OK : CHAIN_TIMEOUT;
    for (size_t i = 0; i < runner->reply_count; i++) {
        const struct sicp_frame *reply = &runner->replies[i];
        puts(sicp_frame_format(reply).text);
        if (sicp_raw_is_answer(reply, &request, runner->settings.library)) {
            outcome = reply->mode == SICP_REPLY ? CHAIN_OK : CHAIN_REFUSED;
        }
    }
    return outcome == CHAIN_TIMEOUT
               ? runner_explain_silence(runner, "no display answered", error)
               : runner_explain(runner, request.id, request.command, outcome, error);
}

const struct subcommand raw_command = {
    .name = "raw",
    .synopsis = "--port PORT FRAME",
    .summary = "Send the 11 characters given, and print the reply",
    .example = "--port /dev/ttyUSB0 001PWSR0000",
    .flags =
        (const struct flag[]){
            {"yes", NULL, "allow what may erase or renumber, PWRR, or a write to FFF"}, {0}},
    .shared_flag = runner_flag,
    .min_operands = 1,
    .max_operands = 1,
    .run_on_chain = send_raw,
};
