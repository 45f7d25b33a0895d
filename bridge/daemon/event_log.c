#include "event_log.h"

#include "site/topic.h"

/* Sliders supersede commands all the time. Other failures are a hint for whoever ignores results.
 */
static void log_failed_command(const struct site_event *event)
{
    const char *status = chain_outcome_name(event->command.outcome);
    if (event->command.outcome != CHAIN_SUPERSEDED) {
        log_write_kind(LOG_WARNING, status, "%s/%s/result: %s: %s", event->command.origin,
                       event->path, status, event->command.error);
    }
}

static void log_removed(const char *first, size_t count)
{
    char others[48] = " is";
    if (count > 1) {
        text_format(others, sizeof others, " and %zu more are", count - 1);
    }
    log_write(LOG_INFO,
              "%s%s no longer configured, and will show as offline until a message to %s/forget%s",
              first, others, first, count > 1 ? " and so on" : "");
}

/* The problem no_answer has lines of its own, so the chain's two notices about it are left out. */
static void log_notice(const struct site *site, const struct site_event *event)
{
    const struct notice *notice = event->notice;
    const struct device *display =
        notice->kind == NOTICE_ONLINE_AGAIN ? topic_find_device(site, event->path) : NULL;
    if (notice->kind != NOTICE_OFFLINE &&
        !(display && device_problem(display) == PROBLEM_NO_ANSWER)) {
        log_write(notice->level, "%s: %s", event->path, notice->text);
    }
}

/* A problem cannot flap, so these lines are never folded into a count of repeats. */
static void log_problem(const struct site_event *event)
{
    const struct problem *problem = event->problem;
    const char *kind = problem_kind_name(problem->kind);
    struct error line;
    if (event->kind == SITE_PROBLEM_ENDED) {
        error_set(&line, "%s: problem %s has ended", event->path, kind);
    } else if (problem->kind == PROBLEM_BROKER_DOWN) {
        /* The MQTT session has logged the cause already. */
        error_set(&line, "%s: the broker still does not work (problem %s)", event->path, kind);
    } else {
        const char *status = problem->kind == PROBLEM_NO_ANSWER ? "offline: " : "";
        error_set(&line, "%s: %s%s (problem %s)", event->path, status, problem->text, kind);
    }
    log_write_always(event->kind == SITE_PROBLEM_ENDED ? LOG_INFO : LOG_WARNING, line.text);
}

static void on_event(void *context, const struct site_event *event)
{
    switch (event->kind) {
    case SITE_NOTICE:
        log_notice(context, event);
        break;
    case SITE_PROBLEM_BEGAN:
    case SITE_PROBLEM_ENDED:
        log_problem(event);
        break;
    case SITE_PORT_OPENED:
        log_write(LOG_INFO, "%s: opened %s", event->path, event->port);
        break;
    case SITE_PORT_REOPENED:
        /* The words differ from those at start, or the log would count the line as a repeat. */
        log_write(LOG_INFO, "%s: opened %s, which is back", event->path, event->port);
        break;
    case SITE_PORT_FAULT:
        log_write(LOG_WARNING, "%s: %s", event->path, event->fault->text);
        break;
    case SITE_COMMAND_FAILED:
        log_failed_command(event);
        break;
    case SITE_REMOVED:
        log_removed(event->path, event->removed_count);
        break;
    case SITE_FORGOTTEN:
        log_write(LOG_INFO, "%s: forgotten", event->path);
        break;
    case SITE_CHANGE:
        break; /* changes are for the history, and would drown the log */
    }
}

struct observer *event_log_new(struct site *site)
{
    return observer_new(site, "log",
                        (struct observer_listener){.context = site, .event = on_event});
}
