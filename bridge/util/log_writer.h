/*
 * Writes lines to standard error on a thread of its own, so that a reader who stalls holds up only
 * that thread. O_NONBLOCK would not do: it is shared with every process on that pipe or terminal.
 * Call all of this from one thread.
 */
#ifndef SICP2MQTT_UTIL_LOG_WRITER_H
#define SICP2MQTT_UTIL_LOG_WRITER_H

#include "util/common.h"

/* Starts the thread. Before this call, or if it fails, log_writer_write() writes directly. */
void log_writer_start(void);

/* `line` ends with its one newline. It is dropped whole if there is no room. */
void log_writer_write(const char *line, size_t length);

/* Returns when all is written, or after `timeout`. */
void log_writer_drain(usec_t timeout);

struct log_writer_losses {
    uint64_t lines; /* since the start */
    bool ongoing;   /* nothing has been written since the last lost line */
};
struct log_writer_losses log_writer_losses(void);

#endif
