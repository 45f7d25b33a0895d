/* The site's side of follower.h. */
#ifndef SICP2MQTT_SITE_FOLLOWERS_H
#define SICP2MQTT_SITE_FOLLOWERS_H

#include "site/follower.h"

void followers_tell_changed(const struct site *site);
void followers_tell_sampled(const struct site *site);

struct site *follower_site(const struct follower *follower);
const char *follower_origin(const struct follower *follower);

/* Keeps the pointer valid until the one follower_deliver() that must follow, even if it leaves. */
void follower_expect(struct follower *follower);
void follower_deliver(struct follower *follower, const struct follower_result *result);

#endif
