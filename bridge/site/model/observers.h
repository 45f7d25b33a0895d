/* The site's side of follower.h. */
#ifndef SICP2MQTT_SITE_MODEL_OBSERVERS_H
#define SICP2MQTT_SITE_MODEL_OBSERVERS_H

#include "site/observer.h"

void followers_tell_changed(const struct site *site);
void followers_tell_sampled(const struct site *site);
void followers_tell_frame(const struct site_chain *chain, const struct sicp_frame *frame,
                          bool sent);
void followers_tell_scanned(const struct site_chain *chain);
void followers_tell_reloaded(const struct site *site);

struct site *follower_site(const struct follower *follower);
const char *follower_origin(const struct follower *follower);

/* Keeps the pointer valid until the one follower_deliver() that must follow, even if it leaves. */
void follower_expect(struct follower *follower);
void follower_deliver(struct follower *follower, const struct follower_result *result);

#endif
