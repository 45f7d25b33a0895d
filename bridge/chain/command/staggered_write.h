/* How a write that may start a staggered display waits for its turn. */
#ifndef SICP2MQTT_CHAIN_COMMAND_STAGGERED_WRITE_H
#define SICP2MQTT_CHAIN_COMMAND_STAGGERED_WRITE_H

#include "job.h"

/* Prepares a new ON. `older` is the write of power that it replaces, or NULL. */
void staggered_write_prepare(struct job *job, const struct job *older, usec_t now);

/* Whether the job's next frame may start its display. `job` may be NULL. */
bool staggered_write_is_next(const struct job *job);

/* As chain_place_in_stagger(). */
usec_t staggered_write_place(const struct job *job, const struct chain_settings *settings,
                             usec_t now);

/* The next three are for a staggered display's job that staggered_write_is_next(). */

/* Whether polls are to read the display while the job waits. */
bool staggered_write_allows_polls(const struct job *job, const struct display *display);

/* Whether the planned `work` may go out now. A read of power may take its place. */
bool staggered_write_admit(const struct job *job, struct work *work, struct moment *moment);
void staggered_write_on_start(struct job *job, const struct work *work, usec_t now);

#endif
