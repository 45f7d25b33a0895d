#include "secret.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct secret secret_make(void)
{
    struct secret secret;
    uint8_t bytes[sizeof secret.text / 2];
    if (getentropy(bytes, sizeof bytes) != 0) {
        perror("sicp2mqtt: the kernel gives no random bytes");
        abort();
    }
    for (size_t i = 0; i < sizeof bytes; i++) {
        snprintf(secret.text + 2 * i, 3, "%02x", bytes[i]);
    }
    return secret;
}

bool secret_matches(const char *secret, const char *guess, size_t length)
{
    size_t size = strlen(secret);
    volatile size_t difference = size ^ length;
    for (size_t i = 0; i < length; i++) {
        difference |= (uint8_t)(guess[i] ^ secret[i % size]);
    }
    return difference == 0;
}
