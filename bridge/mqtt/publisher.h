/*
 * Decides when each device's topics and each result are published. A changed device is only marked,
 * and its payloads are built when the broker has room. So a stalled broker costs no memory, and
 * afterwards gets only the newest state.
 */
#ifndef SICP2MQTT_MQTT_PUBLISHER_H
#define SICP2MQTT_MQTT_PUBLISHER_H

#include "client/client.h"
#include "retained_cache.h"
#include "site/command.h"

struct publisher;

/*
 * The publisher observes the cache's site. It owns no argument, and is silent until it is started.
 */
struct publisher *publisher_new(struct timers *timers, struct retained_cache *cache,
                                struct client *client);
void publisher_free(struct publisher *publisher);

/* Call this on each new connection. */
void publisher_connected(struct publisher *publisher);

/*
 * Call this whenever messages may have been lost, as after each connection. It publishes
 * everything, clears the topics of forgotten devices once more, and ends with "online".
 */
void publisher_start(struct publisher *publisher);

/* Publishes every device again, at a pace that slow subscribers can follow. */
void publisher_repeat_all(struct publisher *publisher);

/* Hands a command to the site, and will publish its result. */
void publisher_execute(struct publisher *publisher, const struct command_message *message);

/* Call this when there may be more to publish. */
void publisher_resume(struct publisher *publisher);

/* Call this when the broker has answered, so that the client may have more room. */
void publisher_progressed(struct publisher *publisher);

/* Takes every device out of Home Assistant, if the publisher is started and connected. */
void publisher_withdraw_all(struct publisher *publisher);

/* ---- Leaving a broker, in this order ---- */

/* From now on only results go out. State is left as it stands, for whoever reads it back. */
void publisher_drain(struct publisher *publisher);
bool publisher_awaits_results(const struct publisher *publisher);

/* Sends the queued results, and marks every device offline. Later results wait for a start. */
void publisher_go_offline(struct publisher *publisher);

/* Call this after each client_redirect(). Without a broker, results are dropped. */
void publisher_redirected(struct publisher *publisher);

#endif
