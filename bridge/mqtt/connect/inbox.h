/*
 * The queue from Paho's threads and the dialler's to the loop. There is one in the process, and it
 * is never destroyed, because those threads may call back until the process ends.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_INBOX_H
#define SICP2MQTT_MQTT_CONNECT_INBOX_H

#include "driver.h"

/* Behind this many others, a message is marked as overloaded. */
#define INBOX_OVERLOADED 5000

/* Beyond either of these, messages are dropped and counted. */
#define INBOX_MAX_MESSAGES 20000
#define INBOX_MAX_BYTES ((size_t)8 * 1024 * 1024)

/* Returns a descriptor that is readable while events wait. */
int inbox_open(void);

/* Frees what is waiting, and drops all that comes later. */
void inbox_close(void);

/* Any thread may call this; it never waits for the loop. Copies the strings, which may be NULL. */
void inbox_put(struct mqtt_event event);

/* Returns the oldest event, to be released with free(), or NULL. */
struct mqtt_event *inbox_pop(void);

/* How many messages were dropped since the last call. */
size_t inbox_pop_dropped(void);

#endif
