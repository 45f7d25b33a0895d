/* A section that is one value stands for its main key, as "homeassistant: true" does. */
#ifndef SICP2MQTT_CONFIG_SHORTHAND_H
#define SICP2MQTT_CONFIG_SHORTHAND_H

#include "config/node.h"

/* `root`, which may be NULL, with `section` as a map if it was such a value. */
const struct node *shorthand_spell_out_section(struct arena *arena, const struct node *root,
                                               const char *section);

/* The same for all sections. */
const struct node *shorthand_spell_out(struct arena *arena, const struct node *root);

#endif
