/* Parses numbers as people and automations write them, and refuses any that could mean two things.
 */
#ifndef SICP2MQTT_SICP_NUMBER_INPUT_H
#define SICP2MQTT_SICP_NUMBER_INPUT_H

#include "sicp/model.h"
#include "util/text.h"

/* Returns a value in the property's range, or SICP_UNKNOWN. A sign is refused: it may mean a
 * step. */
int number_parse(const struct sicp_property *property, const char *text);

/* Reads a change of the property, in either direction and of any size. */
bool number_parse_step(const struct sicp_property *property, const char *text, int *step);

/* For a `text` that is no value: appends a clause on how to say each thing that it may mean. */
void number_advise(struct text *advice, const struct sicp_property *property, const char *text);

#endif
