/* Reading and writing a lone display's Set ID, with the guards of the command line. */
#ifndef SICP2MQTT_WEB_API_SET_IDS_H
#define SICP2MQTT_WEB_API_SET_IDS_H

#include "http/request.h"
#include "web/host.h"

struct set_ids;

/* `host` must outlive them. */
struct set_ids *set_ids_new(const struct web_host *host);

/* Answers a request that still waits as unavailable. */
void set_ids_free(struct set_ids *set_ids);

/* The body is the new ID, or empty to read. For the device of a chain; one at a time, on all. */
void set_ids_serve(struct set_ids *set_ids, const struct device *chain,
                   struct http_request *request);

#endif
