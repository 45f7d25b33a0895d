/* Who may ask what. Every request comes by here before its route is looked up. */
#ifndef SICP2MQTT_WEB_AUTH_ACCESS_H
#define SICP2MQTT_WEB_AUTH_ACCESS_H

#include "http/request.h"
#include "site/site.h"

/* Only a GET outside this path needs no password: that is the page, which must ask for it. */
#define ACCESS_API "/api"

/* What let a request in. */
enum access_pass {
    ACCESS_NONE,
    ACCESS_OPEN, /* it needs no password */
    ACCESS_PROXY,
    ACCESS_PASSWORD,
    ACCESS_LOGIN,
};
extern const char *const access_pass_names[];

struct access;

/* `bound` is the socket's own address: unless that is loopback, there is always a password. */
struct access *access_new(const struct site *site, const struct address *bound);
void access_free(struct access *access);

/* The site has another configuration. If its password is another, all logins end. */
void access_follow_reload(struct access *access);

/* With ACCESS_NONE, the request has been answered. */
enum access_pass access_admit(struct access *access, struct http_request *request);

/* For a request that was admitted earlier. It answers nothing, and counts no guess. */
bool access_still_admits(struct access *access, const struct http_request *request);

/* Both put a cookie into the answer to come. Only the password, or a login, earns a login. */
void access_log_in(struct access *access, struct http_request *request, enum access_pass pass);
void access_log_out(struct access *access, struct http_request *request);

#endif
