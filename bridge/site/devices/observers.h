/* How the site notifies its observers. site/observer.h is the front ends' side of this. */
#ifndef SICP2MQTT_SITE_DEVICES_OBSERVERS_H
#define SICP2MQTT_SITE_DEVICES_OBSERVERS_H

#include "site/observer.h"

/* While the site is SITE_REBUILDING, observers hear neither of changes nor of scans. */
void observers_notify_changed(const struct site *site);
void observers_notify_event(const struct site *site, const struct site_event *event);
void observers_report_change(const struct site *site, const struct change *change);
void observers_notify_sampled(const struct site *site);
void observers_notify_frame(const struct site_chain *chain, const struct sicp_frame *frame,
                            bool sent);
void observers_notify_scanned(const struct site_chain *chain);
void observers_notify_reloaded(const struct site *site);

struct site *observer_site(const struct observer *observer);
const char *observer_origin(const struct observer *observer);

/*
 * observer_expect() announces one result, which observer_deliver() must later bring. The pointer
 * stays valid until then, even if the front end frees its observer meanwhile.
 */
void observer_expect(struct observer *observer);
void observer_deliver(struct observer *observer, const struct observer_result *result);

#endif
