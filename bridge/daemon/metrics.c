#include "metrics.h"

#include "site/device.h"
#include "site/problem.h"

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

static void write_name_label(struct text *out, const struct device *device)
{
    struct device_name shown = device_name(device);
    text_append(out, "name=\"");
    for (const char *at = shown.text; *at; at++) {
        text_append(out, "%s%c", strchr("\"\\", *at) ? "\\" : "", *at);
    }
    text_append(out, "\"");
}

static void write_display_labels(struct text *out, const struct device *display)
{
    text_append(out, "chain=\"%s\",id=\"%03d\",", display->chain->config->name, display->id);
    write_name_label(out, display);
}

/* These return SICP_UNKNOWN for a display that is to have no sample. */
typedef int display_measure(const struct device *display);

static int value_of(const struct device *display, const struct sicp_property *property)
{
    return property ? chain_value(display->chain->engine, display->id, property) : SICP_UNKNOWN;
}

static int measure_up(const struct device *display)
{
    return device_is_online(display);
}

static int measure_power(const struct device *display)
{
    return value_of(display, sicp_model_power(device_model(display)));
}

static int measure_temperature(const struct device *display)
{
    return value_of(display, sicp_model_find(device_model(display), "temperature", NULL));
}

/* The signal is not read in standby, so the last reading says nothing then. */
static int measure_signal(const struct device *display)
{
    const struct sicp_property *signal = sicp_model_find(device_model(display), "signal", NULL);
    int value = value_of(display, signal);
    if (value == SICP_UNKNOWN || device_phase(display) != DISPLAY_PHASE_ON) {
        return SICP_UNKNOWN;
    }
    return value == sicp_options_find(&signal->options, "normal");
}

static void write_displays(struct text *out, const struct site *site, struct metric metric,
                           display_measure *measure)
{
    write_header(out, metric);
    FOR_EACH_DEVICE (device, site) {
        bool present = device->kind == DEVICE_DISPLAY && !device_is_gone(device);
        int value = present ? measure(device) : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN) {
            text_append(out, "sicp2mqtt_%s{", metric.name);
            write_display_labels(out, device);
            text_append(out, "} %d\n", value);
        }
    }
}

struct problem_samples {
    struct text *out;
    int count;
};

static void write_problem(void *context, const struct problem *problem)
{
    struct problem_samples *samples = context;
    const struct device *device = problem->device;
    samples->count++;
    text_append(samples->out, "sicp2mqtt_problem{kind=\"%s\",path=\"%s\"%s",
                problem_kind_name(problem->kind), problem_path(problem), device ? "," : "");
    if (device && device->kind == DEVICE_DISPLAY) {
        write_display_labels(samples->out, device);
    } else if (device) {
        write_name_label(samples->out, device);
    }
    text_append(samples->out, "} 1\n");
}

static void write_problems(struct text *out, const struct site *site)
{
    struct problem_samples samples = {out, 0};
    write_header(out, (struct metric){"problem", "gauge", "1 for each problem while it lasts."});
    problems_visit(site, write_problem, &samples);
    write_header(out, (struct metric){"problems", "gauge", "How many problems there are."});
    text_append(out, "sicp2mqtt_problems %d\n", samples.count);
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
    write_displays(out, site, (struct metric){"display_up", "gauge", "Whether it answers."},
                   measure_up);
    write_displays(out, site, (struct metric){"display_power", "gauge", "1 if on, 0 if off."},
                   measure_power);
    write_displays(
        out, site,
        (struct metric){"display_temperature_celsius", "gauge", "Its own sensor's reading."},
        measure_temperature);
    write_displays(
        out, site,
        (struct metric){"display_signal", "gauge", "1 if the signal is normal, 0 if not."},
        measure_signal);
    write_problems(out, site);
}
