/*
 * Makes Paho connect to an address of our choice.
 *
 * Of a name's addresses Paho only ever tries one, and it cannot be given an address instead,
 * because it takes the name for TLS and WebSocket from the same string. So this file replaces
 * getaddrinfo(), and answers that one lookup itself. All others go to the C library.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_GETADDRINFO_OVERRIDE_H
#define SICP2MQTT_MQTT_CONNECT_GETADDRINFO_OVERRIDE_H

/* Any thread may call this. The strings are copied, and `address` is numeric. */
void getaddrinfo_override_set(const char *host, const char *address);

#endif
