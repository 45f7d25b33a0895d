/* The site's side of observer.h. */
#ifndef SICP2MQTT_SITE_MODEL_OBSERVERS_H
#define SICP2MQTT_SITE_MODEL_OBSERVERS_H

#include "site/observer.h"

void observers_tell_changed(const struct site *site);
void observers_tell_sampled(const struct site *site);
void observers_tell_frame(const struct site_chain *chain, const struct sicp_frame *frame,
                          bool sent);
void observers_tell_scanned(const struct site_chain *chain);
void observers_tell_reloaded(const struct site *site);

struct site *observer_site(const struct observer *observer);
const char *observer_origin(const struct observer *observer);

/* Keeps the pointer valid until the one observer_deliver() that must follow, even if it leaves. */
void observer_expect(struct observer *observer);
void observer_deliver(struct observer *observer, const struct observer_result *result);

#endif
