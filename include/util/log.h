/*
 * The log, on standard error. Call these functions from the loop's thread only. A message is always
 * one line: control characters are escaped. A message that recurs is written once and then counted,
 * and log_summarize() reports the count at growing intervals.
 */
#ifndef SICP2MQTT_UTIL_LOG_H
#define SICP2MQTT_UTIL_LOG_H

#include "util/common.h"

enum log_level {
    LOG_TRACE,
    LOG_INFO,
    LOG_WARNING,
    LOG_ERROR,
};

/* Drops messages below `level`. The default is LOG_INFO. */
void log_set_level(enum log_level level);
bool log_is_enabled(enum log_level level);

void log_write(enum log_level level, const char *format, ...) PRINTF_LIKE(2);

/* For a fault whose wording varies: all messages of one `kind` count as repeats of the first. */
void log_write_kind(enum log_level level, const char *kind, const char *format, ...) PRINTF_LIKE(3);

/* Never counts as a repeat. This is for what a person has just asked for, and now looks for. */
void log_write_always(enum log_level level, const char *message);

/* Writes `message` and `secret` in one line, never as a repeat. log_recent() gets only
 * `message`. */
void log_secret(enum log_level level, const char *message, const char *secret);

/* The newest 32 KB of lines, without traces and secrets. Valid until the next line is written. */
const char *log_recent(void);

/* Reports the repeats that are due at `now`. With NEVER, reports all and releases all memory. */
void log_summarize(usec_t now);

/*
 * From now on no call waits for whoever reads the log. If the reader stalls, up to 512 KB are kept,
 * and further lines are dropped and counted. Call this once, and log_finish() before the process
 * ends.
 */
void log_never_block(void);
uint64_t log_lost_lines(void);

/* Reports all repeats, and gives the reader a second to take what is left. */
void log_finish(void);

#endif
