#include "reloader.h"

#include "site/reload.h"
#include "util/clock.h"

#include <signal.h>
#include <stdlib.h>

/* An outcome is always logged, unless it repeats within this time: then the log's limits apply. */
#define MIN_REPEAT_INTERVAL SECONDS(1)

struct reloader {
    struct reloader_parts parts;
    struct watch *signal;
    struct watch *timer;
    usec_t logged_at;
    uint64_t logged_hash;
};

/* ---- Reporting the outcome ---- */

static void log_outcome(struct reloader *reloader, enum log_level level, const char *message)
{
    uint64_t hash = text_hash(message);
    if (hash == reloader->logged_hash && clock_now() - reloader->logged_at < MIN_REPEAT_INTERVAL) {
        log_write(level, "%s", message);
    } else {
        log_write_always(level, message);
    }
    reloader->logged_hash = hash;
    reloader->logged_at = clock_now();
}

static void report_failure(struct reloader *reloader, const struct error *error)
{
    struct site *site = reloader->parts.site;
    struct text message = {0};
    text_append(&message, "not reloaded, so nothing has changed: %s", error->text);
    log_outcome(reloader, LOG_ERROR, message.data);
    free(message.data);
    reload_answer(site, &(struct reload_result){.error = error->text, .line = error->line});
}

static void report_success(struct reloader *reloader, const struct config_postponed *postponed)
{
    struct site *site = reloader->parts.site;
    struct text message = {0};
    text_append(&message, "reloaded %s",
                site->config->path ? site->config->path : "the configuration, which has no file");
    for (size_t i = 0; i < postponed->count; i++) {
        text_append(&message, "%s%s", i ? ", " : "; restart the bridge to apply ",
                    postponed->keys[i]);
    }
    log_outcome(reloader, postponed->count ? LOG_WARNING : LOG_INFO, message.data);
    free(message.data);
    reload_answer(site, &(struct reload_result){.restart = postponed->keys,
                                                .restart_count = postponed->count});
}

/* ---- Reloading ---- */

static struct config *load(const struct config *running, struct error *error)
{
    struct config *next = config_reload(&running->flags, error);
    /* With web.listen, a missing file loads as empty, which would remove every display. */
    if (next && running->text && !next->text) {
        config_free(next);
        error_set(error, "%s no longer exists; put it back", running->path);
        return NULL;
    }
    for (const struct config_note *note = next ? next->notes : NULL; note; note = note->next) {
        log_write(note->level, "%s", note->text);
    }
    return next;
}

/* Nothing here can fail: an unavailable port or broker is tried again, as at start. */
static void apply(const struct reloader_parts *parts, struct config *next)
{
    config_versions_add(parts->config_versions, next);
    session_before_reload(parts->session, next);
    ports_before_reload(parts->ports, next);
    site_reconfigure(parts->site, next, clock_now());
    ports_after_reload(parts->ports);
    session_after_reload(parts->session);
    config_versions_prune(parts->config_versions);
    site_set_date_time(parts->site, clock_date_time(), clock_now());
}

static void reload(void *context)
{
    struct reloader *reloader = context;
    const struct config *running = reloader->parts.site->config;
    struct error error;
    struct config *next = load(running, &error);
    if (!next) {
        report_failure(reloader, &error);
        return;
    }
    struct config_postponed postponed = config_postpone(next, running);
    apply(&reloader->parts, next);
    report_success(reloader, &postponed);
}

void reloader_request(const struct reloader *reloader)
{
    watch_within(reloader->timer, 0);
}

static void on_signal(void *context)
{
    reloader_request(context);
}

struct reloader *reloader_new(struct event_base *loop, const struct reloader_parts *parts)
{
    struct reloader *reloader = memory_new(sizeof *reloader);
    *reloader = (struct reloader){.parts = *parts,
                                  .signal = watch_signal(loop, SIGHUP, on_signal, reloader),
                                  .timer = watch_timer(loop, reload, reloader)};
    return reloader;
}

void reloader_free(struct reloader *reloader)
{
    watch_free(&reloader->signal);
    watch_free(&reloader->timer);
    free(reloader);
}
