/* The files of page/, which are compiled in. They are the same for everybody, and no secret. */
#ifndef SICP2MQTT_WEB_API_PAGE_H
#define SICP2MQTT_WEB_API_PAGE_H

#include "http/request.h"

/* Whether a request's path names one of them: / is index.html, and /page/<file> any other. */
bool page_has_file(const char *path);

/* Answers a request for which that holds. */
void page_send_file(struct http_request *request);

#endif
