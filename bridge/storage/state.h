/* What storage.c shares with query/query.c. */
#ifndef SICP2MQTT_STORAGE_STATE_H
#define SICP2MQTT_STORAGE_STATE_H

#include "database/file.h"
#include "loop/worker.h"
#include "record/recorder.h"
#include "storage/storage.h"

enum storage_stage {
    STORAGE_IS_OFF,        /* the configuration names no file */
    STORAGE_IS_IMPOSSIBLE, /* the default file cannot be made */
    STORAGE_IS_CLOSED,
    STORAGE_IS_OPEN,
};

struct storage {
    struct event_base *loop;
    struct site *site;
    enum storage_stage stage;
    char *path;
    struct database database;  /* only jobs touch it */
    struct worker *worker;     /* NULL while storage is off */
    struct recorder *recorder; /* NULL unless the stage is CLOSED or OPEN */

    bool has_restored;
    bool is_busy;    /* with a job that opens or saves */
    bool is_failing; /* the last such job failed */
    bool was_wanted; /* a save was due while it was busy */
    usec_t tried_at;
    usec_t saved_at;
    usec_t prune_at;
    size_t unpruned_events;
    usec_t allowance;
    size_t open_queries;
};

/* Has the waiting events stored ahead of any query that is submitted next. */
void storage_save_events(struct storage *storage);

#endif
