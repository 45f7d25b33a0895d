/* `id`: reads or writes the Set ID. All displays on the cable obey a write, so it is guarded. */
#include "direct.h"

/* A display may be busy for a moment while it stores its new ID. */
#define CONFIRMING_READS 3

static enum status refuse_crowd(struct error *error)
{
    error_set(error, "more than one display answers, or the line is noisy. Connect only the one "
                     "display; \"sicp2mqtt scan\" lists the IDs on a chain");
    return STATUS_FAILED;
}

/* Asks FFF, which must draw one clean reply, and stores the ID that this came from. */
static enum status read_id(struct direct *direct, int *id, struct error *error)
{
    struct sicp_frame request = sicp_frame_make(SICP_ID_ANY, "SID", SICP_READ, "0000");
    uint64_t noise_before = chain_stats(direct->chain).noise;
    if (!direct_exchange(direct, &request, error)) {
        return STATUS_FAILED;
    }
    bool garbled =
        chain_stats(direct->chain).noise > noise_before || chain_bytes_missing(direct->chain);
    if (garbled || direct->reply_count > 1) {
        return refuse_crowd(error);
    }
    const struct sicp_frame *reply = &direct->replies[0];
    if (!direct->reply_count || !sicp_frame_concerns(reply, &request)) {
        return direct_explain_silence(direct, "no display answered", error);
    }
    *id = reply->id;
    return direct_explain(direct, *id, "Set ID",
                          reply->mode == SICP_REPLY ? CHAIN_OK : CHAIN_REFUSED, error);
}

/* On some chains only the first display's answer to FFF gets through, so ask each ID as well. */
static enum status check_nobody_else(struct direct *direct, int id, struct error *error)
{
    struct sicp_ids others = {0};
    for (int other = 1; other <= SICP_ID_MAX; other++) {
        if (other != id) {
            others.items[others.count++] = other;
        }
    }
    fprintf(stderr, "display %d answers; making sure that it is alone\n", id);
    if (!direct_scan(direct, &others, error)) {
        return STATUS_FAILED;
    }
    for (size_t i = 0; i < others.count; i++) {
        if (chain_view(direct->chain, others.items[i]).model) {
            return refuse_crowd(error);
        }
    }
    return STATUS_DONE;
}

static bool is_acknowledged_as(const struct direct *direct, int id)
{
    const struct sicp_frame *reply = &direct->replies[0];
    return direct->reply_count == 1 && reply->mode == SICP_REPLY && reply->id == id;
}

/* The manuals leave open which ID acknowledges the write, so in any doubt a read decides. */
static enum status renumber(struct direct *direct, int id, int wanted, struct error *error)
{
    char data[16];
    text_format(data, sizeof data, "%03d0", wanted);
    struct sicp_frame request = sicp_frame_make(SICP_ID_ANY, "SID", SICP_WRITE, data);
    if (check_nobody_else(direct, id, error) != STATUS_DONE ||
        !direct_exchange(direct, &request, error)) {
        return STATUS_FAILED;
    }
    enum status status = STATUS_DONE;
    id = is_acknowledged_as(direct, wanted) ? wanted : id;
    for (int reads = 0; id != wanted && reads < CONFIRMING_READS; reads++) {
        status = read_id(direct, &id, error);
    }
    if (status != STATUS_DONE) {
        error_prefix(error, "ID %d was sent, but could not be read back", wanted);
    } else if (id != wanted) {
        error_set(error, "the display still answers as %d; set the ID in its own menu", id);
        status = STATUS_FAILED;
    }
    return status;
}

static enum status read_or_write(struct direct *direct, const struct arguments *arguments,
                                 struct error *error)
{
    int wanted = 0;
    int id = 0;
    if (arguments->operand_count && !direct_parse_id(arguments->operands[0], 1, &wanted, error)) {
        return STATUS_BAD_INPUT;
    }
    if (wanted && !argument(arguments, "yes")) {
        error_set(error,
                  "this gives ID %d to every display on the cable; connect only one, and "
                  "add --yes",
                  wanted);
        return STATUS_BAD_INPUT;
    }
    enum status status = read_id(direct, &id, error);
    if (status == STATUS_DONE && wanted && wanted != id) {
        status = renumber(direct, id, wanted, error);
    }
    if (status == STATUS_DONE) {
        printf("%d\n", wanted ? wanted : id);
    }
    return status;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    return direct_run(arguments, read_or_write, error);
}

const struct command id_command = {
    .name = "id",
    .synopsis = "--port PORT [NEW --yes]",
    .summary = "Read or write the Set ID of the only display on a cable",
    .details = "Before writing, all IDs are scanned, and it stops if a second display answers.\n",
    .example = "--port /dev/ttyUSB0 7 --yes",
    .flags = (const struct flag[]){{"yes", NULL, "allow the write"}, {0}},
    .shared_flag = direct_flag,
    .max_operands = 1,
    .run = run,
};
