#include "conflict_check.h"

#include "core/notify.h"
#include "probes.h"

#include <string.h>

/* Under 10 s with the default timeout. */
#define MAX_HEARINGS 24

/* Beyond this many, it is the line that is noisy. */
#define MAX_SUSPECTS (SICP_ID_MAX / 2)

struct inquest {
    struct source source;
    enum inquest_kind kind;
    bool suspects[SICP_ID_MAX + 1];
    int hearings_left;
    int id; /* that is being heard; the rest is about this hearing */
    size_t probe;
    bool garbled;
};

static bool is_stranger(const struct inquest *inquest, int id)
{
    return !lineup_find(inquest->source.context->lineup, id);
}

static void begin_hearing(struct inquest *inquest)
{
    inquest->id = 1;
    inquest->probe = 0;
    inquest->garbled = false;
    while (inquest->id <= SICP_ID_MAX &&
           !(inquest->suspects[inquest->id] && is_stranger(inquest, inquest->id))) {
        inquest->id++;
    }
    if (inquest->id > SICP_ID_MAX || inquest->hearings_left-- == 0) {
        inquest_close(&inquest->source);
    }
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct inquest *inquest = (struct inquest *)source;
    (void)moment;
    if (kind != (int)inquest->kind) {
        return false;
    }
    *work = probes_plan(source, inquest->id, inquest->probe);
    work->keeps_turn = inquest->probe + 1 < probes_per_id(source);
    work->patience = work->keeps_turn ? WIRE_WAIT_BRIEFLY : WIRE_WAIT_FULLY;
    return true;
}

static void acquit(struct inquest *inquest)
{
    clashes_forget(inquest->source.context->clashes, inquest->id);
    inquest->suspects[inquest->id] = false;
}

/* It stays a suspect, and is heard again, until that has happened often enough. */
static void incriminate(struct inquest *inquest, const struct sicp_frame *request)
{
    const struct source_context *context = inquest->source.context;
    bool was_known = clashes_has(context->clashes, inquest->id);
    clashes_note_garble(context->clashes, request);
    inquest->suspects[inquest->id] = !clashes_has(context->clashes, inquest->id);
    if (!was_known && clashes_has(context->clashes, inquest->id)) {
        report_notice(context->listener, NOTICE_ID_CONFLICT, LOG_WARNING, inquest->id,
                      "its replies are garbled; check that no two displays have this Set ID");
    }
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct inquest *inquest = (struct inquest *)source;
    if (inquest->kind == INQUEST_CLOSED) {
        return;
    }
    inquest->garbled |= outcome->garbled;
    if (work->keeps_turn && !wire_has_reply(outcome)) {
        inquest->probe++;
        return;
    }
    if (outcome->verdict == WIRE_SILENT && inquest->garbled) {
        incriminate(inquest, &work->frame);
    } else if (outcome->verdict != WIRE_INTERRUPTED) {
        acquit(inquest);
    }
    begin_hearing(inquest);
}

static void cancel(struct source *source, usec_t now)
{
    (void)now;
    inquest_close(source);
}

struct source *inquest_new(const struct source_context *context)
{
    static const struct source_type type = {.offer = offer, .ended = ended, .cancel = cancel};
    return source_new(sizeof(struct inquest), &type, context);
}

void inquest_suspect(struct source *inquest, int id)
{
    ((struct inquest *)inquest)->suspects[id] = true;
}

void inquest_open(struct source *source, enum inquest_kind kind)
{
    struct inquest *inquest = (struct inquest *)source;
    int count = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (is_stranger(inquest, id) && inquest->suspects[id]) {
            count++;
        } else if (is_stranger(inquest, id)) {
            clashes_forget(source->context->clashes, id);
        }
    }
    inquest->kind = kind;
    inquest->hearings_left = count > MAX_SUSPECTS ? 0 : MAX_HEARINGS;
    begin_hearing(inquest);
}

void inquest_close(struct source *source)
{
    struct inquest *inquest = (struct inquest *)source;
    inquest->kind = INQUEST_CLOSED;
    memset(inquest->suspects, 0, sizeof inquest->suspects);
}

enum inquest_kind inquest_kind(const struct source *inquest)
{
    return ((const struct inquest *)inquest)->kind;
}
