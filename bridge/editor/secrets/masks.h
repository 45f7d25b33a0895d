/*
 * Replaces secrets by masks for reading, and masks by their secrets for saving.
 *
 * A mask must not become a way to read its secret, for example by being aliased into client_id. So
 * a mask that the bridge will read gets its secret only if every key that leads to it, through
 * aliases too, led to that secret before. A mask in a comment or an unused anchor gets the secret
 * whose surrounding text was the most similar. In both cases, masking the result again must hide
 * exactly the secrets that were put in.
 */
#ifndef SICP2MQTT_EDITOR_SECRETS_MASKS_H
#define SICP2MQTT_EDITOR_SECRETS_MASKS_H

#include "config/file.h"
#include "find.h"

const char *masks_apply(struct arena *arena, const struct secrets *secrets);

struct masks_originals {
    const struct secrets *file;
    const struct secrets *last_good; /* tells which key each secret of a broken file had */
    enum file_encoding encoding;
};

struct unmasked {
    const char *text;                /* NULL on an error */
    const struct node *login_origin; /* the tree whose broker's password was kept, or NULL */
};

/* Puts the secrets back into `masked`, which must have parsed without an error. */
struct unmasked masks_resolve(struct arena *arena, struct source_map masked,
                              const struct masks_originals *originals, struct error *error);

#endif
