/* The events that wait to be stored. */
#ifndef SICP2MQTT_STORAGE_RECORD_EVENTS_H
#define SICP2MQTT_STORAGE_RECORD_EVENTS_H

#include "rows.h"
#include "site/change.h"

/* Starts zeroed. The owner frees `items`. */
struct events {
    struct event_row *items; /* in the order of their coming */
    size_t count;
    size_t capacity;
    size_t in_batch;
};

/* While the database fails, or the clock is not set, only so many events are kept. */
void events_add(struct events *events, const struct change *change);

/* Adds `jump` to the times of the events that came while the clock was not set. */
void events_redate(struct events *events, usec_t jump);

/* Whether an event has a date, and is not being stored. */
bool events_are_due(const struct events *events);

/* Gives `rows` the events that have dates. Call events_end_batch() when the transaction is over. */
void events_begin_batch(struct events *events, struct rows *rows);
void events_end_batch(struct events *events, bool is_stored);

#endif
