/* What the HTTP servers may ask of the daemon. */
#ifndef SICP2MQTT_WEB_HOST_H
#define SICP2MQTT_WEB_HOST_H

#include "storage/storage.h"

struct web_host {
    void *context;
    struct site *site; /* its `config` is the one in force; a reload replaces it */
    struct storage *storage;
    bool (*broker_is_healthy)(void *context, struct error *fault); /* true if none is wanted */
    const struct error *(*port_fault)(void *context,
                                      const struct site_chain *chain); /* NULL if open */
    const char *(*broker_url)(void *context); /* the configuration's or Supervisor's, or NULL */
};

#endif
