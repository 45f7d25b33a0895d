/*
 * Displays acknowledge an ON and stay off, or wake without a word. So:
 *
 *   - A read decides. Until it shows the new power, the write is repeated, for up to `warm_up`.
 *   - Where power cannot be read, an acknowledgment decides, and an ON is sent a second time.
 *   - After an ON, silence may be a boot. After an OFF it is a silent standby, but only in a
 *     display that was answering just before. So until a display has been seen to acknowledge an
 *     OFF, a read goes ahead of it. A broadcast cannot wait for that, and relies on the last poll.
 *   - While the opposite change is under way, a read may still show the power from before that. It
 *     then counts only once the display has answered this write.
 */
#include "power_write.h"

#include "sicp/value.h"

/* Seldom enough not to pester a display that is only slow to show it, and soon enough that whoever
 * pressed the button is still watching. */
#define RESEND_PERIOD SECONDS(3)

/* Where the first ON only wakes the receiver, this is time for it to do so. */
#define BLIND_REPEAT_DELAY SECONDS(1)

/* Four silences hold two writes: with a tenth of all exchanges lost, they mislead once in 10,000
 * times. After an answer to the write, they only have to outweigh one lost read. */
#define SILENCES_THAT_PROVE 4
#define SILENCES_AFTER_AN_ANSWER 2

/* An older reply leaves too much time for a cable to have been pulled: before a write, and before
 * a broadcast. On a full chain, each display is heard from every 4 s. */
#define JUST_NOW MILLISECONDS(100)
#define LATELY SECONDS(10)

/* If the first ON was ignored, the boot starts with the second. */
#define ECHOES_THAT_START_THE_TIME 2

static int opposite_of(const struct job *job)
{
    return job->what.value == SICP_ON ? SICP_OFF : SICP_ON;
}

static void contest(struct job *job)
{
    job->switching.contested = job->switching.in_doubt = true;
    job->switching.from = SICP_UNKNOWN;
}

void switching_prepare(struct job *job, const struct job *older, const struct display *display,
                       usec_t now)
{
    struct job_switching *switching = &job->switching;
    bool repeats = job_switches(older, job->what.value);
    switching->from = repeats ? older->switching.from : display_proven_power(display);
    switching->was_answering = repeats && (older->switching.was_answering || older->answers);
    switching->in_doubt = switching->follows_broadcast ||
                          (repeats && (older->sends || older->switching.in_doubt)) ||
                          display_may_be_heading(display, job->what.value, now);
    if (display_may_be_heading(display, opposite_of(job), now)) {
        contest(job);
    }
    bool looks_first = job->what.value == SICP_OFF && switching->from != SICP_OFF &&
                       display_habit(display) == DISPLAY_HABIT_UNKNOWN &&
                       display_is_answering(display);
    job->step = (switching->follows_broadcast ? !job->blind : looks_first) ? JOB_CHECK : JOB_SEND;
}

bool switching_is_looking_first(const struct job *job)
{
    return !job->sends && !job->switching.follows_broadcast;
}

static void note_answering(struct job *job, const struct display *display, usec_t since)
{
    job->switching.was_answering |=
        display_is_answering(display) && display_heard_at(display) >= since &&
        display_habit(display) != DISPLAY_ANSWERS_IN_STANDBY && job->switching.from != SICP_OFF;
}

void switching_note_write(struct job *job, const struct display *display, usec_t now)
{
    note_answering(job, display, now - JUST_NOW);
}

void switching_note_broadcast(struct job *job, int value, const struct display *display, usec_t now)
{
    note_answering(job, display, now - LATELY);
    if (value != job->what.value) {
        contest(job);
    }
}

struct work switching_plan(const struct job *job, struct source *source, struct display *display,
                           usec_t now)
{
    const struct sicp_property *life_sign = display_life_sign(display);
    return job->step == JOB_CHECK && life_sign ? job_plan_read(job, source, display, life_sign)
                                               : job_plan_write(job, source, display, now);
}

void switching_abandon(const struct job *job, struct display *display, usec_t now)
{
    bool stays_off = job->what.value == SICP_OFF && job->switching.from == SICP_OFF;
    bool acknowledged_off = job->what.value == SICP_OFF && job->echoes;
    bool touched = job->sends || job->switching.in_doubt ||
                   display_may_be_heading(display, job->what.value, now);
    if (touched && !stays_off && !acknowledged_off) {
        display_overrule_power(display, SICP_UNKNOWN, now);
    }
}

static struct job_fate give_up(const struct job *job, const struct job_scene *scene)
{
    const struct sicp_property *power = job->what.property;
    if (job->echoes && job->said == SICP_UNKNOWN && !job->silences) {
        return job_ends(CHAIN_OK); /* it answers, but not with a power; its word must do */
    }
    if (job->said != SICP_UNKNOWN || job->what.value == SICP_ON ||
        job->switching.from != SICP_OFF) {
        display_overrule_power(scene->display, job->said, scene->now);
    }
    if (job->answers && job->said != SICP_UNKNOWN) {
        return job_fails(CHAIN_REFUSED,
                         "the display answered %u times, but stays %s; if it is only slow, raise "
                         "warm_up",
                         job->answers, sicp_value_format(power, job->said, NULL).text);
    }
    return job_ends(job->silences ? CHAIN_TIMEOUT : job->failure);
}

/* How many silences in a row would prove that it is off, or 0 if none would. */
static unsigned silences_needed(const struct job *job)
{
    if (job->what.value != SICP_OFF) {
        return 0;
    }
    if (job->answers) {
        return SILENCES_AFTER_AN_ANSWER;
    }
    return job->switching.was_answering && !job->switching.contested ? SILENCES_THAT_PROVE : 0;
}

static bool has_fallen_silent(const struct job *job, const struct display *display)
{
    unsigned needed = silences_needed(job);
    /* The display's count is the lower if a late reply has come. */
    return needed && job->silences >= needed && display_silences(display) >= needed;
}

static bool is_hopeless(const struct job *job, usec_t now)
{
    if (job->silences && job->silences < silences_needed(job)) {
        return false;
    }
    bool nobody_there =
        job->what.value == SICP_OFF && job->silences == job->exchanges && !job->switching.contested;
    return nobody_there ? job->sends >= JOB_MAX_SENDS
                        : job->sends > 1 && now >= job->switching.deadline;
}

/* The last exchange has not shown the new power. */
static struct job_fate go_on(struct job *job, const struct job_scene *scene)
{
    usec_t now = scene->now;
    if (has_fallen_silent(job, scene->display)) {
        display_told_power(scene->display, SICP_OFF, !job->blind, now);
        return job_ends(CHAIN_OK);
    }
    if (is_hopeless(job, now)) {
        return give_up(job, scene);
    }
    if (!job->checks && (!job->blind || job->silences)) {
        return job_goes_on(job, JOB_CHECK, now);
    }
    /* With no read to decide, a display that has found its voice is asked at once. */
    if (now >= job->switching.resend_at || (job->blind && job->checks && !job->silences)) {
        return job_goes_on(job, JOB_SEND, now);
    }
    bool proving = job->what.value == SICP_OFF && job->silences == 1;
    return job_goes_on(job, job->blind && !job->silences ? JOB_SEND : JOB_CHECK,
                       proving ? now : now + JOB_RETRY_PERIOD);
}

static struct job_fate take_blind_echo(struct job *job, const struct job_scene *scene)
{
    bool may_have_been_off = job->what.value == SICP_ON && job->switching.from != SICP_ON;
    return may_have_been_off && job->echoes == 1
               ? job_goes_on(job, JOB_REPEAT, scene->now + BLIND_REPEAT_DELAY)
               : job_ends(CHAIN_OK);
}

/* Its replies may carry the power from before, so the next one can still be the echo. */
static struct job_fate take_blind_contradiction(struct job *job, const struct job_scene *scene,
                                                int value)
{
    if (job->answers < JOB_MAX_SENDS) {
        return job_goes_on(job, JOB_SEND, scene->now);
    }
    job->said = value;
    return is_hopeless(job, scene->now) ? give_up(job, scene)
                                        : job_goes_on(job, JOB_SEND, scene->now + RESEND_PERIOD);
}

static struct job_fate take_answer(struct job *job, const struct job_scene *scene, int value)
{
    /* The PA manuals print ON as the acknowledgment of an OFF. Said twice, it is taken for one. */
    bool generic = job->blind && value != SICP_OFF && job->answers > 1;
    job->switching.resend_at = scene->now + (job->blind ? 0 : RESEND_PERIOD);
    if (value != job->what.value && !generic) {
        return job->blind ? take_blind_contradiction(job, scene, value) : go_on(job, scene);
    }
    display_told_power(scene->display, job->what.value, !job->blind, scene->now);
    if (++job->echoes <= ECHOES_THAT_START_THE_TIME) {
        job->switching.deadline = scene->now + scene->settings->warm_up;
    }
    return job->blind ? take_blind_echo(job, scene) : job_goes_on(job, JOB_CHECK, scene->now);
}

static struct job_fate take_refusal(struct job *job, const struct job_scene *scene)
{
    struct job_switching *switching = &job->switching;
    bool changing = switching->in_doubt || display_settles_at(scene->display) != NEVER;
    if (job->blind && job->echoes) {
        return job_ends(CHAIN_OK); /* the repeat has met a display that is booting */
    }
    if (job->sends == 1 && !changing) {
        return job_ends(CHAIN_REFUSED);
    }
    if (switching->follows_broadcast && job->sends == 1 && job->what.value == SICP_OFF &&
        !job->blind) {
        display_overrule_power(scene->display, job->said, scene->now);
    }
    job->failure = CHAIN_REFUSED;
    switching->resend_at = scene->now + (job->echoes ? RESEND_PERIOD : JOB_RETRY_PERIOD);
    return go_on(job, scene);
}

static struct job_fate take_write(struct job *job, const struct job_scene *scene,
                                  const struct work *work, const struct wire_outcome *outcome)
{
    int value = source_value_in(work, outcome);
    if (outcome->verdict == WIRE_REFUSED) {
        return take_refusal(job, scene);
    }
    if (job->what.value == SICP_ON && value != SICP_ON) {
        display_called_on(scene->display, scene->now);
    }
    if (outcome->verdict == WIRE_ANSWERED) {
        return take_answer(job, scene, value);
    }
    bool may_be_lost = job->sends < JOB_MAX_SENDS && !job->answers;
    job->switching.resend_at = scene->now + (may_be_lost ? 0 : RESEND_PERIOD);
    return go_on(job, scene);
}

/* A display that refuses an ON may be cooling down, whoever switched it off. */
static bool may_be_stale(const struct job *job, const struct job_scene *scene)
{
    bool refuses_on = job->what.value == SICP_ON && job->failure == CHAIN_REFUSED;
    return !job->answers &&
           (refuses_on || display_may_be_heading(scene->display, opposite_of(job), scene->now));
}

static struct job_fate take_check(struct job *job, const struct job_scene *scene,
                                  const struct work *work, const struct wire_outcome *outcome)
{
    source_take_reading(work, outcome, false);
    if (switching_is_looking_first(job)) {
        note_answering(job, scene->display, scene->now);
        return job_goes_on(job, JOB_SEND, scene->now);
    }
    if (job->blind) {
        return go_on(job, scene);
    }
    job->said = source_value_in(work, outcome);
    if (job->said == job->what.value && !may_be_stale(job, scene)) {
        return job_ends(CHAIN_OK);
    }
    if (job->said == SICP_ON) {
        note_answering(job, scene->display, scene->now);
    }
    /* Only some models read power, and this one has not said which it is. */
    if (job->said == SICP_UNKNOWN && job->answers && !display_is_identified(scene->display)) {
        job->blind = true;
        job->switching.resend_at = scene->now;
        return job->echoes ? take_blind_echo(job, scene) : go_on(job, scene);
    }
    return go_on(job, scene);
}

struct job_fate switching_take(struct job *job, const struct job_scene *scene,
                               const struct work *work, const struct wire_outcome *outcome)
{
    if (!job->switching.deadline && !switching_is_looking_first(job)) {
        job->switching.deadline = scene->now + scene->settings->warm_up;
    }
    if (job->silences) {
        job->said = SICP_UNKNOWN;
    }
    return (work->frame.mode == SICP_WRITE ? take_write : take_check)(job, scene, work, outcome);
}
