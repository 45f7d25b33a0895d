/* `raw`: sends a frame that no model needs to list. */
#include "direct.h"

#include <string.h>

static const char *danger_of(const struct sicp_frame *frame)
{
    if (frame->mode == SICP_READ) {
        return strcmp(frame->command, "PWR") == 0 ? "the manuals forbid PWRR (read power with PWS)"
                                                  : NULL;
    }
    if (frame->id == SICP_ID_ANY) {
        return "a write to FFF changes every display on the cable (\"sicp2mqtt id\" is safer)";
    }
    return frame->id == SICP_ID_WILDCARD && strcmp(frame->command, "RST") == 0
               ? "this erases the settings of every display on the cable"
               : NULL;
}

static enum status send_raw(struct direct *direct, const struct arguments *arguments,
                            struct error *error)
{
    struct sicp_frame request;
    if (!sicp_frame_parse(arguments->operands[0], &request) || !sicp_frame_is_request(&request)) {
        error_set(error,
                  "\"%s\" is not a request. That has 11 characters: the ID, the command, W "
                  "or R, and four of data, as in 001PWSR0000. Write a raw byte as \\x0d",
                  text_excerpt(arguments->operands[0]).text);
        return STATUS_BAD_INPUT;
    }
    if (danger_of(&request) && !argument(arguments, "yes")) {
        error_set(error, "%s; add --yes if you mean it", danger_of(&request));
        return STATUS_BAD_INPUT;
    }
    if (!direct_exchange(direct, &request, error)) {
        return STATUS_FAILED;
    }
    enum chain_outcome outcome = request.id == SICP_ID_WILDCARD ? CHAIN_OK : CHAIN_TIMEOUT;
    for (size_t i = 0; i < direct->reply_count; i++) {
        const struct sicp_frame *reply = &direct->replies[i];
        puts(sicp_frame_format(reply).text);
        if (sicp_frame_concerns(reply, &request)) {
            outcome = reply->mode == SICP_REPLY ? CHAIN_OK : CHAIN_REFUSED;
        }
    }
    return outcome == CHAIN_TIMEOUT
               ? direct_explain_silence(direct, "no display answered", error)
               : direct_explain(direct, request.id, request.command, outcome, error);
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    return direct_run(arguments, send_raw, error);
}

const struct command raw_command = {
    .name = "raw",
    .synopsis = "--port PORT FRAME",
    .summary = "Send the 11 characters given, and print the reply",
    .example = "--port /dev/ttyUSB0 001PWSR0000",
    .flags =
        (const struct flag[]){{"yes", NULL, "allow PWRR, a write to FFF, or a reset of 000"}, {0}},
    .shared_flag = direct_flag,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
