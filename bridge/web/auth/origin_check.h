/* Checks a request's Host and Origin, so that other sites cannot use the API through a browser. */
#ifndef SICP2MQTT_WEB_AUTH_ORIGIN_CHECK_H
#define SICP2MQTT_WEB_AUTH_ORIGIN_CHECK_H

#include "config/config.h"
#include "http/request.h"

/* These take addresses in numbers, and recognize an IPv4 address in its IPv6 form too. */
bool origin_check_is_loopback(const char *address);
bool origin_check_same_address(const char *a, const char *b);
bool origin_check_is_wildcard(const char *address);

/* Returns the URL under which a browser on this machine reaches a socket bound to `bound`. */
struct url origin_check_local_url(const struct address *bound);

/*
 * Whether Host is an IP address, localhost or one of web.hosts. Any other name may belong to an
 * attacker, who has pointed it at this machine so that the browser takes their page for ours.
 */
bool origin_check_host_is_ours(const struct http_request *request, const struct config_web *web);

/* Whether a browser says that another site's page made the request. Other clients never do. */
bool origin_check_is_cross_site(const struct http_request *request, const struct config_web *web,
                                bool from_proxy);

/* Whether the request is for a page that is to fill a window, as after a click on a link. */
bool origin_check_is_navigation(const struct http_request *request);

/* Returns the port that Host names, or 0. */
int origin_check_host_port(const struct http_request *request);

#endif
