/* Making secrets, and comparing them. */
#ifndef SICP2MQTT_WEB_AUTH_SECRET_H
#define SICP2MQTT_WEB_AUTH_SECRET_H

#include "util/common.h"

/* 128 random bits, in hexadecimal. */
struct secret {
    char text[33];
};
struct secret secret_make(void);

/* Its time depends on `length` alone, and not on how much is right. `secret` must not be empty. */
bool secret_matches(const char *secret, const char *guess, size_t length);

#endif
