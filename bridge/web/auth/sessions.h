/*
 * Login sessions: a browser that has given the password holds a random token in a cookie instead.
 */
#ifndef SICP2MQTT_WEB_AUTH_SESSIONS_H
#define SICP2MQTT_WEB_AUTH_SESSIONS_H

#include "http/request.h"

#define SESSIONS_MAX 64 /* a further login ends the session that has been idle longest */
#define SESSIONS_LIFETIME (SECONDS(3600) * 24 * 30)

/* 128 random bits, in hexadecimal. */
struct random_token {
    char text[33];
};
struct random_token sessions_make_token(void);

/* Compares in a time that depends on `length` alone. `secret` must not be empty. */
bool sessions_secret_matches(const char *secret, const char *guess, size_t length);

/* Starts zeroed. Zeroing the struct again ends every session. */
struct web_sessions {
    struct web_session {
        struct random_token token;
        usec_t ends_at;
        usec_t used_at;
    } sessions[SESSIONS_MAX];
};

/* Whether the request has a session's cookie. */
bool sessions_admit(struct web_sessions *sessions, const struct http_request *request, usec_t now);

/* These two add a cookie to the coming answer. Beginning again prolongs the request's session. */
void sessions_begin(struct web_sessions *sessions, struct http_request *request, usec_t now);
void sessions_end(struct web_sessions *sessions, struct http_request *request, usec_t now);

#endif
