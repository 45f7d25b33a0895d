/* Finding out the model of each display that has none configured, whenever it may be new. */
#ifndef SICP2MQTT_CHAIN_SCAN_IDENTIFY_H
#define SICP2MQTT_CHAIN_SCAN_IDENTIFY_H

#include "core/task.h"

struct task *identify_new(const struct task_context *context);

/* Has every display without a configured model identified again when it is next online. */
void identify_all_again(struct task *identify, usec_t now);

/* The configuration has changed the display's model, or who decides it. */
void identify_reconsider(struct task *identify, const struct display *display, usec_t now);

/* While `hurried`, because a scan has other IDs to ask, no probe gets a whole timeout. */
void identify_set_hurried(struct task *identify, bool hurried);

/* Takes the outcome of a probe that another task sent. */
void identify_on_probe(struct task *identify, struct display *display,
                       const struct sicp_frame *request, const struct wire_outcome *outcome);

bool identify_is_active(const struct task *identify, int id);

/* Whether an identification of this display has ended at least once, with or without a model. */
bool identify_was_tried(const struct task *identify, int id);

#endif
