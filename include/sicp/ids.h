/* Lists of Set IDs, such as "1-4,7". */
#ifndef SICP2MQTT_SICP_IDS_H
#define SICP2MQTT_SICP_IDS_H

#include "sicp/frame.h"
#include "util/error.h"

/* Distinct IDs from 1 to SICP_ID_MAX, in the order given. */
struct sicp_ids {
    int items[SICP_ID_MAX];
    size_t count;
};

bool sicp_ids_parse(const char *text, struct sicp_ids *ids, struct error *error);
bool sicp_ids_contain(const struct sicp_ids *ids, int id);
struct sicp_ids sicp_ids_all(void);

#endif
