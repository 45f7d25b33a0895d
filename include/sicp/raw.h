/* Requests that a person has typed, and that no model needs to list. */
#ifndef SICP2MQTT_SICP_RAW_H
#define SICP2MQTT_SICP_RAW_H

#include "sicp/frame.h"
#include "sicp/model.h"
#include "util/error.h"

bool sicp_raw_parse(const char *text, struct sicp_frame *request, struct error *error);

/* Why the user must confirm the frame, such as "this may erase the display's settings"; or NULL. */
const char *sicp_raw_danger(const struct sicp_frame *frame, const struct sicp_library *library);

/* Whether the frame is a factory reset on any model. */
bool sicp_raw_may_erase(const struct sicp_frame *frame, const struct sicp_library *library);

/* Whether `reply` answers `request`, allowing for the requests that another ID may acknowledge. */
bool sicp_raw_is_answer(const struct sicp_frame *reply, const struct sicp_frame *request,
                        const struct sicp_library *library);

#endif
