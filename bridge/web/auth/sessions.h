/* Browsers that have given the password, and hold a cookie in its place. */
#ifndef SICP2MQTT_WEB_AUTH_SESSIONS_H
#define SICP2MQTT_WEB_AUTH_SESSIONS_H

#include "http/request.h"
#include "secret.h"

#define LOGINS_MAX 64 /* one more ends the one that has been idle longest */
#define LOGINS_LIFETIME (SECONDS(3600) * 24 * 30)

/* Starts zeroed. Zeroing it again ends them all. */
struct logins {
    struct login {
        struct secret token;
        usec_t ends_at;
        usec_t used_at;
    } logins[LOGINS_MAX];
};

/* Whether the request has the cookie of a login. */
bool logins_admit(struct logins *logins, const struct http_request *request, usec_t now);

/* Both put a cookie into the answer to come. A login that the request has already is prolonged. */
void logins_begin(struct logins *logins, struct http_request *request, usec_t now);
void logins_end(struct logins *logins, struct http_request *request, usec_t now);

#endif
