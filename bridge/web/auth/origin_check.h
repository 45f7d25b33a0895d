/* The names and addresses in a request: whom it is for, and whose page made it. */
#ifndef SICP2MQTT_WEB_AUTH_ORIGIN_CHECK_H
#define SICP2MQTT_WEB_AUTH_ORIGIN_CHECK_H

#include "config/config.h"
#include "http/request.h"

/* These take addresses in numbers, and know an IPv4 address in its IPv6 form. */
bool names_is_loopback(const char *address);
bool names_same_address(const char *a, const char *b);
bool names_is_everywhere(const char *address);

/* The URL under which a browser on this machine finds a socket that is bound there. */
struct url names_link_to(const struct address *bound);

/*
 * Whether Host is an address, localhost or one of `hosts`. Any other name may be a stranger's, who
 * has pointed it at this machine so that the browser takes his page for ours.
 */
bool names_host_is_ours(const struct http_request *request, const struct config_web *web);

/* Whether a browser says that another site's page made it. Other clients say nothing of the kind.
 */
bool names_is_cross_site(const struct http_request *request, const struct config_web *web,
                         bool from_proxy);

/* Whether it is for a page that is to fill a window, as after a click on a link. */
bool names_is_navigation(const struct http_request *request);

/* The port that Host names, or 0. */
int names_port(const struct http_request *request);

#endif
