#include "job.h"

#include "sicp/codec.h"
#include "util/text.h"

/* A setting may have to wait for a cool-down, a boot, and a boot that had to be repeated. */
#define WARM_UPS_UNTIL_EXPIRY 3
#define EXPIRY_MARGIN SECONDS(5)

bool job_is_power(const struct job *job)
{
    return sicp_property_is_power(job->write.property);
}

bool job_switches(const struct job *job, int value)
{
    return job && job_is_power(job) && job->write.value == value;
}

struct job_result job_continue(struct job *job, enum job_step step, usec_t at)
{
    job->step = step;
    job->step_at = at;
    return (struct job_result){.over = false};
}

struct job_result job_finish(enum chain_outcome outcome)
{
    return (struct job_result){.over = true, .outcome = outcome};
}

struct job_result job_fail(enum chain_outcome outcome, const char *format, ...)
{
    struct job_result result = job_finish(outcome);
    va_list arguments;
    va_start(arguments, format);
    text_format_list(result.explanation.text, sizeof result.explanation.text, format, arguments);
    va_end(arguments);
    return result;
}

void job_reset_tries(struct job *job)
{
    job->exchanges = job->sends = job->answers = job->echoes = job->checks = job->silences = 0;
    job->has_moved = false;
    job->write_only = !job->write.property->read;
    job->before = job->reported = SICP_UNKNOWN;
    job->failure = CHAIN_TIMEOUT;
}

void job_count(struct job *job, const struct work *work, const struct wire_outcome *outcome)
{
    bool wrote = work->frame.mode == SICP_WRITE;
    job->exchanges++;
    job->sends += wrote;
    job->answers += wrote && outcome->kind == WIRE_ANSWERED;
    job->checks = wrote ? 0 : job->checks + 1;
    job->silences = wire_has_reply(outcome) ? 0 : job->silences + 1;
}

usec_t job_expires_at(const struct job *job, const struct chain_settings *settings)
{
    return job->waiting_since + WARM_UPS_UNTIL_EXPIRY * settings->warm_up + EXPIRY_MARGIN;
}

struct work job_plan_write(const struct job *job, struct task *task, struct display *display,
                           usec_t now)
{
    const struct sicp_property *property = job->write.property;
    /* A broadcast may be followed by a hundred silences, and a boot by dozens. */
    bool sparing = job->power.follows_broadcast || job->sends >= JOB_MAX_SENDS;
    return (struct work){
        .task = task,
        .display = display,
        .frame = sicp_encode_write(display_id(display), property, job_value_now(job, now)),
        .property = property,
        .wait_policy = sparing ? task_wait_policy_after(job->silences) : WIRE_WAIT_FULLY,
        .preemptible = sparing};
}

struct work job_plan_read(const struct job *job, struct task *task, struct display *display,
                          const struct sicp_property *property)
{
    return task_plan_read(task, display, property, task_wait_policy_after(job->silences));
}

int job_value_now(const struct job *job, usec_t now)
{
    return job->write.property->type == SICP_CLOCK
               ? sicp_time_after(job->write.value, now - job->submitted)
               : job->write.value;
}
