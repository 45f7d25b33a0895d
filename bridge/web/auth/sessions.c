#include "sessions.h"

#include "origin_check.h"

#include <string.h>

#define COOKIE "sicp2mqtt_"

static struct login *find_token(struct logins *logins, const char *token, size_t length, usec_t now)
{
    for (size_t i = 0; i < LOGINS_MAX; i++) {
        struct login *login = &logins->logins[i];
        if (login->ends_at > now && secret_matches(login->token.text, token, length)) {
            return login;
        }
    }
    return NULL;
}

static struct login *find(struct logins *logins, const struct http_request *request, usec_t now)
{
    struct login *login = NULL;
    const char *cookie = http_header(request, "Cookie");
    while (!login && cookie && *cookie) {
        cookie += strspn(cookie, "; ");
        size_t length = strcspn(cookie, ";");
        const char *equals = memchr(cookie, '=', length);
        size_t token_length = equals ? length - (size_t)(equals + 1 - cookie) : 0;
        if (strncmp(cookie, COOKIE, strlen(COOKIE)) == 0 &&
            token_length == sizeof(struct secret) - 1) {
            login = find_token(logins, equals + 1, token_length, now);
        }
        cookie += length;
    }
    return login;
}

/*
 * A host's ports share their cookies, so the name has the port. With no Path, the browser keeps it
 * for the folder of /api/login, under whatever prefix it sees that.
 */
static void set_cookie(struct http_request *request, const char *token, usec_t lifetime)
{
    const char *origin = http_header(request, "Origin");
    bool secure = origin && strncmp(origin, "https:", strlen("https:")) == 0;
    http_add_header(request, "Set-Cookie",
                    COOKIE "%d=%s; Max-Age=%.0f; HttpOnly; SameSite=Strict%s", names_port(request),
                    token, usec_to_seconds(lifetime), secure ? "; Secure" : "");
}

bool logins_admit(struct logins *logins, const struct http_request *request, usec_t now)
{
    struct login *login = find(logins, request, now);
    if (login) {
        login->used_at = now;
    }
    return login != NULL;
}

static struct login *idlest(struct logins *logins)
{
    struct login *found = logins->logins;
    for (size_t i = 1; i < LOGINS_MAX; i++) {
        found = logins->logins[i].used_at < found->used_at ? &logins->logins[i] : found;
    }
    return found;
}

void logins_begin(struct logins *logins, struct http_request *request, usec_t now)
{
    struct login *login = find(logins, request, now);
    if (!login) {
        login = idlest(logins);
        login->token = secret_make();
    }
    login->ends_at = now + LOGINS_LIFETIME;
    login->used_at = now;
    set_cookie(request, login->token.text, LOGINS_LIFETIME);
}

void logins_end(struct logins *logins, struct http_request *request, usec_t now)
{
    struct login *login = find(logins, request, now);
    if (login) {
        *login = (struct login){0};
    }
    set_cookie(request, "", 0);
}
