/* Adds up each display's hours. This is for the worker's thread. */
#ifndef SICP2MQTT_STORAGE_QUERY_REPORT_H
#define SICP2MQTT_STORAGE_QUERY_REPORT_H

#include "database/sql.h"
#include "rows.h"
#include "storage/query.h"

/* A display of the site, which is listed even if it has no hours in the range. */
struct report_display {
    const char *path;
    const char *name;
    bool is_assumed;
};

/* `unstored` has the periods that the file may lack. The caller frees the answer. */
char *report_read(struct sql *sql, const struct query *query, const struct report_display *displays,
                  size_t display_count, struct rows *unstored);

#endif
