/* Expands sections that are written as one value: "http: X" means "http: {listen: X}". */
#ifndef SICP2MQTT_CONFIG_SHORTHAND_H
#define SICP2MQTT_CONFIG_SHORTHAND_H

#include "config/node.h"

/* Returns `root`, which may be NULL, with `section` as a map if it was written as one value. */
const struct node *shorthand_spell_out_section(struct arena *arena, const struct node *root,
                                               const char *section);

/* Does the same for every section that has a short form. */
const struct node *shorthand_spell_out(struct arena *arena, const struct node *root);

#endif
