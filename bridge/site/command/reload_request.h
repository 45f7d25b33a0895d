/* The site's side of reload.h. */
#ifndef SICP2MQTT_SITE_COMMAND_RELOAD_REQUEST_H
#define SICP2MQTT_SITE_COMMAND_RELOAD_REQUEST_H

#include "result.h"
#include "site/reload.h"

struct reloads *reloads_new(void);
void reloads_free(struct reloads *reloads);

/* Keeps the ticket open until the host has answered. False, with the cause, if there is no host. */
bool reloads_ask(struct reloads *reloads, struct ticket *ticket, struct error *error);

#endif
