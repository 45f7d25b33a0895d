#include "site_rig.h"

#include "site/command.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/restore.h"
#include "site/topic.h"

#define START SECONDS(1000)
#define NOON SECONDS(1798110000)

struct site_rig site_rig;

static void trace(const char *what, const char *detail)
{
    if (getenv("TRACE")) {
        print_message("%.3f %s %s\n", usec_to_seconds(site_rig.now), what, detail);
    }
}

static void append_value(const char *before, const cJSON *value)
{
    char *json = cJSON_PrintUnformatted(value);
    text_append(&site_rig.changes, "%s%s", before,
                cJSON_IsString(value) ? value->valuestring : json);
    free(json);
}

static void on_event(void *context, const struct site_event *event)
{
    (void)context;
    if (event->kind == SITE_NOTICE) {
        trace(event->path, event->notice->text);
    } else if (event->kind == SITE_CHANGE) {
        text_append(&site_rig.changes, "%s %s", event->path, event->change->what);
        append_value(" ", event->change->from);
        append_value(">", event->change->to);
        text_append(&site_rig.changes, " %s;", event->change->cause);
    } else if (event->kind == SITE_PROBLEM_BEGAN || event->kind == SITE_PROBLEM_ENDED) {
        text_append(&site_rig.events, "%c%s %s;", event->kind == SITE_PROBLEM_BEGAN ? '+' : '-',
                    problem_kind_name(event->problem->kind), event->path);
    }
}

static void on_result(void *context, const struct observer_result *result)
{
    (void)context;
    site_rig.open_commands--;
    site_rig.outcome = result->outcome;
    text_format(site_rig.result, sizeof site_rig.result, "%s",
                result->payload ? result->payload : "");
}

static struct config *parse(void)
{
    struct error error;
    struct config *config =
        config_parse("test", site_rig.config, strlen(site_rig.config), CONFIG_WHOLE, &error);
    if (!config) {
        fail_msg("%s", error.text);
    }
    return config;
}

static void write_config(const char *keys, const char *rest)
{
    text_format(site_rig.config, sizeof site_rig.config,
                "mqtt: {url: localhost}\nchains: [{name: a, port: /a, %s}]\n%s", keys, rest);
}

usec_t site_rig_date(void)
{
    return NOON + site_rig.now - START + site_rig.clock_shift;
}

static void tick(void)
{
    site_set_date_time(site_rig.site, (struct date_time){site_rig_date(), 3600}, site_rig.now);
    site_advance(site_rig.site, site_rig.now);
    site_rig.tick_at = site_rig.now + SECONDS(1);
    if (site_rig.after_tick) {
        site_rig.after_tick();
    }
}

static void store_soon(void *context)
{
    (void)context;
    site_rig.tick_at = usec_min(site_rig.tick_at, site_rig.now + MILLISECONDS(100));
}

void site_rig_make_site(void)
{
    uint8_t lost[256];
    sim_chain_pop(site_rig.sim, site_rig.now, lost, sizeof lost);
    struct config *config = parse();
    site_rig.versions = config_versions_new(config);
    site_rig.site = site_new(config, site_rig.now);
    site_rig.observer = observer_new(
        site_rig.site, "test", (struct observer_listener){.result = on_result, .event = on_event});
    site_set_host(site_rig.site, (struct site_host){.store_soon = store_soon});
    site_rig.open_commands = 0;
    tick();
}

void site_rig_free_site(void)
{
    observer_free(site_rig.observer);
    site_free(site_rig.site);
    config_versions_free(site_rig.versions);
}

void site_rig_start(const char *cable, const char *keys, const char *rest)
{
    struct error error;
    site_rig = (struct site_rig){.now = START, .sim = sim_chain_new(9600, 1)};
    assert_true(sim_chain_add(site_rig.sim, cable, rig_library(), &error));
    write_config(keys, rest);
    site_rig_forget();
    site_rig_make_site();
    site_rig_set_port(true);
}

int site_rig_stop(void **unused __attribute__((unused)))
{
    site_rig_free_site();
    free(site_rig.sim);
    free(site_rig.events.data);
    free(site_rig.changes.data);
    free(site_rig.sent.data);
    return 0;
}

void site_rig_reload(const char *keys, const char *rest)
{
    write_config(keys, rest);
    struct config *config = parse();
    config_versions_add(site_rig.versions, config);
    site_reconfigure(site_rig.site, config, site_rig.now);
    config_versions_prune(site_rig.versions);
}

void site_rig_restart(bool restore)
{
    trace("restart", "");
    cJSON *states = cJSON_CreateObject();
    FOR_EACH_DEVICE (device, site_rig.site) {
        if (restore && device_model(device)) {
            cJSON_AddItemToObject(states, device->path, payload_state(device, false));
        }
    }
    site_rig_free_site();
    site_rig.now += SECONDS(1);
    site_rig_make_site();
    /* The read-back asks for the groups first. */
    for (int pass = 0; pass < 2; pass++) {
        const cJSON *state = NULL;
        cJSON_ArrayForEach (state, states) {
            struct device *device = restore_device(site_rig.site, state->string);
            if ((device->kind == DEVICE_GROUP) == (pass == 0)) {
                restore_state(device, NULL, state, 0);
            }
        }
    }
    cJSON_Delete(states);
}

void site_rig_run(usec_t duration)
{
    usec_t end = site_rig.now + duration;
    while (site_rig.now < end) {
        struct chain *chain = site_rig.site->chains[0].engine;
        uint8_t bytes[256];
        size_t count = sim_chain_pop(site_rig.sim, site_rig.now, bytes, sizeof bytes);
        if (count && chain_port_is_open(chain)) {
            chain_receive(chain, bytes, count, site_rig.now);
        }
        if (site_rig.now >= site_rig.tick_at) {
            tick();
        }
        if (chain_advance(chain, site_rig.now, bytes)) {
            sim_chain_receive(site_rig.sim, bytes, SICP_FRAME_SIZE, site_rig.now);
            text_append(&site_rig.sent, "%.*s ", SICP_BODY_SIZE, (const char *)bytes + 1);
        }
        /* An adapter hands bytes over in batches, which also makes hours pass quickly. */
        usec_t byte_at = sim_chain_deadline(site_rig.sim);
        usec_t next =
            usec_min(chain_deadline(chain), byte_at == NEVER ? NEVER : byte_at + MILLISECONDS(6));
        site_rig.now = usec_max(usec_min(next, usec_min(site_rig.tick_at, end)), site_rig.now + 1);
    }
}

void site_rig_forget(void)
{
    site_rig.events.length = site_rig.changes.length = site_rig.sent.length = 0;
    text_append(&site_rig.changes, "%s", "");
    text_append(&site_rig.events, "%s", "");
    text_append(&site_rig.sent, "%s", "");
}

void site_rig_sim_list(struct sim_chain *sim, const char *name, const char *format,
                       va_list arguments)
{
    char line[128];
    struct error answer;
    text_format_list(line, sizeof line, format, arguments);
    trace(name, line);
    if (!sim_control(sim, rig_library(), line, site_rig.now, &answer)) {
        fail_msg("%s: %s", line, answer.text);
    }
}

void site_rig_sim(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    site_rig_sim_list(site_rig.sim, "simulator", format, arguments);
    va_end(arguments);
}

void site_rig_set_port(bool open)
{
    static const struct error fault = {.code = FAULT_PORT_LOST, .text = "lost /a"};
    struct site_chain *chain = &site_rig.site->chains[0];
    if (open) {
        chain_port_opened(chain->engine, site_rig.now);
    } else {
        chain_port_closed(chain->engine);
    }
    site_port_changed(chain, open ? NULL : &fault, site_rig.now);
}

void site_rig_send(const char *topic, const char *payload)
{
    trace(topic, payload);
    site_rig.open_commands++;
    command_execute(site_rig.observer, &(struct command_message){.topic = topic,
                                                                 .payload = payload,
                                                                 .length = strlen(payload),
                                                                 .cause = site_rig.cause,
                                                                 .now = site_rig.now});
}

enum chain_outcome site_rig_command(const char *topic, const char *payload)
{
    site_rig_send(topic, payload);
    site_rig_until(!site_rig.open_commands, SECONDS(120));
    return site_rig.outcome;
}

static const char *keep(cJSON *document, const cJSON *part)
{
    static char kept[65536];
    char *text = part ? cJSON_PrintUnformatted(part) : memory_copy_string("absent");
    text_format(kept, sizeof kept, "%s", part && cJSON_IsString(part) ? part->valuestring : text);
    free(text);
    cJSON_Delete(document);
    return kept;
}

const char *site_rig_state(const char *path, const char *key)
{
    cJSON *state = topic_payload(topic_find_device(site_rig.site, path), TOPIC_STATE);
    return keep(state, cJSON_GetObjectItemCaseSensitive(state, key));
}

bool site_rig_has(const char *path, const char *problem)
{
    return strcmp(site_rig_state(path, "problem"), problem) == 0;
}

const char *site_rig_problems(void)
{
    cJSON *list = payload_problems(site_rig.site);
    return keep(list, list);
}
