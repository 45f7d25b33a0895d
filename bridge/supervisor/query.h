/* One GET of Supervisor's API at a time, without blocking. */
#ifndef SICP2MQTT_SUPERVISOR_QUERY_H
#define SICP2MQTT_SUPERVISOR_QUERY_H

#include "config/config.h"
#include "loop/loop.h"

struct query;

struct query_answer {
    int status; /* of HTTP; 0 if no answer came in time */
    /* Those members of the body, or NULL. They last only for the call. */
    const cJSON *data;
    const char *message;
};
typedef void query_callback(void *context, struct query_answer answer);

/* `config` is copied. */
struct query *query_new(struct event_base *loop, const struct config_supervisor *config,
                        void *context);

/* `answered` is called once, from the loop, and may start the next. `path` must last till then. */
void query_start(struct query *query, const char *path, query_callback *answered);

/* One that is under way gets no answer. */
void query_free(struct query *query);

#endif
