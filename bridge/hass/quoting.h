/* Users' text in YAML, where it must stay text. */
#ifndef SICP2MQTT_HASS_QUOTING_H
#define SICP2MQTT_HASS_QUOTING_H

/* Room for a name of 255 bytes, each of which is escaped. */
struct quoted {
    char text[2048];
};

/* A YAML string, in double quotes. */
struct quoted quoting_text(const char *text);

/* The same, for a key that Home Assistant renders as a template. */
struct quoted quoting_template(const char *text);

#endif
