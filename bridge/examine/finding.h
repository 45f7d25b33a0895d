/* One finding: an object with "code", for programs, and "text", for people. */
#ifndef SICP2MQTT_EXAMINE_FINDING_H
#define SICP2MQTT_EXAMINE_FINDING_H

#include "util/json.h"
#include "util/text.h"

void finding_add(cJSON *findings, const char *code, const char *format, ...) PRINTF_LIKE(3);

/* Adds "before: list. after", or nothing if the list is empty. Releases the list. */
void finding_add_list(cJSON *findings, const char *code, const char *before, struct text *list,
                      const char *after);

#endif
