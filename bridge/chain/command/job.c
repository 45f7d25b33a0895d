#include "job.h"

#include "sicp/codec.h"
#include "util/text.h"

/* A setting may have to sit out a cool-down, a start, and a start that had to be repeated. */
#define WARM_UPS_OF_PATIENCE 3
#define LEAST_PATIENCE SECONDS(5)

bool job_is_power(const struct job *job)
{
    return sicp_property_is_power(job->what.property);
}

bool job_switches(const struct job *job, int value)
{
    return job && job_is_power(job) && job->what.value == value;
}

struct job_fate job_goes_on(struct job *job, enum job_step step, usec_t at)
{
    job->step = step;
    job->step_at = at;
    return (struct job_fate){.over = false};
}

struct job_fate job_ends(enum chain_outcome outcome)
{
    return (struct job_fate){.over = true, .outcome = outcome};
}

struct job_fate job_fails(enum chain_outcome outcome, const char *format, ...)
{
    struct job_fate fate = job_ends(outcome);
    va_list arguments;
    va_start(arguments, format);
    text_format_list(fate.explanation.text, sizeof fate.explanation.text, format, arguments);
    va_end(arguments);
    return fate;
}

void job_count(struct job *job, const struct work *work, const struct wire_outcome *outcome)
{
    bool wrote = work->frame.mode == SICP_WRITE;
    job->exchanges++;
    job->sends += wrote;
    job->answers += wrote && outcome->verdict == WIRE_ANSWERED;
    job->checks = wrote ? 0 : job->checks + 1;
    job->silences = wire_has_reply(outcome) ? 0 : job->silences + 1;
}

usec_t job_expires_at(const struct job *job, const struct chain_settings *settings)
{
    return job->patient_since + WARM_UPS_OF_PATIENCE * settings->warm_up + LEAST_PATIENCE;
}

struct work job_plan_write(const struct job *job, struct source *source, struct display *display,
                           usec_t now)
{
    const struct sicp_property *property = job->what.property;
    /* A broadcast may be followed by a hundred silences, and a boot by dozens. */
    bool sparing = job->switching.follows_broadcast || job->sends >= JOB_MAX_SENDS;
    return (struct work){
        .source = source,
        .display = display,
        .frame = sicp_encode_write(display_id(display), property, job_value_now(job, now)),
        .property = property,
        .patience = sparing ? source_patience_after(job->silences) : WIRE_WAIT_FULLY,
        .yields = sparing};
}

struct work job_plan_read(const struct job *job, struct source *source, struct display *display,
                          const struct sicp_property *property)
{
    return source_plan_read(source, display, property, source_patience_after(job->silences));
}

int job_value_now(const struct job *job, usec_t now)
{
    return job->what.property->type == SICP_CLOCK
               ? sicp_time_after(job->what.value, now - job->submitted)
               : job->what.value;
}
