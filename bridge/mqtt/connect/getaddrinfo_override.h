/*
 * Makes Paho connect to an address of our choice.
 *
 * Paho tries only the first address of a host name. Giving Paho an address in place of the name
 * does not help, because it also uses that string for TLS and WebSocket. So this file replaces
 * getaddrinfo(), and answers that one lookup itself. All others go to the C library.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_GETADDRINFO_OVERRIDE_H
#define SICP2MQTT_MQTT_CONNECT_GETADDRINFO_OVERRIDE_H

/* Any thread may call this. The strings are copied, and `address` is numeric. */
void getaddrinfo_override_set(const char *host, const char *address);

#endif
