/*
 * The name for topics that follows from a title: "Café Noord" gives cafe-noord.
 *
 * Users' topics and unique IDs rest on the result, so it may never change for any title. That is
 * why slug.c has tables of its own, and neither the locale nor iconv.
 */
#ifndef SICP2MQTT_CONFIG_SLUG_H
#define SICP2MQTT_CONFIG_SLUG_H

#include "config/config.h"

struct slug {
    char text[CONFIG_MAX_NAME + 1];
    bool hashed; /* the text ends in a hash, which means nothing to people */
};

/*
 * Latin, Greek and Cyrillic letters are spelt in lower-case ASCII, without accents, and all else
 * between words becomes one dash. Where that loses something, because of another script or the
 * length, eight hexadecimal digits of a hash stand for it. `title` must be UTF-8.
 */
struct slug slug_of(const char *title);

#endif
