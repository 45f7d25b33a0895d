#include "daemon/daemon.h"

#include "link/line.h"
#include "mqtt/session.h"
#include "servers.h"
#include "site/reload.h"
#include "util/clock.h"

#define SUMMARY_PERIOD SECONDS(10) /* of the chains' statistics, and of the log's repeats */

/* Of local time, which jumps for summer time and when the host's clock is set. */
#define TIME_PERIOD SECONDS(2)

struct daemon {
    struct config *config;
    struct site *site;
    struct station {
        struct site_chain *chain;
        struct line *line;
    } stations[CONFIG_MAX_CHAINS];
    struct session *session;
    struct watch *summary_timer;
    struct watch *time_timer;
    struct watch *reload_timer;
};

static void on_port_changed(void *context)
{
    const struct station *station = context;
    const struct config_chain *config = station->chain->config;
    const char *fault = line_fault(station->line);
    if (fault) {
        log_write(LOG_WARNING, "%s: %s", config->name, fault);
    } else {
        /* In other words than at start, or the log would count it as a repeat. */
        log_write(LOG_INFO, "%s: opened %s%s", config->name, config->port,
                  station->chain->port_tried ? ", which is back" : "");
    }
    site_port_changed(station->chain);
}

static void wake_lines(void *context)
{
    const struct daemon *daemon = context;
    for (size_t i = 0; i < daemon->config->chain_count; i++) {
        line_wake(daemon->stations[i].line);
    }
}

static bool broker_is_well(void *context, struct error *fault)
{
    const struct daemon *daemon = context;
    return !daemon->session || session_is_well(daemon->session, fault);
}

static const char *port_fault(void *context, const struct site_chain *chain)
{
    const struct daemon *daemon = context;
    return line_fault(daemon->stations[chain - daemon->site->chains].line);
}

static void on_summary_due(void *context)
{
    const struct daemon *daemon = context;
    site_sample(daemon->site, clock_now());
    log_summarize(clock_now());
    watch_after(daemon->summary_timer, SUMMARY_PERIOD);
}

static void on_time_due(void *context)
{
    const struct daemon *daemon = context;
    site_tell_time(daemon->site, clock_time_of_day(), clock_now());
    wake_lines(context);
    watch_after(daemon->time_timer, TIME_PERIOD);
}

static bool syncs_clocks(const struct config *config)
{
    for (size_t i = 0; i < config->chain_count; i++) {
        if (config->chains[i].sync_clock) {
            return true;
        }
    }
    return false;
}

static void on_reload_due(void *context)
{
    const struct daemon *daemon = context;
    struct error error;
    struct config *config = config_load(&daemon->config->flags, CONFIG_WHOLE, &error);
    cJSON *before = config_describe(daemon->config);
    cJSON *after = config ? config_describe(config) : NULL;
    const char *changed[16];
    struct reload_verdict verdict = {.error = config ? NULL : error.text, .restart = changed};
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section, after) {
        if (!cJSON_Compare(section, cJSON_GetObjectItem(before, section->string), true)) {
            changed[verdict.restart_count++] = section->string;
        }
    }
    reload_answer(daemon->site, &verdict);
    cJSON_Delete(before);
    cJSON_Delete(after);
    config_free(config);
}

static void on_reload_asked(void *context)
{
    watch_within(((const struct daemon *)context)->reload_timer, 0);
}

static void run_lines(struct daemon *daemon, struct event_base *loop)
{
    const struct config *config = daemon->config;
    log_write(LOG_INFO, "sicp2mqtt %s, configured by %s, publishing under %s/", SICP2MQTT_VERSION,
              config->path ? config->path : "flags and variables", config->mqtt.base_topic);
    for (size_t i = 0; i < config->chain_count; i++) {
        struct station *station = &daemon->stations[i];
        station->chain = &daemon->site->chains[i];
        station->line =
            line_new(loop, config->chains[i].port, config->chains[i].settings.baud,
                     station->chain->engine, (struct line_listener){station, on_port_changed});
    }
    daemon->summary_timer = watch_timer(loop, on_summary_due, daemon);
    watch_after(daemon->summary_timer, SUMMARY_PERIOD);

    daemon->time_timer = watch_timer(loop, on_time_due, daemon);
    if (syncs_clocks(config)) {
        watch_after(daemon->time_timer, 0);
    }

    daemon->reload_timer = watch_timer(loop, on_reload_due, daemon);
    reload_set_host(daemon->site, on_reload_asked, daemon);

    loop_run_until_stopped(loop);

    log_write(LOG_INFO, "stopping");
    reload_set_host(daemon->site, NULL, NULL);
    watch_free(&daemon->reload_timer);
    watch_free(&daemon->summary_timer);
    watch_free(&daemon->time_timer);
    for (size_t i = 0; i < config->chain_count; i++) {
        line_free(daemon->stations[i].line);
    }
}

bool daemon_run(struct config *config, struct error *error)
{
    struct event_base *loop = loop_new();
    struct daemon daemon = {.config = config, .site = site_new(config, clock_now())};
    struct web_host host = {&daemon, daemon.site, broker_is_well, port_fault, wake_lines};
    struct servers *servers = servers_new(loop, &host, error);
    bool started = servers != NULL;
    if (started) {
        if (config->mqtt.broker.url) {
            daemon.session = session_new(loop, daemon.site, wake_lines, &daemon);
        }
        run_lines(&daemon, loop);
        servers_free(servers);
        if (daemon.session) {
            session_free(daemon.session);
        }
    }
    site_free(daemon.site);
    config_free(daemon.config);
    event_base_free(loop);
    return started;
}
