/*
 * The YAML that discovery cannot bring: media players, for which MQTT has no platform, and a
 * dashboard. Both use the entities that discovery makes for the site's devices as they are now.
 */
#ifndef SICP2MQTT_HASS_PRINTOUT_H
#define SICP2MQTT_HASS_PRINTOUT_H

#include "site/site.h"

struct printout_options {
    bool universal;        /* that platform, for releases without template media players */
    const cJSON *registry; /* from printout_parse_registry(), or NULL for the IDs as first made */
};

/* Entity IDs by unique ID, from Home Assistant's core.entity_registry. NULL if it is not that. */
cJSON *printout_parse_registry(const char *bytes, size_t length);

/* Each appends one document. */
void printout_media_players(struct text *out, const struct site *site,
                            const struct printout_options *options);
void printout_dashboard(struct text *out, const struct site *site,
                        const struct printout_options *options);

#endif
