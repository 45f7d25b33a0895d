/* Deletes what is too old or too much, which bounds the file. SQLite reuses the space. */
#ifndef SICP2MQTT_STORAGE_DATABASE_PRUNE_H
#define SICP2MQTT_STORAGE_DATABASE_PRUNE_H

#include "sql.h"

/* Call this about once an hour. `time` is since 1970, and `history` is how long events are kept. */
void prune(struct sql *sql, usec_t time, usec_t history);

#endif
