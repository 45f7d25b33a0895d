/* Giving a display the model that a new configuration has for it. */
#ifndef SICP2MQTT_CHAIN_CHANGE_MODEL_H
#define SICP2MQTT_CHAIN_CHANGE_MODEL_H

#include "display/display.h"

/* As chain_configure_display(). Returns whether the model, or who decides it, has changed. */
bool change_model(struct display *display, const struct sicp_model *configured,
                  const struct sicp_library *library, usec_t now);

#endif
