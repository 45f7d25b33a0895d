/* An unacknowledged write is soon repeated. An acknowledged one is repeated only much later: a
 * display that boots may say OFF all the while, and a repeat would hide which write it obeyed. */
#include "power_change.h"

#include "sicp/codec.h"

#include <string.h>

#define POLL_PERIOD MILLISECONDS(200)
#define QUICK_REPEAT SECONDS(2)
#define SLOW_REPEAT SECONDS(30)
#define LIMIT SECONDS(120)

/* A display may acknowledge the first ON and stay off. */
#define ACKNOWLEDGMENTS_TO_TRUST 2

struct change_run {
    struct power_change *change;
    struct exchanger *exchanger;
    struct power_monitor *monitor;
    enum change_direction direction;
    struct exchange_record write; /* with its latest answer */
    usec_t written_at;
    usec_t changed_at;
    usec_t shown_at; /* since when the answers show the target, or NEVER */
    bool lacked_values;
    int polls_since_write;
};

static void add_event(struct power_change *change, const struct exchange_record *record)
{
    if (record->answer.kind == ANSWER_UNASKED) {
        return;
    }
    if (change->event_count < COUNT_OF(change->events)) {
        change->events[change->event_count++] = *record;
    } else {
        change->events_dropped++;
    }
}

static void write_power(struct change_run *run)
{
    struct power_change *change = run->change;
    struct exchanger *exchanger = run->exchanger;
    enum wait_policy policy = change->writes ? WAIT_USUAL : WAIT_LONG;
    struct exchange_answer answer =
        exchange_once(exchanger, &run->write.request, exchanger->pause, policy);
    if (answer.kind == ANSWER_UNASKED) {
        return;
    }
    bool worth_listing = answer.kind == ANSWER_GIVEN || answer.kind != run->write.answer.kind;
    if (change->acknowledgments && !change->changed &&
        answer.asked_at - run->written_at >= SLOW_REPEAT) {
        change->repeated_at = answer.asked_at;
    }
    if (change->writes == change->refusals && answer.kind != ANSWER_REFUSED) {
        change->first_answer = answer;
    }
    if (change->writes++ == 0) {
        change->started_at = answer.asked_at;
    }
    change->refusals += answer.kind == ANSWER_REFUSED;
    change->acknowledgments += answer.kind == ANSWER_GIVEN;
    run->write.answer = answer;
    run->written_at = answer.asked_at;
    run->polls_since_write = 0;
    if (worth_listing) {
        add_event(change, &run->write);
    }
}

static bool shows_target(const struct change_run *run)
{
    int said = power_monitor_power(run->monitor);
    bool values = power_monitor_gets_values(run->monitor);
    if (run->change->target == SICP_OFF) {
        return said == SICP_OFF || (said == SICP_UNKNOWN && !values);
    }
    return said == SICP_ON ? values || !power_monitor_has_others(run->monitor)
                           : said == SICP_UNKNOWN && values && run->lacked_values;
}

static void poll_monitor(struct change_run *run, bool is_first)
{
    struct power_change *change = run->change;
    struct power_monitor *monitor = run->monitor;
    usec_t changed_at = NEVER;
    for (size_t i = 0; i < monitor->count; i++) {
        bool changed = power_monitor_check(monitor, run->exchanger, i);
        if (changed) {
            changed_at = usec_min(changed_at, monitor->items[i].answer.asked_at);
        }
        if (changed || (is_first && monitor->items[i].answer.asked_at > change->started_at)) {
            add_event(change, &monitor->items[i]);
        }
    }
    if (changed_at != NEVER) {
        change->obeyed_repeat |=
            !change->changed && !run->polls_since_write && change->repeated_at == run->written_at;
        change->changed = true;
        run->changed_at = changed_at;
    }
    run->polls_since_write++;
    run->lacked_values |= !power_monitor_gets_values(monitor);
    run->shown_at = shows_target(run) ? usec_min(run->shown_at, changed_at) : NEVER;
    change->passed_silent |= !shows_target(run) && !power_monitor_gets_replies(monitor);
}

/* Whether the display answers, but nothing in its answers tells on from off. */
static bool reads_hide_power(const struct change_run *run)
{
    return power_monitor_power(run->monitor) == SICP_UNKNOWN &&
           power_monitor_gets_values(run->monitor);
}

static enum proof proof_so_far(const struct change_run *run)
{
    const struct power_change *change = run->change;
    /* Without this, a display that boots would pass for off, and one that shuts down for on. */
    bool write_arrived = change->acknowledgments || (change->changed && change->writes &&
                                                     run->write.answer.kind != ANSWER_REFUSED);
    if (write_arrived && shows_target(run)) {
        return PROOF_SEEN;
    }
    return reads_hide_power(run) && change->acknowledgments >= ACKNOWLEDGMENTS_TO_TRUST
               ? PROOF_ACKNOWLEDGED
               : PROOF_NONE;
}

static bool is_write_due(const struct change_run *run)
{
    const struct power_change *change = run->change;
    usec_t wait = change->changed ? 2 * SLOW_REPEAT : SLOW_REPEAT;
    if (!change->acknowledgments || reads_hide_power(run) || exchange_is_stopping(run->exchanger)) {
        wait = QUICK_REPEAT;
    }
    return proof_so_far(run) == PROOF_NONE &&
           exchange_now(run->exchanger) - run->written_at >= wait;
}

static bool is_cancelled(const struct change_run *run)
{
    bool may_end = run->direction == CHANGE_AWAY ||
                   (run->direction == CHANGE_AWAY_UNSURE && run->change->changed);
    return exchange_is_abandoned(run->exchanger) ||
           (may_end && exchange_is_stopping(run->exchanger));
}

static bool is_over(const struct change_run *run)
{
    usec_t now = exchange_now(run->exchanger);
    usec_t settle = run->exchanger->options->settle;
    bool settled = now - usec_max(run->changed_at, run->written_at) >= settle ||
                   (run->direction == CHANGE_BACK && exchange_is_stopping(run->exchanger));
    return is_cancelled(run) || (settled && proof_so_far(run) != PROOF_NONE) ||
           now - run->change->started_at >= LIMIT + settle;
}

static void show_progress(const struct change_run *run)
{
    const struct power_change *change = run->change;
    const char *step = change->target == SICP_ON ? "switching it on" : "switching it off";
    int seconds = (int)((exchange_now(run->exchanger) - change->started_at) / SECONDS(1));
    exchange_progress(run->exchanger, step, "%d s, %s", seconds,
                      proof_so_far(run) == PROOF_NONE ? "waiting for a sign of that"
                                                      : "watching whether anything still changes");
}

static void conclude(const struct change_run *run)
{
    struct power_change *change = run->change;
    change->proof = proof_so_far(run);
    if (change->proof == PROOF_NONE && change->target == SICP_ON && change->changed &&
        power_monitor_power(run->monitor) == SICP_ON) {
        change->proof = PROOF_SAID;
    }
    change->cut_short = exchange_is_stopping(run->exchanger);
    if (change->proof == PROOF_SEEN && run->shown_at != NEVER) {
        usec_t from = change->obeyed_repeat ? change->repeated_at : change->first_answer.asked_at;
        change->took = usec_max(run->shown_at - from, 0);
    }
}

void power_change_run(struct power_change *change, struct exchanger *exchanger,
                      struct power_monitor *monitor, int target, enum change_direction direction)
{
    const struct examine_options *options = exchanger->options;
    const struct sicp_model *model =
        options->model ? options->model : options->library->unidentified;
    const struct sicp_property *power = sicp_model_power(model);
    usec_t now = exchange_now(exchanger);
    *change = (struct power_change){
        .target = target, .started_at = now, .repeated_at = NEVER, .took = NEVER};
    struct change_run run = {
        .change = change,
        .exchanger = exchanger,
        .monitor = monitor,
        .direction = direction,
        .write = {.property = power, .request = sicp_encode_write(options->id, power, target)},
        .written_at = now,
        .shown_at = NEVER,
        .lacked_values = !power_monitor_gets_values(monitor),
    };
    show_progress(&run);
    write_power(&run);
    poll_monitor(&run, true);
    while (!is_over(&run)) {
        show_progress(&run);
        exchange_wait(exchanger, exchange_now(exchanger) + POLL_PERIOD);
        if (is_write_due(&run) && !is_cancelled(&run)) {
            write_power(&run);
        }
        poll_monitor(&run, false);
    }
    conclude(&run);
}
