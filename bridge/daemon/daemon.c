#include "daemon/daemon.h"

#include "event_log.h"
#include "reloader.h"
#include "servers.h"
#include "storage/storage.h"
#include "supervisor/supervisor.h"
#include "util/clock.h"

#include <stdlib.h>

#define SUMMARY_PERIOD SECONDS(10) /* of the chains' statistics, and of the log's repeats */

/* The site is handed the time, and judges its problems, this often. */
#define TIME_PERIOD SECONDS(1)

/* The database normally loads in milliseconds. The lines do not wait longer than this for a slow
 * disk. */
#define LOAD_TIME MILLISECONDS(250)

struct daemon {
    struct config_versions *config_versions;
    struct site *site;
    struct ports *ports; /* NULL once it is stopping */
    struct session *session;
    struct storage *storage;
    struct reloader *reloader;
    struct supervisor *supervisor; /* NULL unless it runs as an app, and once it is stopping */
    char *page_url;
    struct watch *summary_timer;
    struct watch *time_timer;
};

/* ---- What the site asks ---- */

static void wake_lines(void *context)
{
    ports_wake(((const struct daemon *)context)->ports);
}

static void request_reload(void *context)
{
    reloader_request(((const struct daemon *)context)->reloader);
}

/* ---- What the HTTP servers ask ---- */

static const struct error stopping = {.code = FAULT_STOPPING, .text = "the bridge is stopping"};

static const char *broker_url(void *context)
{
    return session_broker_url(((const struct daemon *)context)->session);
}

static bool broker_is_healthy(void *context, struct error *fault)
{
    const struct daemon *daemon = context;
    const struct config *config = daemon->site->config;
    if (config->is_fallback) {
        return error_set_coded(fault, FAULT_CONFIG_NOT_LOADED,
                               "the configuration does not load, so no broker or port is in use; "
                               "mend it under Settings");
    }
    if (config->mqtt.supplied && !broker_url(context)) {
        if (!daemon->supervisor) {
            *fault = stopping;
            return false;
        }
        return error_set_coded(fault, FAULT_BROKER_NOT_SUPPLIED, "%s",
                               supervisor_fault(daemon->supervisor));
    }
    return session_is_healthy(daemon->session, fault);
}

static const struct error *port_fault(void *context, const struct site_chain *chain)
{
    const struct daemon *daemon = context;
    return daemon->ports ? ports_fault(daemon->ports, chain) : &stopping;
}

/* ---- What Supervisor tells ---- */

static bool lacks_broker(void *context)
{
    struct error ignored;
    return ((const struct daemon *)context)->site->config->mqtt.supplied &&
           !broker_is_healthy(context, &ignored);
}

static void on_supervisor_broker(void *context, const struct config_mqtt *offer)
{
    session_set_supervisor_broker(((const struct daemon *)context)->session, offer);
}

static void on_page_url(void *context, const char *url)
{
    struct daemon *daemon = context;
    daemon->site->page_url = daemon->page_url = memory_copy_string(url);
    session_announce_again(daemon->session);
}

/* ---- What recurs ---- */

static void on_summary_due(void *context)
{
    const struct daemon *daemon = context;
    site_sample(daemon->site, clock_now());
    log_summarize(clock_now());
    watch_after(daemon->summary_timer, SUMMARY_PERIOD);
}

static void update_site(struct daemon *daemon)
{
    struct error fault;
    site_set_date_time(daemon->site, clock_date_time(), clock_now());
    site_set_broker_fault(daemon->site, broker_is_healthy(daemon, &fault) ? NULL : &fault);
}

static void on_time_due(void *context)
{
    struct daemon *daemon = context;
    update_site(daemon);
    site_advance(daemon->site, clock_now());
    storage_advance(daemon->storage);
    watch_after(daemon->time_timer, TIME_PERIOD);
}

/* The delay lets a wall's put-backs share a write, and leaves the disk time before the blink. */
static void store_soon(void *context)
{
    watch_within(((const struct daemon *)context)->time_timer, MILLISECONDS(100));
}

/* ---- The whole ---- */

static void log_start(const struct config *config)
{
    const char *origin = config->path ? config->path : "flags and variables";
    if (config->mqtt.broker.url || config->mqtt.supplied) {
        log_write(LOG_INFO, "sicp2mqtt %s, configured by %s, publishing under %s/",
                  SICP2MQTT_VERSION, origin, config->mqtt.base_topic);
    } else {
        log_write(LOG_INFO, "sicp2mqtt %s, configured by %s, without a broker", SICP2MQTT_VERSION,
                  origin);
    }
}

static void put_displays_back(struct site *site, struct event_base *loop)
{
    usec_t limit = clock_now() + SITE_PUT_BACK_TIME;
    while (site_end_blinks(site) && clock_now() < limit) {
        loop_run_for(loop, MILLISECONDS(20));
    }
}

/* The broker has yet to be tried, so a stored problem with it must not end. */
static struct storage *load_storage(struct event_base *loop, struct site *site)
{
    static const struct error untried = {.code = FAULT_BROKER_CONNECTING};
    site_set_date_time(site, clock_date_time(), clock_now());
    site_set_broker_fault(site, &untried);
    struct storage *storage = storage_new(loop, site);
    storage_wait(storage, LOAD_TIME);
    return storage;
}

static void start(struct daemon *daemon, struct event_base *loop)
{
    const struct config *config = daemon->site->config;
    daemon->session = session_new(loop, daemon->site);
    if (config->supervisor.token) {
        daemon->supervisor = supervisor_new(
            loop, &config->supervisor,
            (struct supervisor_listener){daemon, lacks_broker, on_supervisor_broker, on_page_url});
    }
    daemon->ports = ports_new(loop, daemon->site);
    daemon->summary_timer = watch_timer(loop, on_summary_due, daemon);
    daemon->time_timer = watch_timer(loop, on_time_due, daemon);
    daemon->reloader =
        reloader_new(loop, &(struct reloader_parts){daemon->config_versions, daemon->site,
                                                    daemon->ports, daemon->session});
    site_set_host(daemon->site, (struct site_host){daemon, wake_lines, request_reload, store_soon});
    watch_after(daemon->summary_timer, SUMMARY_PERIOD);
    log_start(config);
    on_time_due(daemon);
}

static void stop_lines(struct daemon *daemon, struct event_base *loop)
{
    log_write(LOG_INFO, "stopping");
    put_displays_back(daemon->site, loop);
    update_site(daemon);
    site_stop(daemon->site);
    supervisor_free(daemon->supervisor);
    daemon->supervisor = NULL;
    site_set_host(daemon->site, (struct site_host){0});
    reloader_free(daemon->reloader);
    watch_free(&daemon->summary_timer);
    watch_free(&daemon->time_timer);
    ports_free(daemon->ports);
    daemon->ports = NULL;
}

bool daemon_run(struct config *config, struct error *error)
{
    loop_defer_stop();
    struct event_base *loop = loop_new();
    struct daemon daemon = {.config_versions = config_versions_new(config),
                            .site = site_new(config, clock_now())};
    struct observer *event_log = event_log_new(daemon.site);
    daemon.storage = load_storage(loop, daemon.site);
    struct web_host host = {.storage = daemon.storage,
                            .context = &daemon,
                            .site = daemon.site,
                            .broker_is_healthy = broker_is_healthy,
                            .port_fault = port_fault,
                            .broker_url = broker_url};
    struct servers *servers = servers_new(loop, &host, error);
    bool started = servers != NULL;
    if (started) {
        start(&daemon, loop);
        loop_run_until_stopped(loop);
        stop_lines(&daemon, loop);
    }
    storage_free(daemon.storage);
    if (started) {
        servers_free(servers);
        session_free(daemon.session);
    }
    observer_free(event_log);
    site_free(daemon.site);
    free(daemon.page_url);
    config_versions_free(daemon.config_versions);
    event_base_free(loop);
    return started;
}
