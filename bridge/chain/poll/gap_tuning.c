/*
 * Some displays drop a request that comes too soon after a reply. That looks like a bad cable, and
 * a needless pause would slow the line for good. So a miss starts an experiment, in which the
 * display's liveness read is sent over and over. A read that follows an answer is *quick*, while a
 * read that follows a silence has had a whole timeout's pause. The display needs a pause if it
 * loses every quick read and no other. Longer and longer pauses are then tried, until one works.
 *
 * A display that only lost a frame is cleared by its first quick answer, in two exchanges.
 */
#include "gap_tuning.h"

#include "core/notify.h"

/* So many losses come by chance about once in 65,000 experiments at the worst rate of loss, and
 * once in 200 million where a tenth of all exchanges is lost. */
#define LOSSES_THAT_PROVE 8
#define ANSWERS_THAT_CONFIRM 4

/* A busy host can keep reads from being as quick as meant. Such an experiment is given up. */
#define SLACK MILLISECONDS(3)
#define MAX_READS 80

/* A dead display, or one on a bad cable, is tried less and less often. */
#define FIRST_BACKOFF SECONDS(5)
#define LONGEST_BACKOFF SECONDS(600)

/* Each pause is at most twice the last, so none wastes much. All are within a default timeout. */
static const int pauses_ms[] = {5, 10, 20, 30, 50, 75, 100, 150, 200};
#define LONGEST_PAUSE MILLISECONDS(pauses_ms[COUNT_OF(pauses_ms) - 1])

struct gap_tuning {
    struct task task;
    struct wire *wire;
    struct gap_experiment {
        int id; /* or 0 while there is none */
        usec_t old_gap;
        unsigned reads;
        unsigned losses;
        unsigned answers; /* in a row, at the pause being tried */
    } experiment;
    struct {
        usec_t until;
        usec_t length;
    } backoffs[SICP_ID_MAX + 1];
};

static void on_miss(struct task *task, struct display *display, const struct wire_outcome *silence)
{
    struct gap_tuning *tuning = (struct gap_tuning *)task;
    int id = display_id(display);
    if (!tuning->experiment.id && task->context->settings->polling && !silence->garbled &&
        silence->pause < LONGEST_PAUSE && silence->ended >= tuning->backoffs[id].until &&
        display_readiness(display) != DISPLAY_STARTING && display_liveness_read(display)) {
        tuning->experiment =
            (struct gap_experiment){.id = id, .old_gap = wire_frame_gap(tuning->wire)};
    }
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct gap_experiment *experiment = &((struct gap_tuning *)task)->experiment;
    struct display *display = task_find_display(task, experiment->id);
    (void)kind;
    (void)moment;
    if (display) {
        /* Most displays that miss are simply dead, and must cost little. */
        *work = task_plan_read(task, display, display_liveness_read(display),
                               experiment->reads ? WIRE_WAIT_FULLY : WIRE_WAIT_BRIEFLY);
        work->is_a_probe = true;
    }
    return display != NULL;
}

static void drop_experiment(struct gap_tuning *tuning)
{
    if (tuning->experiment.id) {
        wire_set_frame_gap(tuning->wire, tuning->experiment.old_gap);
        tuning->experiment.id = 0;
    }
}

static void back_off(struct gap_tuning *tuning, usec_t now)
{
    usec_t *length = &tuning->backoffs[tuning->experiment.id].length;
    *length = usec_min(usec_max(*length * 2, FIRST_BACKOFF), LONGEST_BACKOFF);
    tuning->backoffs[tuning->experiment.id].until = now + *length;
    drop_experiment(tuning);
}

static void on_quick_loss(struct gap_tuning *tuning, usec_t now)
{
    tuning->experiment.answers = 0;
    if (++tuning->experiment.losses < LOSSES_THAT_PROVE) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(pauses_ms); i++) {
        if (MILLISECONDS(pauses_ms[i]) > wire_frame_gap(tuning->wire)) {
            wire_set_frame_gap(tuning->wire, MILLISECONDS(pauses_ms[i]));
            return;
        }
    }
    back_off(tuning, now);
}

static void on_quick_answer(struct gap_tuning *tuning, usec_t now)
{
    struct gap_experiment *experiment = &tuning->experiment;
    if (experiment->losses < LOSSES_THAT_PROVE) {
        back_off(tuning, now);
    } else if (++experiment->answers == ANSWERS_THAT_CONFIRM) {
        int gap = (int)(wire_frame_gap(tuning->wire) / MILLISECONDS(1));
        notify_notice(tuning->task.context->listener, NOTICE_FRAME_GAP_RAISED, LOG_INFO,
                      experiment->id,
                      "drops a request that comes right after a reply, so the chain now pauses "
                      "before each. To start that way, give the chain frame_gap: %dms",
                      gap);
        experiment->id = 0;
    }
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct gap_tuning *tuning = (struct gap_tuning *)task;
    struct gap_experiment *experiment = &tuning->experiment;
    bool answered = wire_has_reply(outcome);
    bool quick = experiment->reads > 0 && outcome->pause <= wire_frame_gap(tuning->wire) + SLACK;
    bool had_time = experiment->reads == 0 || outcome->pause > LONGEST_PAUSE;
    if (answered) {
        task_deliver_reading(work, outcome, true);
    } else {
        display_on_overdue(work->display);
    }
    if (++experiment->reads == MAX_READS || outcome->garbled || (!answered && !quick && had_time)) {
        back_off(tuning, outcome->ended);
    } else if (quick && answered) {
        on_quick_answer(tuning, outcome->ended);
    } else if (quick) {
        on_quick_loss(tuning, outcome->ended);
    }
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    struct gap_tuning *tuning = (struct gap_tuning *)task;
    (void)now;
    if (display_id(display) == tuning->experiment.id &&
        (event == DISPLAY_REMOVED || event == DISPLAY_MODEL_CHANGED)) {
        drop_experiment(tuning);
    }
}

static void cancel(struct task *task, usec_t now)
{
    (void)now;
    drop_experiment((struct gap_tuning *)task);
}

struct task *gap_tuning_new(const struct task_context *context, struct wire *wire)
{
    static const struct task_type type = {.offer = offer,
                                          .on_end = on_end,
                                          .on_miss = on_miss,
                                          .on_display_event = on_display_event,
                                          .cancel = cancel};
    struct gap_tuning *tuning = task_new(sizeof *tuning, &type, context);
    tuning->wire = wire;
    return &tuning->task;
}
