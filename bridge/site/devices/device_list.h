/* The site's list of devices: finding them, adding them, and marking them as changed. */
#ifndef SICP2MQTT_SITE_DEVICES_DEVICE_LIST_H
#define SICP2MQTT_SITE_DEVICES_DEVICE_LIST_H

#include "path.h"
#include "site/site.h"

/* These return NULL if nothing has that name or path. The device may be a forgotten one. */
struct site_chain *site_find_chain(const struct site *site, const char *name);
struct device *device_list_find(const struct site *site, const char *path);

/* `path` is copied, and must be new. Observers learn of the device when they next look. */
struct device *device_list_add(struct site *site, enum device_kind kind, const char *path);

/* The device for a chain or a group of the configuration: added if need be, and not forgotten. */
struct device *device_list_find_or_add(struct site *site, enum device_kind kind, const char *path);

/* The device of this display, added if need be. */
struct device *device_list_display(struct site_chain *chain, int id);

/* Scans every ID. A chain with no configured displays then keeps scanning in the background. */
void site_start_scan(struct site_chain *chain);

/* Updates the chain's `scan_progress`, and tells the observers if that has changed. */
void site_update_scan_progress(struct site_chain *chain);

/* Marks the device as changed, and the groups that it may be in, and tells the observers. */
void device_mark_changed(struct device *device);

/* Like device_mark_changed(), when the device's `info` has changed too. */
void device_mark_info_changed(struct device *device);

/* Marks a chain's device and all its displays as changed. */
void site_mark_chain_changed(const struct site_chain *chain);

#endif
