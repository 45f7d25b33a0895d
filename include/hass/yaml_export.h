/*
 * Writes the YAML for what discovery cannot bring: media players, for which MQTT has no platform,
 * and a dashboard. The YAML refers to the entities that discovery makes for the site's devices as
 * they are now.
 */
#ifndef SICP2MQTT_HASS_YAML_EXPORT_H
#define SICP2MQTT_HASS_YAML_EXPORT_H

#include "site/site.h"

struct printout_options {
    bool universal;        /* the universal platform, for releases without template players */
    const cJSON *registry; /* from printout_parse_registry(), or NULL for the IDs as first made */
};

/* Parses Home Assistant's core.entity_registry into entity IDs by unique ID. NULL if it is none. */
cJSON *printout_parse_registry(const char *bytes, size_t length);

/* Each of these functions appends one YAML document. */
void printout_media_players(struct text *out, const struct site *site,
                            const struct printout_options *options);
void printout_dashboard(struct text *out, const struct site *site,
                        const struct printout_options *options);

#endif
