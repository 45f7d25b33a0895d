/* Turns the results of an examination into sentences on all that is unusual. */
#ifndef SICP2MQTT_EXAMINE_REPORT_FINDINGS_H
#define SICP2MQTT_EXAMINE_REPORT_FINDINGS_H

#include "results.h"

/*
 * Returns an array of objects, each with a "code" for programs and a "text" for people. The most
 * urgent comes first. The caller deletes the array.
 */
cJSON *findings_list(const struct examination *examination);

#endif
