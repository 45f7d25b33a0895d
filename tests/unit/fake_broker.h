/*
 * The bridge's MQTT session on a fake broker, in simulated time. This is a driver in the sense of
 * mqtt/driver.h. Behind the session is a real site, whose first chain has simulated displays.
 *
 * Topics are given as shell patterns, in which * also matches a slash.
 */
#ifndef SICP2MQTT_TESTS_UNIT_FAKE_BROKER_H
#define SICP2MQTT_TESTS_UNIT_FAKE_BROKER_H

#include "mqtt/session.h"
#include "rig.h"

#define LATENCY MILLISECONDS(1) /* each way */
#define ROUND_TRIP (2 * LATENCY)

/* A configuration with the base topic "b". More chains or sections may follow it. */
#define CONFIG_FOR(url, displays)                                                                  \
    "mqtt: {url: '" url "', base_topic: b}\n"                                                      \
    "chains:\n- {name: a, port: /a, displays: [" displays "]}\n"
#define CONFIG(displays) CONFIG_FOR("mqtt://first:1883", displays)
#define ONE_DISPLAY CONFIG("{id: 1, model: ctouch}") /* whose volume cannot be read */

enum packet_kind {
    CONNECT = 1 << 0,
    PUBLISH = 1 << 1,
    SUBSCRIBE = 1 << 2,
    UNSUBSCRIBE = 1 << 3,
    DISCONNECT = 1 << 4,
    TO_BROKER = PUBLISH | SUBSCRIBE | UNSUBSCRIBE,

    CONNACK = 1 << 5,
    SUBACK = 1 << 6,
    UNSUBACK = 1 << 7,
    MESSAGE = 1 << 8,  /* which the broker passes on */
    RETAINED = 1 << 9, /* which the broker sends for a SUBSCRIBE */
    TO_BRIDGE = SUBACK | UNSUBACK | MESSAGE | RETAINED,

    HANG_UP = 1 << 10, /* by the bridge */
    CLOSED = 1 << 11,  /* by the broker */
};

struct packet {
    enum packet_kind kind;
    const char *topic; /* or the filter, or the URL of a CONNECT */
    const char *payload;
    bool retain;
    bool refused; /* of a CONNACK or a SUBACK */
    uint32_t mark;
    usec_t sent_at;
    usec_t arrives_at;
    struct packet *earlier; /* in the history */
    struct packet *next;    /* on its way */
};

enum tampering {
    DROP,
    DELAY,
    REFUSE, /* a CONNACK or a SUBACK */
    CLOSE,  /* the connection, on a packet to the broker */
};

/* What happens to the packets of some kinds. */
struct packet_rule {
    unsigned kinds;
    enum tampering action;
    const char *topic; /* NULL for any */
    usec_t delay;
    size_t above;    /* only payloads of more bytes than this, if it is not 0 */
    bool first_only; /* only the first packet on each topic since fake_forget() */
    int times;       /* 0 for always */
};

struct fake_broker {
    usec_t now;
    struct packet_rule rule; /* a test may change these two at any time */
    usec_t stalled_until;    /* the broker reads nothing before then */
    struct session *session;
    struct site *site;
};
extern struct fake_broker fake;

int fake_set_up(void **state);
int fake_tear_down(void **state);
#define ON_A_FAKE_BROKER(test) cmocka_unit_test_setup_teardown(test, fake_set_up, fake_tear_down)

/* Starts the bridge. Its displays are simulated with the models that the configuration gives. */
void fake_start(const char *config);

/* Also waits until all is announced and confirmed, and then forgets the history. */
void fake_start_settled(const char *config);
void fake_reload(const char *config);

/* Stops the bridge as a signal would. The broker keeps what it retains. */
void fake_stop(void);

/* These three are what another client, the broker's operator and an installer do. */
void fake_publish(const char *topic, const char *payload, bool retain);
void fake_close_connection(void);
void fake_sim(const char *line);

void fake_step(usec_t limit);
void fake_run_to(usec_t time);
void fake_run(usec_t duration);

/* Runs until `condition` holds, and fails the test if that takes longer than `limit`. */
#define fake_until(condition, limit)                                                               \
    do {                                                                                           \
        usec_t give_up_at = fake.now + (limit);                                                    \
        while (!(condition) && fake.now < give_up_at) {                                            \
            fake_step(give_up_at);                                                                 \
        }                                                                                          \
        assert_true(condition);                                                                    \
    } while (0)

/* Runs until the next such packet is sent, which must be within two hours, and returns it. */
const struct packet *fake_next(unsigned kinds, const char *topic);

/* The history holds every packet that was sent, arrived or not, since fake_forget(). */
void fake_forget(void);
int fake_count(unsigned kinds, const char *topic);
int fake_count_with(unsigned kinds, const char *topic, const char *payload);
size_t fake_bytes(unsigned kinds);
const struct packet *fake_last(unsigned kinds, const char *topic);

/* What the broker of the last CONNECT retains, or "". */
const char *fake_retained(const char *topic);
bool fake_is_online(void);

/* The name of the session's fault code and its sentence, as "broker_lost: lost the...", or "ok". */
const char *fake_health(void);
#define assert_health(part) assert_contains(fake_health(), part)
#define assert_healthy() assert_string_equal(fake_health(), "ok")

/* How often the log has had this text since the test began. */
int fake_logged(const char *part);

#endif
