/* The newest lines of the log, kept in memory. */
#ifndef SICP2MQTT_UTIL_LOG_RING_H
#define SICP2MQTT_UTIL_LOG_RING_H

#include "util/common.h"

/* `line` must end with its only newline, so that old lines can be dropped whole. */
void log_ring_add(const char *line, size_t length);

const char *log_ring_text(void);

#endif
