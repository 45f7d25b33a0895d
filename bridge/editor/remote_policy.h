/*
 * What a remote user may not make the bridge do. The guards look at the file's own tree before
 * anything is loaded, so they also cover a key that a flag hides today and will not tomorrow.
 */
#ifndef SICP2MQTT_EDITOR_REMOTE_POLICY_H
#define SICP2MQTT_EDITOR_REMOTE_POLICY_H

#include "config/config.h"
#include "config/node.h"

struct remote_policy {
    const struct config *running;
    const struct node *trusted[2];   /* the file's tree and the running one's; either may be NULL */
    const struct node *login_origin; /* the one of them whose broker's password is kept, or NULL */
};

/* Fails at the line of what is forbidden. What is merely wrong is left to the loader. */
bool remote_policy_check(const struct remote_policy *policy, const struct node *root,
                         struct error *error);

#endif
