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

/*
 * `asked` is called in the middle of a command, so it must leave the work for later. A site without
 * a host refuses to reload. The host must leave, with NULL, before the site is freed; commands that
 * still wait then end as unavailable.
 */
void reload_set_host(struct site *site, void (*asked)(void *context), void *context);

/* Gives each waiting command its result. They share one reload, which began after the last came. */
void reload_answer(struct site *site, const struct reload_result *verdict);

#endif
