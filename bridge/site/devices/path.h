/* The paths of devices: "lobby" for a chain, "lobby/001" for a display, "group/wall" for a group.
 */
#ifndef SICP2MQTT_SITE_DEVICES_PATH_H
#define SICP2MQTT_SITE_DEVICES_PATH_H

#include "util/common.h"

struct site_path {
    char text[128];
};
struct site_path site_path_of_display(const char *chain, int id);

struct parsed_path {
    struct site_path first; /* the first level: a chain's name, or "group" */
    const char *rest;       /* what follows the first slash in the caller's string, or NULL */
    int id;                 /* a display's Set ID, 0 for the wildcard, or else SICP_UNKNOWN */
    struct site_path whole; /* as devices spell it, so "lobby/1" becomes "lobby/001" */
};

/* Takes any text. No device need have that path. */
struct parsed_path site_path_parse(const char *path);

#endif
