#include "metrics.h"

#include "site/device.h"

#include <inttypes.h>
#include <string.h>

struct metric {
    const char *name;
    const char *type;
    const char *help;
};

static void write_header(struct text *out, struct metric metric)
{
    text_append(out, "# HELP sicp2mqtt_%s %s\n# TYPE sicp2mqtt_%s %s\n", metric.name, metric.help,
                metric.name, metric.type);
}

enum chain_metric {
    UP,
    EXCHANGES,
    TIMEOUTS,
    REFUSALS,
    NOISE,
    STRAYS,
    LINE_TIME,
    LINE_LOAD,
    QUEUE,
    CHAIN_METRIC_COUNT,
};

static const struct metric chain_metrics[CHAIN_METRIC_COUNT] = {
    [UP] = {"chain_up", "gauge", "Whether the port is open."},
    [EXCHANGES] = {"chain_exchanges_total", "counter", "Requests sent."},
    [TIMEOUTS] = {"chain_timeouts_total", "counter", "Requests to known displays left unanswered."},
    [REFUSALS] = {"chain_refusals_total", "counter", "Requests answered with ERROR."},
    [NOISE] = {"chain_noise_bytes_total", "counter", "Bytes received that were part of no frame."},
    [STRAYS] = {"chain_stray_replies_total", "counter", "Replies that were late or unasked for."},
    [LINE_TIME] = {"chain_line_busy_seconds_total", "counter", "Time with a frame on the wire."},
    [LINE_LOAD] = {"chain_line_load_ratio", "gauge",
                   "Share of the last 10 s that the line was busy."},
    [QUEUE] = {"chain_queue_length", "gauge", "Writes and reads waiting for the line."},
};

static double measure_chain(const struct site_chain *chain, enum chain_metric metric)
{
    struct chain_stats stats = chain_stats(chain->engine);
    const double values[CHAIN_METRIC_COUNT] = {
        [UP] = chain_port_is_open(chain->engine),
        [EXCHANGES] = (double)stats.exchanges,
        [TIMEOUTS] = (double)stats.timeouts,
        [REFUSALS] = (double)stats.refusals,
        [NOISE] = (double)stats.noise,
        [LINE_TIME] = usec_to_seconds(stats.line_time),
        [STRAYS] = (double)stats.strays,
        [LINE_LOAD] = chain->line_load / 100,
        [QUEUE] = (double)stats.queued,
    };
    return values[metric];
}

static void write_chain_sample(struct text *out, const char *name, const struct site_chain *chain,
                               double value)
{
    text_append(out, "sicp2mqtt_%s{chain=\"%s\"} %.15g\n", name, chain->config->name, value);
}

static void write_chains(struct text *out, const struct site *site)
{
    const struct site_chain *end = site->chains + site->config->chain_count;
    for (enum chain_metric metric = 0; metric < CHAIN_METRIC_COUNT; metric++) {
        write_header(out, chain_metrics[metric]);
        for (const struct site_chain *chain = site->chains; chain < end; chain++) {
            write_chain_sample(out, chain_metrics[metric].name, chain,
                               measure_chain(chain, metric));
        }
    }
    write_header(out, (struct metric){"chain_reply_seconds", "summary",
                                      "From the end of a request to the end of its reply."});
    for (const struct site_chain *chain = site->chains; chain < end; chain++) {
        struct chain_stats stats = chain_stats(chain->engine);
        write_chain_sample(out, "chain_reply_seconds_sum", chain,
                           usec_to_seconds(stats.reply_time));
        write_chain_sample(out, "chain_reply_seconds_count", chain, (double)stats.replies);
    }
}

static void write_display_sample(struct text *out, const char *name, const struct device *display,
                                 int value)
{
    struct device_name shown = device_name(display);
    text_append(out, "sicp2mqtt_%s{chain=\"%s\",id=\"%03d\",name=\"", name,
                display->chain->config->name, display->id);
    for (const char *at = shown.text; *at; at++) {
        text_append(out, "%s%c", strchr("\"\\", *at) ? "\\" : "", *at);
    }
    text_append(out, "\"} %d\n", value);
}

/* Without `property_name`, whether it is online. A value that is not known has no sample. */
static int measure_display(const struct device *display, const char *property_name)
{
    if (!property_name) {
        return device_is_online(display);
    }
    const struct sicp_property *property =
        sicp_model_find(device_model(display), property_name, NULL);
    return property ? chain_value(display->chain->engine, display->id, property) : SICP_UNKNOWN;
}

static void write_displays(struct text *out, const struct site *site, struct metric metric,
                           const char *property_name)
{
    write_header(out, metric);
    FOR_EACH_DEVICE (device, site) {
        bool present = device->kind == DEVICE_DISPLAY && !device_is_gone(device);
        int value = present ? measure_display(device, property_name) : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN) {
            write_display_sample(out, metric.name, device, value);
        }
    }
}

void metrics_write(struct text *out, const struct site *site, bool broker_up)
{
    write_header(out, (struct metric){"build_info", "gauge", "The version, as a label."});
    text_append(out, "sicp2mqtt_build_info{version=\"%s\"} 1\n", SICP2MQTT_VERSION);
    write_header(out,
                 (struct metric){"broker_up", "gauge", "Whether messages get through the broker."});
    text_append(out, "sicp2mqtt_broker_up %d\n", broker_up);
    write_header(out, (struct metric){"log_lost_lines_total", "counter",
                                      "Log lines that could not be written."});
    text_append(out, "sicp2mqtt_log_lost_lines_total %" PRIu64 "\n", log_lost_lines());
    write_chains(out, site);
    write_displays(out, site, (struct metric){"display_up", "gauge", "Whether it answers."}, NULL);
    write_displays(out, site, (struct metric){"display_power", "gauge", "1 if on, 0 if off."},
                   "power");
    write_displays(
        out, site,
        (struct metric){"display_temperature_celsius", "gauge", "Its own sensor's reading."},
        "temperature");
}
