#include "sessions.h"

#include "origin_check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COOKIE "sicp2mqtt_"

struct random_token sessions_make_token(void)
{
    struct random_token token;
    uint8_t bytes[sizeof token.text / 2];
    if (getentropy(bytes, sizeof bytes) != 0) {
        perror("sicp2mqtt: the kernel gives no random bytes");
        abort();
    }
    for (size_t i = 0; i < sizeof bytes; i++) {
        snprintf(token.text + 2 * i, 3, "%02x", bytes[i]);
    }
    return token;
}

bool sessions_secret_matches(const char *secret, const char *guess, size_t length)
{
    size_t size = strlen(secret);
    volatile size_t difference = size ^ length;
    for (size_t i = 0; i < length; i++) {
        difference |= (uint8_t)(guess[i] ^ secret[i % size]);
    }
    return difference == 0;
}

static struct web_session *find_token(struct web_sessions *sessions, const char *token,
                                      size_t length, usec_t now)
{
    for (size_t i = 0; i < SESSIONS_MAX; i++) {
        struct web_session *session = &sessions->sessions[i];
        if (session->ends_at > now && sessions_secret_matches(session->token.text, token, length)) {
            return session;
        }
    }
    return NULL;
}

static struct web_session *find(struct web_sessions *sessions, const struct http_request *request,
                                usec_t now)
{
    struct web_session *session = NULL;
    const char *cookie = http_header(request, "Cookie");
    while (!session && cookie && *cookie) {
        cookie += strspn(cookie, "; ");
        size_t length = strcspn(cookie, ";");
        const char *equals = memchr(cookie, '=', length);
        size_t token_length = equals ? length - (size_t)(equals + 1 - cookie) : 0;
        if (strncmp(cookie, COOKIE, strlen(COOKIE)) == 0 &&
            token_length == sizeof(struct random_token) - 1) {
            session = find_token(sessions, equals + 1, token_length, now);
        }
        cookie += length;
    }
    return session;
}

/*
 * The ports of a host share their cookies, so the cookie's name holds the port. The cookie has no
 * Path, so the browser keeps it for the folder of /api/login, under whatever prefix a proxy adds.
 */
static void set_cookie(struct http_request *request, const char *token, usec_t lifetime)
{
    const char *origin = http_header(request, "Origin");
    bool secure = origin && strncmp(origin, "https:", strlen("https:")) == 0;
    http_add_header(request, "Set-Cookie",
                    COOKIE "%d=%s; Max-Age=%.0f; HttpOnly; SameSite=Strict%s",
                    origin_check_host_port(request), token, usec_to_seconds(lifetime),
                    secure ? "; Secure" : "");
}

bool sessions_admit(struct web_sessions *sessions, const struct http_request *request, usec_t now)
{
    struct web_session *session = find(sessions, request, now);
    if (session) {
        session->used_at = now;
    }
    return session != NULL;
}

static struct web_session *longest_idle(struct web_sessions *sessions)
{
    struct web_session *found = sessions->sessions;
    for (size_t i = 1; i < SESSIONS_MAX; i++) {
        found = sessions->sessions[i].used_at < found->used_at ? &sessions->sessions[i] : found;
    }
    return found;
}

void sessions_begin(struct web_sessions *sessions, struct http_request *request, usec_t now)
{
    struct web_session *session = find(sessions, request, now);
    if (!session) {
        session = longest_idle(sessions);
        session->token = sessions_make_token();
    }
    session->ends_at = now + SESSIONS_LIFETIME;
    session->used_at = now;
    set_cookie(request, session->token.text, SESSIONS_LIFETIME);
}

void sessions_end(struct web_sessions *sessions, struct http_request *request, usec_t now)
{
    struct web_session *session = find(sessions, request, now);
    if (session) {
        *session = (struct web_session){0};
    }
    set_cookie(request, "", 0);
}
