/* The dashboard's sections for one device. Each section leaves out what the device lacks. */
#ifndef SICP2MQTT_HASS_YAML_EXPORT_CARDS_H
#define SICP2MQTT_HASS_YAML_EXPORT_CARDS_H

#include "entity_ids.h"

/* Begins a section, in a view's list of them. */
void cards_add_heading(struct text *out, const char *heading);

/* Adds a card for the device's player, which leads to its view. `indent` is that of the card
 * list. */
void cards_add_link(struct text *out, const struct entity_ids *ids, const char *indent,
                    bool vertical);

/* Each of these functions adds a whole section. */
void cards_add_controls(struct text *out, const struct entity_ids *ids);
void cards_add_remote(struct text *out, const struct entity_ids *ids);
void cards_add_status(struct text *out, const struct entity_ids *ids);
void cards_add_chain(struct text *out, const struct entity_ids *ids);

/* The path of the view of a display or group, within the dashboard. */
struct identifier cards_view_path(const struct entity_ids *ids);

/* The indentation of the cards in a section. */
#define CARDS_INDENT "          "

#endif
