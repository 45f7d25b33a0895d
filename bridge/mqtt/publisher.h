/*
 * Everything that goes out. Devices are only flagged, and their payloads built when the broker has
 * room, so a stalled broker costs no memory and then gets the newest state alone.
 */
#ifndef SICP2MQTT_MQTT_PUBLISHER_H
#define SICP2MQTT_MQTT_PUBLISHER_H

#include "client/client.h"
#include "retained_cache.h"
#include "site/command.h"

/* Results wait in a queue. Beyond this they are dropped, and that is logged. */
#define PUBLISHER_MAX_RESULT_BYTES ((size_t)4 * 1024 * 1024)

struct publisher;

/* Follows the mirror's site. It owns no argument, and publishes nothing until it is started. */
struct publisher *publisher_new(struct timers *timers, struct retained_cache *cache,
                                struct client *client);
void publisher_free(struct publisher *publisher);

/*
 * Whenever messages may have been lost, as after each connection: publishes everything, clears what
 * was forgotten once more, and ends with "online".
 */
void publisher_start(struct publisher *publisher);

/* Publishes every device again, at a pace that slow subscribers can follow. */
void publisher_repeat_all(struct publisher *publisher);

/* Hands a command to the site, and will publish its result. */
void publisher_execute(struct publisher *publisher, const struct command_message *message);

/* The client has more room. */
void publisher_resume(struct publisher *publisher);

/* Takes every device out of Home Assistant, if it is publishing. */
void publisher_withdraw_all(struct publisher *publisher);

/* ---- Leaving a broker, in this order ---- */

/* From now on only results go out. State is left as it stands, for whoever reads it back. */
void publisher_drain(struct publisher *publisher);
bool publisher_awaits_results(const struct publisher *publisher);

/* Sends the results that it has, and says that all is offline. Later ones wait for a start. */
void publisher_go_offline(struct publisher *publisher);

/* After each client_redirect(). Without a broker, results are dropped. */
void publisher_redirected(struct publisher *publisher);

#endif
