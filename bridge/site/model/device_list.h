/* The site's list of devices: finding them, adding them, and marking them as changed. */
#ifndef SICP2MQTT_SITE_MODEL_DEVICE_LIST_H
#define SICP2MQTT_SITE_MODEL_DEVICE_LIST_H

#include "site/site.h"

struct site_path {
    char text[128];
};
struct site_path roster_display_path(const char *chain, int id);

/* Each returns NULL if there is none. The device may be a forgotten one. */
struct site_chain *roster_find_chain(const struct site *site, const char *name);
struct device *roster_find(const struct site *site, const char *path);

/* `path` is copied, and must be new. Observers learn of the device when they next look. */
struct device *roster_add(struct site *site, enum device_kind kind, const char *path);

/* The device for a chain or a group of the configuration: added if need be, and not forgotten. */
struct device *roster_enlist(struct site *site, enum device_kind kind, const char *path);

/* The device of this display, added if need be. */
struct device *roster_display(struct site_chain *chain, int id);

/* Looks for displays at every ID, and for ever after if the chain has none configured. */
void roster_scan(struct site_chain *chain);

/* Tells the observers if the scan has moved. */
void roster_note_scan(struct site_chain *chain);

/* Marks the device as changed, and the groups that it may be in, and tells the observers. */
void roster_touch(struct device *device);

/* Likewise, and its description has changed too. */
void roster_reshape(struct device *device);

#endif
