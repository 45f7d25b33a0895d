/*
 * Masks in place of secrets, and the secrets back in place of the masks.
 *
 * A mask must not become a way to read its secret. So one that the bridge will read gets its secret
 * only if every key that leads to it, through aliases too, led to that secret before. The others,
 * in comments and unused anchors, get the one that was in the most similar spot. Either way, the
 * result must hide again exactly what was put in.
 */
#ifndef SICP2MQTT_EDITOR_SECRETS_MASKS_H
#define SICP2MQTT_EDITOR_SECRETS_MASKS_H

#include "config/file.h"
#include "find.h"

const char *masks_apply(struct arena *arena, const struct secrets *secrets);

struct masks_originals {
    const struct secrets *file;
    const struct secrets *last_good; /* says what the secrets of a broken file are for */
    enum file_encoding encoding;
};

struct unmasked {
    const char *text;                /* NULL on an error */
    const struct node *login_origin; /* the tree whose broker's password was kept, or NULL */
};

/* `masked` must have parsed. */
struct unmasked masks_resolve(struct arena *arena, struct source_map masked,
                              const struct masks_originals *originals, struct error *error);

#endif
