/*
 * A running display that echoes a write has taken it, so the plain case is one exchange. Otherwise:
 *
 *   - Where the reply leaves doubt, a read decides: after silence, after a reply that is no echo,
 *     and after any reply from a display that is off or waking.
 *   - What cannot be read is sent again once the display is ready, and has its result only then.
 *   - What a waking display does not take is tried again until it has had its `warm_up`.
 *   - What fails because the display may be off waits a moment, in case an ON follows.
 *   - An action is sent once, whatever comes of it: only its acknowledgment may have been lost.
 */
#include "setting_write.h"

#include "sicp/codec.h"
#include "sicp/value.h"

/* Scenes send their commands in any order, within about two seconds. */
#define WAIT_FOR_POWER MILLISECONDS(2500)

/* A model that cannot read power gives no sign of being switched on by its remote, and its refusals
 * then look like those of standby. A part of `warm_up` serves most boots, and still tells the user
 * of a display that is off while they are looking. */
#define BLIND_WAIT_DIVISOR 3

/* A new source can take a second to show. */
#define MAX_CHECKS 3

static bool is_waking(const struct job *job, const struct job_scene *scene)
{
    enum display_readiness readiness = display_readiness(scene->display);
    return readiness != DISPLAY_STANDBY && readiness != DISPLAY_RUNNING &&
           scene->now < job_expires_at(job, scene->settings);
}

static bool may_wait_for_on(const struct job *job, const struct job_scene *scene)
{
    return scene->on_is_waiting && scene->now < job_expires_at(job, scene->settings);
}

/* The command line sends one command, so nothing can follow there. */
static usec_t waits_for_power_until(const struct job *job, const struct job_scene *scene)
{
    usec_t wait = scene->settings->polling ? WAIT_FOR_POWER : 0;
    bool talks_back = job->answers && !job->echoes; /* with a value of its own, so it is awake */
    if (wait && job->failure == CHAIN_REFUSED && !talks_back &&
        !sicp_model_reads_power(display_model(scene->display))) {
        wait = usec_max(wait, scene->settings->warm_up / BLIND_WAIT_DIVISOR);
    }
    return job->patient_since + wait;
}

void adjusting_prepare(struct job *job, const struct job *older, const struct job_scene *scene)
{
    if (older && older->answers > older->echoes) {
        adjusting_abandon(older, scene->display, scene->now);
    }
    /* State may show what the older one left unproven, and this one must then take that back. */
    job->echoes = older && older->blind ? older->echoes : 0;
    job->before = SICP_UNKNOWN;
}

/* ---- The next exchange ---- */

bool adjusting_is_held(const struct job *job, const struct job_scene *scene)
{
    return display_readiness(scene->display) == DISPLAY_STARTING && is_waking(job, scene) &&
           display_life_sign(scene->display);
}

usec_t adjusting_due(const struct job *job, const struct job_scene *scene)
{
    enum display_readiness readiness = display_readiness(scene->display);
    usec_t expiry = job_expires_at(job, scene->settings);
    if (adjusting_is_held(job, scene)) {
        return usec_min(
            display_life_sign_due(scene->display, scene->settings->poll[SICP_POLL_FAST]), expiry);
    }
    if (job->step == JOB_REPEAT && readiness == DISPLAY_STANDBY) {
        return waits_for_power_until(job, scene);
    }
    if (job->step == JOB_REPEAT) {
        return readiness == DISPLAY_WAKING ? expiry : scene->now;
    }
    return job->step == JOB_PARKED && is_waking(job, scene) ? scene->now : job->step_at;
}

struct work adjusting_plan(const struct job *job, const struct job_scene *scene,
                           struct source *source)
{
    struct display *display = scene->display;
    bool watches = job->step == JOB_PARKED && sicp_model_reads_power(display_model(display)) &&
                   !is_waking(job, scene);
    if (watches || adjusting_is_held(job, scene)) {
        return job_plan_read(job, source, display, display_life_sign(display));
    }
    return job->step == JOB_CHECK ? job_plan_read(job, source, display, job->what.property)
                                  : job_plan_write(job, source, display, scene->now);
}

/* ---- Failures ---- */

void adjusting_abandon(const struct job *job, struct display *display, usec_t now)
{
    if (job->echoes || job->answers) {
        display_write_in_doubt(display, job->what.property, SICP_UNKNOWN, now);
    }
}

struct job_fate adjusting_give_up(const struct job *job, const struct job_scene *scene)
{
    if (job->blind && job->said != SICP_UNKNOWN) {
        display_write_acknowledged(scene->display, job->what.property, job->said, scene->now);
    } else {
        adjusting_abandon(job, scene->display, scene->now);
    }
    if (display_phase(scene->display) == DISPLAY_PHASE_OFF) {
        return job_fails(CHAIN_REFUSED, "the display is off; switch it on first");
    }
    if (job->failure == CHAIN_REFUSED && job->said != SICP_UNKNOWN) {
        return job_fails(CHAIN_REFUSED,
                         "the display answered, but holds %s; look for a limit or a lock in its "
                         "own menu",
                         sicp_value_format(job->what.property, job->said, NULL).text);
    }
    return job_ends(job->failure);
}

static struct job_fate wait_for_power(struct job *job, const struct job_scene *scene)
{
    usec_t until = waits_for_power_until(job, scene);
    return scene->now < until
               ? job_goes_on(job, JOB_PARKED, usec_min(scene->now + JOB_RETRY_PERIOD, until))
               : adjusting_give_up(job, scene);
}

static struct job_fate fail(struct job *job, const struct job_scene *scene,
                            enum chain_outcome failure)
{
    usec_t now = scene->now;
    job->failure = failure;
    if (is_waking(job, scene)) {
        if (failure == CHAIN_REFUSED) {
            display_dropped_setting(scene->display, now);
        }
        return job_goes_on(job, JOB_RETRY, now + JOB_RETRY_PERIOD);
    }
    if ((failure == CHAIN_TIMEOUT && job->sends < JOB_MAX_SENDS) || may_wait_for_on(job, scene)) {
        return job_goes_on(job, JOB_SEND, now);
    }
    /* Its remote may have switched it since its power was last read. */
    if (failure == CHAIN_REFUSED && sicp_model_reads_power(display_model(scene->display)) &&
        scene->settings->polling) {
        return job_goes_on(job, JOB_PARKED, now);
    }
    return wait_for_power(job, scene);
}

static struct job_fate take_watch(struct job *job, const struct job_scene *scene,
                                  const struct work *work, const struct wire_outcome *outcome)
{
    bool was_held = adjusting_is_held(job, scene);
    source_take_reading(work, outcome, true);
    if (was_held || job->step != JOB_PARKED) {
        return job_goes_on(job, job->step, job->step_at);
    }
    if (is_waking(job, scene) || may_wait_for_on(job, scene)) {
        return job_goes_on(job, JOB_RETRY, scene->now);
    }
    bool is_on =
        source_value_in(work, outcome) == SICP_ON && display_power(scene->display) == SICP_ON;
    return is_on ? adjusting_give_up(job, scene) : wait_for_power(job, scene);
}

/* ---- Answers ---- */

static struct job_fate take_echo(struct job *job, const struct job_scene *scene, int sent)
{
    struct display *display = scene->display;
    enum display_readiness readiness = display_readiness(display);
    job->echoes++;
    job->said = SICP_UNKNOWN;
    if (job->what.property->read && is_waking(job, scene)) {
        job->blind = false; /* a read that failed in standby may work now */
    }
    if (readiness != DISPLAY_RUNNING && !job->blind) {
        return job_goes_on(job, JOB_CHECK, scene->now);
    }
    display_write_acknowledged(display, job->what.property, sent, scene->now);
    bool in_standby = readiness == DISPLAY_STANDBY;
    bool may_wake = scene->now < waits_for_power_until(job, scene) || may_wait_for_on(job, scene);
    if (in_standby ? may_wake : readiness != DISPLAY_READY && is_waking(job, scene)) {
        return job_goes_on(job, JOB_REPEAT, scene->now);
    }
    bool may_be_off = readiness == DISPLAY_WAKING && display_power(display) == SICP_UNKNOWN;
    if ((in_standby || may_be_off) && sicp_model_reads_power(display_model(display))) {
        /* It may have dropped it, and state must not say otherwise. */
        adjusting_abandon(job, display, scene->now);
    }
    return job_ends(CHAIN_OK);
}

/* It has answered with something else than the echo, and no read can decide. */
static struct job_fate take_blind_answer(struct job *job, const struct job_scene *scene, int sent,
                                         int value)
{
    const struct sicp_property *property = job->what.property;
    /* The PA manuals print ON as the acknowledgment of an OFF. Said twice, it is taken for one. */
    bool twice = value == job->said;
    if (value == SICP_UNKNOWN || (twice && property->type == SICP_SWITCH && value == SICP_ON)) {
        return take_echo(job, scene, sent);
    }
    job->said = value;
    /* Replies may show the value from before. The one after a write that took is then the echo. */
    if (job->answers < (twice ? JOB_MAX_SENDS : 2 * JOB_MAX_SENDS)) {
        return job_goes_on(job, JOB_SEND, scene->now);
    }
    return fail(job, scene, CHAIN_REFUSED);
}

static struct job_fate take_write(struct job *job, const struct job_scene *scene,
                                  const struct work *work, const struct wire_outcome *outcome)
{
    const struct sicp_property *property = work->property;
    int sent = sicp_decode_value(&work->frame, property);
    job->before = job->sends == 1 ? display_value(scene->display, property) : job->before;
    if (outcome->verdict != WIRE_REFUSED && !is_waking(job, scene)) {
        job->before = SICP_UNKNOWN; /* what it takes now says nothing about a later boot */
    }
    if (outcome->verdict != WIRE_ANSWERED) {
        job->said = SICP_UNKNOWN;
    }
    if (outcome->verdict == WIRE_REFUSED) {
        return fail(job, scene, CHAIN_REFUSED);
    }
    if (outcome->verdict == WIRE_ANSWERED) {
        job->failure = CHAIN_REFUSED; /* should a read contradict it */
        if (sicp_acknowledges(&outcome->reply, property, sent)) {
            return take_echo(job, scene, sent);
        }
        return job->blind ? take_blind_answer(job, scene, sent, source_value_in(work, outcome))
                          : job_goes_on(job, JOB_CHECK, scene->now);
    }
    display_write_in_doubt(scene->display, property, sent, scene->now);
    job->failure = CHAIN_TIMEOUT;
    return !job->blind && display_silences(scene->display) <= 1
               ? job_goes_on(job, JOB_CHECK, scene->now)
               : fail(job, scene, CHAIN_TIMEOUT);
}

static bool holds(const struct job *job, int value, usec_t now)
{
    return value != SICP_UNKNOWN && job->what.property->type == SICP_CLOCK
               ? sicp_times_agree(value, job_value_now(job, now))
               : value == job->what.value;
}

static struct job_fate take_check(struct job *job, const struct job_scene *scene,
                                  const struct work *work, const struct wire_outcome *outcome)
{
    const struct sicp_property *property = work->property;
    source_take_reading(work, outcome, false);
    job->said = source_value_in(work, outcome);
    bool changed = job->said != SICP_UNKNOWN && job->before != SICP_UNKNOWN &&
                   job->said != job->before && property->type != SICP_CLOCK;
    if (holds(job, job->said, scene->now)) {
        if (changed) {
            display_took_setting(scene->display, property, scene->now);
        }
        return job_ends(CHAIN_OK);
    }
    job->before = job->said != SICP_UNKNOWN ? job->said : job->before;
    if (job->failure == CHAIN_TIMEOUT || is_waking(job, scene)) {
        return fail(job, scene, job->silences ? CHAIN_TIMEOUT : job->failure);
    }
    if (job->said == SICP_UNKNOWN && !job->silences && job->echoes) {
        job->blind = true; /* this display does not read it, whatever its model says */
        return job_goes_on(job, JOB_SEND, scene->now);
    }
    if (job->checks < MAX_CHECKS && display_readiness(scene->display) == DISPLAY_RUNNING) {
        return job_goes_on(job, JOB_CHECK, scene->now + JOB_RETRY_PERIOD);
    }
    return fail(job, scene, job->silences ? CHAIN_TIMEOUT : CHAIN_REFUSED);
}

static struct job_fate take_action(const struct job *job, const struct job_scene *scene,
                                   enum wire_verdict verdict)
{
    if (verdict == WIRE_ANSWERED) {
        display_write_acknowledged(scene->display, job->what.property, job->what.value, scene->now);
    } else if (verdict != WIRE_REFUSED) {
        display_write_in_doubt(scene->display, job->what.property, job->what.value, scene->now);
    }
    return job_ends(source_outcome_of(verdict));
}

struct job_fate adjusting_take(struct job *job, const struct job_scene *scene,
                               const struct work *work, const struct wire_outcome *outcome)
{
    if (work->frame.mode == SICP_READ) {
        bool checks = job->step == JOB_CHECK && work->property == job->what.property;
        return (checks ? take_check : take_watch)(job, scene, work, outcome);
    }
    return sicp_property_has_state(work->property) ? take_write(job, scene, work, outcome)
                                                   : take_action(job, scene, outcome->verdict);
}
