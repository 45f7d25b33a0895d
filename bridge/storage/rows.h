/* What passes between the loop and the worker. Nothing here points into the site. */
#ifndef SICP2MQTT_STORAGE_ROWS_H
#define SICP2MQTT_STORAGE_ROWS_H

#include "config/config.h"

#define ROW_PATH_SIZE (sizeof "group/" + CONFIG_MAX_NAME)

struct device_row {
    char path[ROW_PATH_SIZE];
    int64_t seconds_on;   /* negative unless it is a display */
    bool is_described;    /* otherwise the rest is not set, and stays as it is stored */
    const char *name;     /* NULL if the device is gone, or is the bridge */
    const char *snapshot; /* NULL if the device is forgotten */
};

struct event_value {
    enum {
        EVENT_NULL,
        EVENT_NUMBER,
        EVENT_TEXT,
    } type;
    int number;
    char text[SICP_MAX_NAME + 1];
};

struct event_row {
    usec_t time; /* since 1970 */
    char path[ROW_PATH_SIZE];
    char what[SICP_MAX_NAME + 1];
    struct event_value from;
    struct event_value to;
    const char *cause; /* a constant */
};

/* No period is longer, so a query knows how far before its range to look. */
#define PERIOD_MAX_LENGTH 90000 /* seconds, or 25 hours */

/* A stretch of one display's time, in seconds. What is neither on nor off is unknown. */
struct period_row {
    char path[ROW_PATH_SIZE];
    int64_t start; /* since 1970 */
    int length;
    int on;
    int off;
    int with_problem;
    int problems; /* how many began */
    bool is_assumed;
};

/* The rows of one transaction, or those that a query needs. Starts zeroed. */
struct rows {
    struct arena arena; /* owns all that the rest points to */
    usec_t time;        /* since 1970 */
    struct device_row *devices;
    size_t device_count;
    struct event_row *events;
    size_t event_count;
    struct period_row *periods;
    size_t period_count;
};

#endif
