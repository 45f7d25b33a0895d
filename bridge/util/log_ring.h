/* The newest lines of the log, kept in memory. */
#ifndef SICP2MQTT_UTIL_LOG_RING_H
#define SICP2MQTT_UTIL_LOG_RING_H

#include "util/common.h"

/* `line` must end with its only newline, so that old lines can be dropped whole. */
void recent_add(const char *line, size_t length);

const char *recent_text(void);

#endif
