/* What an examination shows that is worth a sentence. */
#ifndef SICP2MQTT_EXAMINE_FINDINGS_H
#define SICP2MQTT_EXAMINE_FINDINGS_H

#include "examination.h"

/* An array as finding.h describes it, with the most urgent first. The caller deletes it. */
cJSON *findings_list(const struct examination *examination);

/* Its larger parts, each of which adds to such an array. */
void findings_add_reads(cJSON *findings, const struct examination *examination);
void findings_add_power_left(cJSON *findings, const struct cycle *cycle);
void findings_add_cycle(cJSON *findings, const struct examination *examination);

#endif
