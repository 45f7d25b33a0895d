/* Serves the files of page/, which are compiled in. They are public, and the same for everybody. */
#ifndef SICP2MQTT_WEB_API_PAGE_H
#define SICP2MQTT_WEB_API_PAGE_H

#include "http/request.h"

/* Whether the path names a file of the page: / is index.html, and /page/<file> is any other. */
bool page_has_file(const char *path);

/* Answers a request whose path page_has_file() has accepted. */
void page_send_file(struct http_request *request);

#endif
