/*
 * Decides whether a request is admitted. Every request passes here before its route is looked up.
 */
#ifndef SICP2MQTT_WEB_AUTH_ACCESS_H
#define SICP2MQTT_WEB_AUTH_ACCESS_H

#include "http/request.h"
#include "site/site.h"

/* Only a GET outside this path needs no password. That is the page, which asks the user for it. */
#define ACCESS_API "/api"

/* What let a request in. */
enum access_pass {
    ACCESS_NONE,
    ACCESS_OPEN, /* no password is needed */
    ACCESS_PROXY,
    ACCESS_PASSWORD,
    ACCESS_LOGIN,
};
extern const char *const access_pass_names[];

struct access;

/* `bound` is the socket's own address: unless that is loopback, there is always a password. */
struct access *access_new(const struct site *site, const struct address *bound);
void access_free(struct access *access);

/* Call this after a reload. If the password has changed, all login sessions end. */
void access_on_reloaded(struct access *access);

/* Returns what let the request in, or ACCESS_NONE after answering it with a refusal. */
enum access_pass access_admit(struct access *access, struct http_request *request);

/* Checks a request that was admitted earlier again, without answering it or counting a guess. */
bool access_still_admits(struct access *access, const struct http_request *request);

/* These two add a cookie to the coming answer. Only the password or a login earns a login. */
void access_log_in(struct access *access, struct http_request *request, enum access_pass pass);
void access_log_out(struct access *access, struct http_request *request);

#endif
