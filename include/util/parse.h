/* Strict readers of small values. Each takes the whole string, or fails and changes nothing. */
#ifndef SICP2MQTT_UTIL_PARSE_H
#define SICP2MQTT_UTIL_PARSE_H

#include "util/error.h"

/* A decimal whole number from `min` to `max`: "010" is ten, and "40.0" and "+40" are forty. */
bool parse_integer(const char *string, int min, int max, int *number);

/* true, on, yes or 1, and their opposites, in any letter case. */
bool parse_boolean(const char *string, bool *flag);

/* A number with the unit ms, s, m or h, such as "1.5s", up to a day. Only zero needs no unit. */
bool parse_duration(const char *string, usec_t *duration);

/* The same with the unit d too, up to a hundred years. */
bool parse_long_duration(const char *string, usec_t *duration);

/* Two hexadecimal digits. Unlike the other readers, this one takes only the start of `string`. */
bool parse_hex_pair(const char *string, uint8_t *byte);

struct address {
    char host[256];
    int port;
};

/* "host:port" or "[::1]:port". The port may be left out unless `default_port` is negative. */
bool parse_address(const char *string, int default_port, struct address *address);

/* Formats an address as scheme://host:port, with an IPv6 address in brackets. */
struct url {
    char text[sizeof(struct address) + 32];
};
struct url address_to_url(const char *scheme, const struct address *address);

struct port_name {
    bool is_tcp;
    struct address address; /* only for TCP */
};

/* A device's path, or a serial server as tcp://host:port, socket://host:port or host:port. */
bool parse_port(const char *string, struct port_name *port, struct error *error);

/* One of the standard rates. */
bool parse_baud(const char *string, int *baud, struct error *error);

#endif
