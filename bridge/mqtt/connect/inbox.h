/*
 * The queue from Paho's threads and the dialler's to the loop. There is one in the process, and it
 * is never destroyed, because those threads may call back until the process ends.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_INBOX_H
#define SICP2MQTT_MQTT_CONNECT_INBOX_H

#include "util/error.h"

/* Behind this many others, a message is marked as overloaded. */
#define INBOX_OVERLOADED 5000

/* Beyond either of these, messages are dropped and counted. */
#define INBOX_MAX_MESSAGES 20000
#define INBOX_MAX_BYTES ((size_t)8 * 1024 * 1024)

enum inbox_kind {
    INBOX_MESSAGE,
    INBOX_CONNECTED,
    INBOX_REFUSED, /* `topic` is the cause, in words */
    INBOX_LOST,
    INBOX_SUBSCRIBED,
    INBOX_DENIED, /* a subscription */
    INBOX_UNSUBSCRIBED,
};

struct inbox_item {
    struct inbox_item *next;
    enum inbox_kind kind;
    uint32_t mark;        /* of the last three: as their question was given it */
    enum fault_code code; /* of INBOX_REFUSED */
    bool retained;
    bool overloaded;
    const char *topic;
    const char *payload;
    size_t length;
};

/* Returns a descriptor that is readable while items wait. */
int inbox_open(void);

/* Frees what is waiting, and drops all that comes later. */
void inbox_close(void);

/* From any thread; never waits for the loop. Copies the strings, which may be NULL. */
void inbox_put(struct inbox_item item);

/* The oldest item, to be released with free(), or NULL. */
struct inbox_item *inbox_pop(void);

/* How many messages were dropped since the last call. */
size_t inbox_pop_dropped(void);

#endif
