/*
 * What a remote user may not make the bridge do: read a file, open something that is no port, or
 * send a stored password to another broker. The checks look at the file's own tree before anything
 * is loaded, so they also cover a key that a flag overrides now, but may not after a restart.
 */
#ifndef SICP2MQTT_EDITOR_REMOTE_POLICY_H
#define SICP2MQTT_EDITOR_REMOTE_POLICY_H

#include "config/config.h"
#include "config/node.h"

struct remote_policy {
    struct arena *arena;
    struct error *error;
    const struct config *running;
    /* What the file and the running configuration already have is allowed. Either may be NULL. */
    const struct node *trusted[2];
    const struct node *login_origin; /* the trusted tree whose MQTT password is kept, or NULL */
};

/* Fails at the line of a forbidden value. A value that is merely wrong is left to the loader. */
bool remote_policy_check(const struct remote_policy *policy, const struct node *root);

#endif
