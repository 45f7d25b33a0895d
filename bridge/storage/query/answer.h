/* Builds a list as JSON or as CSV, one item at a time, so that only its text takes memory. */
#ifndef SICP2MQTT_STORAGE_QUERY_ANSWER_H
#define SICP2MQTT_STORAGE_QUERY_ANSWER_H

#include "storage/query.h"

struct list_answer {
    const struct query *query;
    const char *const *columns; /* of the CSV, ended by NULL */
    struct text text;
    size_t count;
};

/* `name` is the list's key in JSON. */
struct list_answer answer_begin(const struct query *query, const char *name,
                                const char *const *columns);

/* Deletes `item`. */
void answer_add(struct list_answer *answer, cJSON *item);

/* JSON also gets the keys of the object `rest`, which is deleted. The caller frees the text. */
char *answer_end(struct list_answer *answer, cJSON *rest);

#endif
