/* Times of day as people and their automations write them. */
#ifndef SICP2MQTT_SICP_TIME_OF_DAY_H
#define SICP2MQTT_SICP_TIME_OF_DAY_H

/*
 * Seconds since midnight, or SICP_UNKNOWN. Takes "7:30", "07:30:00", "7:30 PM" and "7pm". Parts of
 * a second are dropped, as a clock does not show them.
 */
int time_of_day_parse(const char *text);

#endif
