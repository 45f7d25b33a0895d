#include "fake_broker.h"

#include "mqtt/driver.h"
#include "site/config_versions.h"

#include <fnmatch.h>

#define LOG_MARK "---- a test begins"

/* A retained message, or a subscription. */
struct stored {
    struct stored *next;
    const char *url;
    const char *topic;
    const char *payload; /* "" once the message is cleared, or the subscription ended */
};

struct fake_broker fake;

static struct fake_state {
    struct arena arena;
    struct config_versions *versions;
    struct sim_chain *sim;
    usec_t wake_at;
    uint64_t starts;

    const char *url;
    const char *will_topic;
    bool connected;
    struct stored *retained;
    struct stored *subscriptions;
    struct packet *on_the_way; /* in the order of arrival */
    struct packet *history;    /* the newest first */
} state;

/* ---- The network ---- */

static bool is_like(const struct packet *packet, unsigned kinds, const char *topic)
{
    return (packet->kind & kinds) && (!topic || fnmatch(topic, packet->topic, 0) == 0);
}

static const char *keep(const char *string)
{
    return arena_copy_string(&state.arena, string ? string : "");
}

static struct packet *record(struct packet model)
{
    struct packet *packet = arena_new(&state.arena, 1, sizeof *packet);
    *packet = model;
    packet->topic = keep(model.topic);
    packet->payload = keep(model.payload);
    packet->sent_at = fake.now;
    packet->arrives_at = fake.now + LATENCY;
    packet->earlier = state.history;
    state.history = packet;
    return packet;
}

static bool rule_applies(const struct packet *packet)
{
    struct packet_rule *rule = &fake.rule;
    if (!is_like(packet, rule->kinds, rule->topic) ||
        (rule->first_only && fake_count(packet->kind, packet->topic) > 1) ||
        (rule->above && strlen(packet->payload) <= rule->above)) {
        return false;
    }
    if (rule->times && --rule->times == 0) {
        rule->kinds = 0;
    }
    return true;
}

static void enqueue(struct packet *packet)
{
    struct packet **place = &state.on_the_way;
    while (*place && (*place)->arrives_at <= packet->arrives_at) {
        place = &(*place)->next;
    }
    packet->next = *place;
    *place = packet;
}

static void transmit(struct packet model)
{
    struct packet *packet = record(model);
    if (packet->kind & TO_BROKER) {
        packet->arrives_at = usec_max(packet->arrives_at, fake.stalled_until);
    }
    if (rule_applies(packet)) {
        if (fake.rule.action == DROP) {
            return;
        }
        packet->arrives_at += fake.rule.delay;
        packet->refused = fake.rule.action != DELAY;
    }
    enqueue(packet);
}

/* ---- The broker ---- */

static bool filter_matches(const char *filter, const char *topic)
{
    while (*filter && *filter != '#') {
        if (*filter == '+') {
            topic += strcspn(topic, "/");
            filter++;
        } else if (*filter++ == *topic) {
            topic++;
        } else {
            return !*topic && strcmp(filter, "#") == 0;
        }
    }
    return *filter == '#' || !*topic;
}

static struct stored *find(struct stored **list, const char *topic)
{
    while (*list && !(text_equals((*list)->topic, topic) && text_equals((*list)->url, state.url))) {
        list = &(*list)->next;
    }
    if (!*list) {
        *list = arena_new(&state.arena, 1, sizeof **list);
        **list = (struct stored){NULL, state.url, keep(topic), ""};
    }
    return *list;
}

void fake_publish(const char *topic, const char *payload, bool retain)
{
    if (retain) {
        find(&state.retained, topic)->payload = keep(payload);
    }
    for (const struct stored *each = state.subscriptions; each; each = each->next) {
        if (*each->payload && filter_matches(each->topic, topic)) {
            transmit((struct packet){.kind = MESSAGE, .topic = topic, .payload = payload});
            break;
        }
    }
}

static void on_subscribe(const struct packet *packet)
{
    find(&state.subscriptions, packet->topic)->payload = "subscribed";
    transmit((struct packet){.kind = SUBACK, .topic = packet->topic, .mark = packet->mark});
    for (const struct stored *each = state.retained; each; each = each->next) {
        if (*each->payload && text_equals(each->url, state.url) &&
            filter_matches(packet->topic, each->topic)) {
            transmit(
                (struct packet){.kind = RETAINED, .topic = each->topic, .payload = each->payload});
        }
    }
}

static void end_connection(bool with_will)
{
    state.on_the_way = NULL;
    state.subscriptions = NULL;
    if (state.connected && with_will) {
        fake_publish(state.will_topic, "offline", true);
    }
    state.connected = false;
}

void fake_close_connection(void)
{
    end_connection(true);
    transmit((struct packet){.kind = CLOSED});
}

static void arrive_at_broker(const struct packet *packet)
{
    if (packet->refused) {
        fake_close_connection();
    } else if (packet->kind == CONNECT) {
        transmit((struct packet){.kind = CONNACK, .topic = packet->topic});
    } else if (packet->kind == PUBLISH) {
        fake_publish(packet->topic, packet->payload, packet->retain);
    } else if (packet->kind == SUBSCRIBE) {
        on_subscribe(packet);
    } else {
        find(&state.subscriptions, packet->topic)->payload = "";
        transmit((struct packet){.kind = UNSUBACK, .topic = packet->topic, .mark = packet->mark});
    }
}

/* ---- The driver ---- */

static void arrive_at_bridge(const struct packet *packet)
{
    struct mqtt_event event = {.kind = MQTT_MESSAGE,
                               .mark = packet->mark,
                               .retained = packet->kind == RETAINED,
                               .topic = packet->topic,
                               .payload = packet->payload,
                               .length = strlen(packet->payload)};
    if (packet->kind == CONNACK && packet->refused) {
        event =
            (struct mqtt_event){.kind = MQTT_REFUSED, .code = FAULT_BROKER_LOGIN, .topic = "no"};
    } else if (packet->kind == CONNACK) {
        state.connected = true;
        event.kind = MQTT_CONNECTED;
    } else if (packet->kind == SUBACK) {
        event.kind = packet->refused ? MQTT_DENIED : MQTT_SUBSCRIBED;
    } else if (packet->kind == UNSUBACK) {
        event.kind = MQTT_UNSUBSCRIBED;
    } else if (packet->kind == CLOSED) {
        event.kind = MQTT_LOST;
    }
    session_receive(fake.session, &event);
}

static usec_t now(void)
{
    return fake.now;
}

static void wake_at(usec_t time)
{
    state.wake_at = time;
}

static void dial(const struct config_mqtt *config, const char *will_topic)
{
    assert_false(state.connected || state.on_the_way);
    state.url = keep(config->broker.url);
    state.will_topic = keep(will_topic);
    transmit((struct packet){.kind = CONNECT, .topic = state.url});
}

/* A dial that is under way goes on, as it may in connect/. Only one that hangs is cut short. */
static void cancel_dial(void)
{
    if (!state.on_the_way) {
        enqueue(record((struct packet){.kind = CONNACK, .refused = true}));
    }
}

static void send_if_connected(struct packet packet)
{
    if (state.connected) {
        transmit(packet);
    }
}

static void publish(const char *topic, const char *payload, bool retain)
{
    send_if_connected(
        (struct packet){.kind = PUBLISH, .topic = topic, .payload = payload, .retain = retain});
}

static void subscribe(const char *filter, uint32_t mark)
{
    send_if_connected((struct packet){.kind = SUBSCRIBE, .topic = filter, .mark = mark});
}

static void unsubscribe(const char *filter, uint32_t mark)
{
    send_if_connected((struct packet){.kind = UNSUBSCRIBE, .topic = filter, .mark = mark});
}

static void hang_up(void)
{
    record((struct packet){.kind = HANG_UP});
    end_connection(true);
}

static void disconnect(void)
{
    record((struct packet){.kind = DISCONNECT});
    end_connection(false);
}

/* Does one thing that is due, or else moves the time on to the next. */
void fake_step(usec_t limit)
{
    struct chain *chain = fake.site->chains[0].engine;
    struct packet *packet = state.on_the_way;
    uint8_t bytes[256];
    size_t count = sim_chain_pop(state.sim, fake.now, bytes, sizeof bytes);
    if (count && chain_port_is_open(chain)) {
        chain_receive(chain, bytes, count, fake.now);
    }
    if (chain_advance(chain, fake.now, bytes)) {
        sim_chain_receive(state.sim, bytes, SICP_FRAME_SIZE, fake.now);
    }
    if (packet && packet->arrives_at <= fake.now) {
        state.on_the_way = packet->next;
        if (packet->kind & (CONNECT | TO_BROKER)) {
            arrive_at_broker(packet);
        } else {
            arrive_at_bridge(packet);
        }
    } else if (state.wake_at <= fake.now) {
        state.wake_at = NEVER;
        session_advance(fake.session);
    } else {
        usec_t line = usec_min(chain_deadline(chain), sim_chain_deadline(state.sim));
        usec_t broker = usec_min(state.wake_at, packet ? packet->arrives_at : NEVER);
        fake.now = usec_min(usec_min(line, broker), limit);
    }
}

void fake_run_to(usec_t time)
{
    assert_true(time >= fake.now);
    while (fake.now < time) {
        fake_step(time);
    }
}

void fake_run(usec_t duration)
{
    fake_run_to(fake.now + duration);
}

/* ---- The bridge ---- */

static struct config *parse(const char *text)
{
    struct error error;
    struct config *config = config_parse("test", text, strlen(text), CONFIG_WHOLE, &error);
    if (!config) {
        fail_msg("%s", error.text);
    }
    return config;
}

void fake_start(const char *text)
{
    static const struct mqtt_driver driver = {now,       wake_at,     dial,    cancel_dial, publish,
                                              subscribe, unsubscribe, hang_up, disconnect};
    struct config *config = parse(text);
    const struct config_chain *chain = &config->chains[0];
    state.versions = config_versions_new(config);
    state.sim = sim_chain_new(9600, 1);
    for (size_t i = 0; i < chain->display_count; i++) {
        state.sim->panels[state.sim->panel_count++] =
            sim_panel_make(chain->displays[i].id, chain->displays[i].model);
    }
    fake.site = site_new(config, fake.now);
    chain_port_opened(fake.site->chains[0].engine, fake.now);
    site_port_changed(&fake.site->chains[0], NULL, fake.now);
    fake.session = session_open(&driver, fake.site, ++state.starts);
}

void fake_start_settled(const char *config)
{
    fake_start(config);
    fake_run(SECONDS(62));
    assert_healthy();
    fake_forget();
}

void fake_reload(const char *text)
{
    struct config *next = parse(text);
    config_versions_add(state.versions, next);
    session_before_reload(fake.session, next);
    site_reconfigure(fake.site, next, fake.now);
    session_after_reload(fake.session);
}

void fake_stop(void)
{
    session_stop(fake.session);
    fake_until(!session_is_stopping(fake.session), SECONDS(60));
    session_close(fake.session);
    fake.session = NULL;
    end_connection(true);
    site_free(fake.site);
    config_versions_free(state.versions);
    free(state.sim);
}

void fake_sim(const char *line)
{
    struct error answer;
    assert_true(sim_control(state.sim, &fake.site->config->library, line, fake.now, &answer));
}

int fake_set_up(void **unused)
{
    (void)unused;
    fake = (struct fake_broker){.now = SECONDS(1000)};
    state = (struct fake_state){.wake_at = NEVER, .url = "mqtt://first:1883"};
    log_write_always(LOG_INFO, LOG_MARK);
    return 0;
}

int fake_tear_down(void **unused)
{
    (void)unused;
    if (fake.session) {
        fake_stop();
    }
    arena_free(&state.arena);
    log_summarize(NEVER); /* or the next test's lines would count as repeats */
    return 0;
}

/* ---- What has happened ---- */

const struct packet *fake_next(unsigned kinds, const char *topic)
{
    const struct packet *found = NULL;
    for (usec_t end = fake.now + SECONDS(7200); !found && fake.now < end;) {
        const struct packet *before = state.history;
        fake_step(end);
        for (const struct packet *each = state.history; each != before; each = each->earlier) {
            found = is_like(each, kinds, topic) ? each : found;
        }
    }
    assert_non_null(found);
    return found;
}

void fake_forget(void)
{
    state.history = NULL;
}

int fake_count_with(unsigned kinds, const char *topic, const char *payload)
{
    int count = 0;
    for (const struct packet *each = state.history; each; each = each->earlier) {
        count += is_like(each, kinds, topic) && strstr(each->payload, payload);
    }
    return count;
}

int fake_count(unsigned kinds, const char *topic)
{
    return fake_count_with(kinds, topic, "");
}

size_t fake_bytes(unsigned kinds)
{
    size_t bytes = 0;
    for (const struct packet *each = state.history; each; each = each->earlier) {
        bytes += is_like(each, kinds, NULL) ? strlen(each->topic) + strlen(each->payload) : 0;
    }
    return bytes;
}

const struct packet *fake_last(unsigned kinds, const char *topic)
{
    const struct packet *packet = state.history;
    while (packet && !is_like(packet, kinds, topic)) {
        packet = packet->earlier;
    }
    assert_non_null(packet);
    return packet;
}

const char *fake_retained(const char *topic)
{
    return find(&state.retained, topic)->payload;
}

bool fake_is_online(void)
{
    return text_equals(fake_retained("b/bridge/status"), "online");
}

const char *fake_health(void)
{
    static char text[1200];
    struct error fault;
    if (session_is_healthy(fake.session, &fault)) {
        return "ok";
    }
    text_format(text, sizeof text, "%s: %s", fault_code_name(fault.code), fault.text);
    return text;
}

int fake_logged(const char *part)
{
    const char *log = log_recent();
    while (strstr(log, LOG_MARK)) {
        log = strstr(log, LOG_MARK) + 1;
    }
    int count = 0;
    for (log = strstr(log, part); log; log = strstr(log + 1, part)) {
        count++;
    }
    return count;
}
