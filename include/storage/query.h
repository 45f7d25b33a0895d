/* The history and the report, as the API serves them. */
#ifndef SICP2MQTT_STORAGE_QUERY_H
#define SICP2MQTT_STORAGE_QUERY_H

#include "storage/storage.h"
#include "util/csv.h"

#define QUERY_MAX_EVENTS 100000

enum query_kind {
    QUERY_HISTORY,
    QUERY_REPORT,
};

struct query {
    enum query_kind kind;
    usec_t from; /* since 1970; `to` is the first instant that is left out */
    usec_t to;
    bool is_csv;
    enum csv_dialect dialect;

    /* For the history only. A string may be NULL. */
    const char *path; /* a chain or a group includes its displays */
    const char *what;
    int limit; /* 0 for all, which fails above QUERY_MAX_EVENTS */
};

enum query_outcome {
    QUERY_ANSWERED,
    QUERY_TOO_LARGE,
    QUERY_BUSY,
    QUERY_UNAVAILABLE,
};

/* `text` is the answer, or else the cause and the cure. It lasts only for the call. */
typedef void query_callback(void *context, enum query_outcome outcome, const char *text);

/*
 * Copies the query. `callback` is called once on the loop's thread, perhaps before this returns,
 * and at the latest by storage_free(). Only a disk that hangs at the end leaves it uncalled.
 */
void storage_query(struct storage *storage, const struct query *query, query_callback *callback,
                   void *context);

#endif
