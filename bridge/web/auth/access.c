#include "access.h"

#include "base/response.h"
#include "origin_check.h"
#include "rate_limit.h"
#include "sessions.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const access_pass_names[] = {"", "open", "proxy", "password", "login"};

struct access {
    const struct site *site;
    struct address bound;
    char *password; /* the one in force, or NULL */
    bool is_generated;
    struct web_sessions sessions;
    struct rate_limit rate_limit;
};

/* ---- The password ---- */

/* A browser never sends what follows the #, so the password reaches no proxy and no other site. */
static void log_link(const struct access *access)
{
    bool everywhere = origin_check_is_wildcard(access->bound.host);
    struct text link = {0};
    text_append(&link, "Open %s/#password=%s%s", origin_check_local_url(&access->bound).text,
                access->password,
                everywhere ? " (from elsewhere, with this machine's name for localhost)" : "");
    log_secret(LOG_WARNING,
               "web.listen is open to a network and web.password is not set, so one was made up "
               "for this run.",
               link.data);
    free(link.data);
}

/*
 * Trims the password, since a header cannot carry white space at its ends. A password of nothing
 * but white space is kept as it is, so that no guess matches.
 */
static char *as_in_header(const char *password)
{
    char *copy = memory_copy_string(password);
    const char *trimmed = text_trim(copy);
    char *kept = memory_copy_string(*trimmed ? trimmed : password);
    free(copy);
    return kept;
}

static void set_password(struct access *access, const char *password)
{
    char *next = password ? as_in_header(password) : NULL;
    if (!next || !access->password || strcmp(next, access->password) != 0) {
        access->sessions = (struct web_sessions){0};
    }
    free(access->password);
    access->password = next;
}

/*
 * Home Assistant's app always has a password, and never logs it: users come through ingress, and
 * other apps can read the log.
 */
static bool is_app(const struct access *access)
{
    return access->site->config->supervisor.token != NULL;
}

void access_on_reloaded(struct access *access)
{
    const struct config_web *web = &access->site->config->web;
    if (web->password || (origin_check_is_loopback(access->bound.host) && !is_app(access))) {
        access->is_generated = false;
        set_password(access, web->password);
    } else if (!access->is_generated) {
        access->is_generated = true;
        set_password(access, sessions_make_token().text);
        if (!is_app(access)) {
            log_link(access);
        }
    }
}

/* ---- The rules ---- */

static bool is_for_page(const struct http_request *request)
{
    return request->method == HTTP_METHOD_GET &&
           strncmp(request->path, ACCESS_API, strlen(ACCESS_API)) != 0;
}

/* The proxy is known by the socket's peer alone, since anybody can write a header. */
static bool is_from_proxy(const struct access *access, const struct http_request *request)
{
    const char *proxy = access->site->config->web.trusted_proxy;
    return proxy && origin_check_same_address(request->peer, proxy);
}

/* Returns why the request is refused whatever its password, or NULL. */
static const char *refusal_reason(const struct access *access, const struct http_request *request)
{
    const struct config_web *web = &access->site->config->web;
    bool from_proxy = is_from_proxy(access, request);
    bool follows_link = is_for_page(request) && origin_check_is_navigation(request);
    if (!follows_link && origin_check_is_cross_site(request, web, from_proxy)) {
        return "another site's page made this request. If it is this bridge's own page behind a "
               "proxy, have the proxy pass Host on, or put the page's name into web.hosts";
    }
    if (!access->password && !from_proxy && !origin_check_host_is_ours(request, web)) {
        return "the bridge is not known under the name in Host; use its IP address or localhost, "
               "put that name into web.hosts, or set web.password";
    }
    return NULL;
}

/* Returns what lets the request in without a look at its password, or ACCESS_NONE. */
static enum access_pass pass_without_password(struct access *access,
                                              const struct http_request *request)
{
    if (is_from_proxy(access, request)) {
        return ACCESS_PROXY;
    }
    if (!access->password || is_for_page(request)) {
        return ACCESS_OPEN;
    }
    return sessions_admit(&access->sessions, request, clock_now()) ? ACCESS_LOGIN : ACCESS_NONE;
}

static bool has_password(const struct access *access, const struct http_request *request)
{
    const char *header = http_header(request, "Authorization");
    if (!header || strncasecmp(header, "Bearer ", strlen("Bearer ")) != 0) {
        return false;
    }
    const char *guess = header + strlen("Bearer ");
    guess += strspn(guess, " ");
    return sessions_secret_matches(access->password, guess, strlen(guess));
}

/* ---- Applying the rules ---- */

static void count_wrong_guess(struct access *access, const char *peer, usec_t now)
{
    rate_limit_count_failure(&access->rate_limit, peer, now);
    if (rate_limit_wait(&access->rate_limit, peer, now)) {
        log_write_kind(LOG_WARNING, "guessing",
                       "%s keeps giving a wrong password to the API, and is slowed down", peer);
    }
}

static const char *where_to_find_password(const struct access *access)
{
    if (!access->is_generated) {
        return "web.password";
    }
    return is_app(access) ? "web.password, once you have set that on the page in Home Assistant"
                          : "the one from the link in the bridge's log";
}

/* While a peer must wait, the right password is refused too, or waiting would not stop guessing. */
static enum access_pass ask_for_password(struct access *access, struct http_request *request)
{
    usec_t now = clock_now();
    usec_t wait = rate_limit_wait(&access->rate_limit, request->peer, now);
    bool guessed = http_header(request, "Authorization") != NULL;
    if (wait) {
        int seconds = (int)(wait / SECONDS(1)) + 1;
        http_add_header(request, "Retry-After", "%d", seconds);
        response_failure(request, HTTP_STATUS_TOO_MANY,
                         "too many wrong passwords came from this address; try again in %d s",
                         seconds);
        return ACCESS_NONE;
    }
    if (has_password(access, request)) {
        return ACCESS_PASSWORD;
    }
    if (guessed) {
        count_wrong_guess(access, request->peer, now);
    }
    http_add_header(request, "WWW-Authenticate", "Bearer");
    response_failure(request, HTTP_STATUS_UNAUTHORIZED, "%s; send \"Authorization: Bearer\" and %s",
                     guessed ? "the password is wrong" : "this needs the password",
                     where_to_find_password(access));
    return ACCESS_NONE;
}

/* This refusal is plain text, because a person reads it in a browser's window. */
static void refuse_page(struct http_request *request, const char *reason)
{
    const char *host = http_header(request, "Host");
    struct text text = {0};
    text_append(
        &text,
        "sicp2mqtt does not show its page at \"%s\":\n%s.\n\n"
        "This keeps other web sites from working the displays through your browser.\n"
        "web.hosts and web.password are in the bridge's configuration file, for example:\n\n"
        "web:\n  hosts: [displays.example.org]\n",
        text_excerpt(host ? host : "").text, reason);
    http_answer(request, HTTP_STATUS_FORBIDDEN, RESPONSE_TEXT_TYPE, text.data, text.length);
    free(text.data);
}

enum access_pass access_admit(struct access *access, struct http_request *request)
{
    const char *reason = refusal_reason(access, request);
    if (reason && is_for_page(request)) {
        refuse_page(request, reason);
        return ACCESS_NONE;
    }
    if (reason) {
        response_failure(request, HTTP_STATUS_FORBIDDEN, "%s", reason);
        return ACCESS_NONE;
    }
    enum access_pass pass = pass_without_password(access, request);
    return pass ? pass : ask_for_password(access, request);
}

bool access_still_admits(struct access *access, const struct http_request *request)
{
    return !refusal_reason(access, request) &&
           (pass_without_password(access, request) || has_password(access, request));
}

void access_log_in(struct access *access, struct http_request *request, enum access_pass pass)
{
    if (pass == ACCESS_PASSWORD || pass == ACCESS_LOGIN) {
        sessions_begin(&access->sessions, request, clock_now());
    }
}

void access_log_out(struct access *access, struct http_request *request)
{
    sessions_end(&access->sessions, request, clock_now());
}

struct access *access_new(const struct site *site, const struct address *bound)
{
    struct access *access = memory_new(sizeof *access);
    access->site = site;
    access->bound = *bound;
    access_on_reloaded(access);
    return access;
}

void access_free(struct access *access)
{
    free(access->password);
    free(access);
}
