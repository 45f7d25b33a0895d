/* A command's payload, taken apart. What the names and values mean is not judged here. */
#ifndef SICP2MQTT_SITE_COMMAND_PARSE_H
#define SICP2MQTT_SITE_COMMAND_PARSE_H

#include "sicp/model.h"
#include "site/command.h"
#include "util/json.h"
#include "util/memory.h"

#define MAX_REQUEST_ID 256

struct setting {
    const char *name;
    const char *value;   /* without spaces or JSON quotes around it */
    const char *literal; /* with those quotes, which a source's own name may have */
};

/* A payload starts zeroed. After a failure it holds what was understood, and must be freed too. */
struct parsed_payload {
    struct arena arena;
    cJSON *id; /* or NULL */
    struct setting settings[SICP_MAX_PROPERTIES];
    size_t count;
};

/* The payload of set/<name>. */
bool parse_value_payload(struct parsed_payload *parsed, const char *name, const char *payload,
                         size_t length, struct error *error);

/* The payload of set. */
bool parse_object_payload(struct parsed_payload *parsed, const char *payload, size_t length,
                          struct error *error);
void parsed_payload_free(struct parsed_payload *parsed);

#endif
