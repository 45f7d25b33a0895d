/*
 * The routes that work on a chain's line directly: a raw frame, and the Set ID of a lone display.
 * Both have the guards of the command line. Only one request of each kind may wait at a time, on
 * all chains together.
 */
#ifndef SICP2MQTT_WEB_API_LINE_API_H
#define SICP2MQTT_WEB_API_LINE_API_H

#include "http/request.h"
#include "site/site.h"

struct line_api;

/* `site` must outlive the result. */
struct line_api *line_api_new(struct site *site);

/* Answers the requests that still wait as unavailable. */
void line_api_free(struct line_api *api);

/*
 * Sends the request's body as a frame, and answers with the replies. `chain` is a chain's device.
 */
void line_api_send_raw(struct line_api *api, const struct device *chain,
                       struct http_request *request);

/* Writes the request's body as the Set ID, or reads the Set ID if the body is blank. */
void line_api_set_id(struct line_api *api, const struct device *chain,
                     struct http_request *request);

#endif
