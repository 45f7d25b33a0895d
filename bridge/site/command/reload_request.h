/* The commands on bridge/reload that wait for the host's answer; see site/reload.h. */
#ifndef SICP2MQTT_SITE_COMMAND_RELOAD_REQUEST_H
#define SICP2MQTT_SITE_COMMAND_RELOAD_REQUEST_H

#include "result.h"
#include "site/reload.h"

struct reload_requests *reload_requests_new(void);
void reload_requests_free(struct reload_requests *requests);

/* Keeps the result open until the host has answered. False, with the cause, if there is no host. */
bool reload_requests_add(struct site *site, struct pending_result *result, struct error *error);

/* Ends the commands that wait as unavailable. */
void reload_requests_cancel(struct reload_requests *requests);

#endif
