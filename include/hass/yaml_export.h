/*
 * Writes the YAML for what discovery cannot bring: media players, for which MQTT has no platform,
 * and a dashboard. The YAML refers to the entities that discovery makes for the site's devices as
 * they are now.
 */
#ifndef SICP2MQTT_HASS_YAML_EXPORT_H
#define SICP2MQTT_HASS_YAML_EXPORT_H

#include "site/site.h"

struct yaml_export_options {
    bool universal; /* the universal platform, for releases without template players */
    const cJSON
        *registry; /* from yaml_export_parse_registry(), or NULL for the IDs as first made */
};

/* Parses Home Assistant's core.entity_registry into entity IDs by unique ID. NULL if it is none. */
cJSON *yaml_export_parse_registry(const char *bytes, size_t length);

/* Each of these functions appends one YAML document. */
void yaml_export_media_players(struct text *out, const struct site *site,
                               const struct yaml_export_options *options);
void yaml_export_dashboard(struct text *out, const struct site *site,
                           const struct yaml_export_options *options);

#endif
