#include "event_log.h"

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

static void on_event(void *context, const struct site_event *event)
{
    (void)context;
    switch (event->kind) {
    case SITE_NOTICE:
        log_write(event->notice->level, "%s: %s", event->path, event->notice->text);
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
    }
}

struct observer *event_log_new(struct site *site)
{
    return observer_new(site, "log", (struct observer_listener){.event = on_event});
}
