/*
 * The host's side of `bridge/reload`. The site knows no files: it asks its host for a reload, and
 * the commands wait until the host says how that went.
 */
#ifndef SICP2MQTT_SITE_RELOAD_H
#define SICP2MQTT_SITE_RELOAD_H

#include "site/site.h"

struct reload_result {
    const char *error;          /* why nothing has changed, or NULL */
    int line;                   /* of the error, or 0 */
    const char *const *restart; /* keys whose new values are not in force until a restart */
    size_t restart_count;
};

/* Gives each waiting command this result. The reload must have begun after the last one came. */
void reload_answer(struct site *site, const struct reload_result *outcome);

#endif
