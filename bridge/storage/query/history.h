/* Reads a page of the history. This is for the worker's thread. */
#ifndef SICP2MQTT_STORAGE_QUERY_HISTORY_H
#define SICP2MQTT_STORAGE_QUERY_HISTORY_H

#include "database/sql.h"
#include "storage/query.h"

/*
 * `paths` is a JSON list that takes the place of the query's path, or NULL for all. Returns the
 * answer, which the caller frees, or NULL if all events were wanted and there are too many.
 */
char *history_read(struct sql *sql, const struct query *query, const char *paths);

#endif
