/*
 * Checks that messages get through the broker, on `<base>/bridge/info`.
 *
 * An answered heartbeat only shows that the broker reads. So every few seconds the bridge publishes
 * an echo, which is its info again, numbered and not retained, and expects that back. A different
 * info on the topic shows that another bridge uses the same base topic. With `mqtt.echo` off, no
 * echo is sent or expected.
 */
#ifndef SICP2MQTT_MQTT_ECHO_CHECK_H
#define SICP2MQTT_MQTT_ECHO_CHECK_H

#include "client/client.h"
#include "site/site.h"

struct echo_check;

/* What a message on the topic means to the caller. */
enum echo_check_result {
    ECHO_CHECK_NOTHING,
    ECHO_CHECK_OWN_INFO,    /* this connection's own info, as the broker has retained it */
    ECHO_CHECK_EARLIER_RUN, /* the info that another process has left retained */
    ECHO_CHECK_GAP,         /* messages get through, but some have been lost */
};

/* `site` and `client` must outlive the check. Release the check with free(). */
struct echo_check *echo_check_new(struct timers *timers, const struct site *site,
                                  struct client *client, uint64_t instance);

/* Call this after each client_redirect(). */
void echo_check_redirected(struct echo_check *check);

const char *echo_check_topic(const struct echo_check *check);

/* Call this for each new connection. Echoes wait for echo_check_start(). */
void echo_check_connected(struct echo_check *check);
void echo_check_publish_info(struct echo_check *check);

/*
 * Publishes the info if the site's `changed_at` has moved, by which the next run dates the retained
 * states. The check does that by itself every few seconds.
 */
void echo_check_renew_info(struct echo_check *check);

/* Call this once the topic is subscribed to. */
void echo_check_start(struct echo_check *check);

/* Sends an echo out of turn, if the check has been started. */
void echo_check_send_now(struct echo_check *check);

enum echo_check_result echo_check_on_message(struct echo_check *check,
                                             const struct mqtt_event *message);

/* Returns false, with the fault, unless echoes come back. */
bool echo_check_is_healthy(const struct echo_check *check, struct error *fault);

#endif
