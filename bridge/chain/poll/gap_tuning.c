/*
 * Some displays drop a request that comes too soon after a reply. That looks like a bad cable, and
 * a pause that is not needed would slow the line for good. So a suspicion is put to a trial: the
 * display's life sign is read over and over. A read after an answer is hasty, and one after a
 * silence has had a whole timeout's pause. The display needs a pause if it loses every hasty read
 * and no other. Longer and longer pauses are then tried, until one serves.
 *
 * A display that only lost a frame is cleared by its first hasty answer, in two exchanges.
 */
#include "gap_tuning.h"

#include "core/notify.h"

/* By chance, that comes about once in 65,000 trials at the worst rate of loss, and once in 200
 * million where a tenth of all exchanges is lost. */
#define LOSSES_THAT_CONVICT 8
#define ANSWERS_THAT_SERVE 4

/* A busy host can keep reads from being as hasty as meant. Such a trial is given up. */
#define SLACK MILLISECONDS(3)
#define MAX_READS 80

/* A dead display, or one on a bad cable, is tried less and less often. */
#define FIRST_RESPITE SECONDS(5)
#define LONGEST_RESPITE SECONDS(600)

/* Each is at most twice the last, so none wastes much. The longest is within a default timeout. */
static const int pauses_ms[] = {5, 10, 20, 30, 50, 75, 100, 150, 200};
#define LONGEST_PAUSE MILLISECONDS(pauses_ms[COUNT_OF(pauses_ms) - 1])

struct pacing {
    struct source source;
    struct wire *wire;
    struct trial {
        int id; /* or 0 while there is none */
        usec_t old_gap;
        unsigned reads;
        unsigned losses;
        unsigned answers; /* in a row, at the pause being tried */
    } trial;
    struct {
        usec_t until;
        usec_t length;
    } respites[SICP_ID_MAX + 1];
};

static void overhear(struct source *source, struct display *display,
                     const struct wire_outcome *silence)
{
    struct pacing *pacing = (struct pacing *)source;
    int id = display_id(display);
    if (!pacing->trial.id && source->context->settings->polling && !silence->garbled &&
        silence->pause < LONGEST_PAUSE && silence->ended >= pacing->respites[id].until &&
        display_readiness(display) != DISPLAY_STARTING && display_life_sign(display)) {
        pacing->trial = (struct trial){.id = id, .old_gap = wire_frame_gap(pacing->wire)};
    }
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct trial *trial = &((struct pacing *)source)->trial;
    struct display *display = lineup_find(source->context->lineup, trial->id);
    (void)kind;
    (void)moment;
    if (display) {
        /* Most suspects are simply dead, and must cost little. */
        *work = source_plan_read(source, display, display_life_sign(display),
                                 trial->reads ? WIRE_WAIT_FULLY : WIRE_WAIT_BRIEFLY);
        work->is_a_probe = true;
    }
    return display != NULL;
}

static void drop_trial(struct pacing *pacing)
{
    if (pacing->trial.id) {
        wire_set_frame_gap(pacing->wire, pacing->trial.old_gap);
        pacing->trial.id = 0;
    }
}

static void dismiss(struct pacing *pacing, usec_t now)
{
    usec_t *length = &pacing->respites[pacing->trial.id].length;
    *length = usec_min(usec_max(*length * 2, FIRST_RESPITE), LONGEST_RESPITE);
    pacing->respites[pacing->trial.id].until = now + *length;
    drop_trial(pacing);
}

static void take_hasty_loss(struct pacing *pacing, usec_t now)
{
    pacing->trial.answers = 0;
    if (++pacing->trial.losses < LOSSES_THAT_CONVICT) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(pauses_ms); i++) {
        if (MILLISECONDS(pauses_ms[i]) > wire_frame_gap(pacing->wire)) {
            wire_set_frame_gap(pacing->wire, MILLISECONDS(pauses_ms[i]));
            return;
        }
    }
    dismiss(pacing, now);
}

static void take_hasty_answer(struct pacing *pacing, usec_t now)
{
    struct trial *trial = &pacing->trial;
    if (trial->losses < LOSSES_THAT_CONVICT) {
        dismiss(pacing, now);
    } else if (++trial->answers == ANSWERS_THAT_SERVE) {
        int gap = (int)(wire_frame_gap(pacing->wire) / MILLISECONDS(1));
        report_notice(pacing->source.context->listener, NOTICE_FRAME_GAP_RAISED, LOG_INFO,
                      trial->id,
                      "drops a request that comes right after a reply, so the chain now pauses "
                      "before each. To start that way, give the chain frame_gap: %dms",
                      gap);
        trial->id = 0;
    }
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct pacing *pacing = (struct pacing *)source;
    struct trial *trial = &pacing->trial;
    bool answered = wire_has_reply(outcome);
    bool hasty = trial->reads > 0 && outcome->pause <= wire_frame_gap(pacing->wire) + SLACK;
    bool had_time = trial->reads == 0 || outcome->pause > LONGEST_PAUSE;
    if (answered) {
        source_take_reading(work, outcome, true);
    } else {
        display_overdue(work->display);
    }
    if (++trial->reads == MAX_READS || outcome->garbled || (!answered && !hasty && had_time)) {
        dismiss(pacing, outcome->ended);
    } else if (hasty) {
        (answered ? take_hasty_answer : take_hasty_loss)(pacing, outcome->ended);
    }
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    struct pacing *pacing = (struct pacing *)source;
    (void)now;
    if (display_id(display) == pacing->trial.id &&
        (event == DISPLAY_LEAVING || event == DISPLAY_REMODELLED)) {
        drop_trial(pacing);
    }
}

static void cancel(struct source *source, usec_t now)
{
    (void)now;
    drop_trial((struct pacing *)source);
}

struct source *pacing_new(const struct source_context *context, struct wire *wire)
{
    static const struct source_type type = {
        .offer = offer, .ended = ended, .overhear = overhear, .follow = follow, .cancel = cancel};
    struct pacing *pacing = source_new(sizeof *pacing, &type, context);
    pacing->wire = wire;
    return &pacing->source;
}
