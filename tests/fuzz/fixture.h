/* What the fuzzers share: a small site, and the checks that must hold whatever was fed to it. */
#ifndef SICP2MQTT_TESTS_FUZZ_FIXTURE_H
#define SICP2MQTT_TESTS_FUZZ_FIXTURE_H

#include "mqtt/retained_cache.h"

#include <stdlib.h>

#define require(condition) ((condition) ? (void)0 : abort())

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A configured chain "a" with all six models, a scanned one "b", a group and a wall. Ports open. */
struct site *fixture_site(void);

/* Builds every payload of every device, requires that each is JSON, and frees the cache. */
void fixture_finish(struct retained_cache *cache);
void fixture_require_json(const char *payload);

/* An input is messages of the form "topic payload", with a newline between them. */
typedef void fixture_handler(void *context, const char *topic, const char *payload, size_t length);
void fixture_feed(void *context, const uint8_t *data, size_t size, fixture_handler *handler);

#endif
