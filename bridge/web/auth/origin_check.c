#include "origin_check.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

/* ---- Addresses ---- */

static bool parse_ip_address(const char *text, struct in6_addr *address)
{
    char mapped[sizeof "::ffff:" + INET6_ADDRSTRLEN];
    text_format(mapped, sizeof mapped, "%s%s", strchr(text, ':') ? "" : "::ffff:", text);
    return (strchr(text, ':') || strchr(text, '.')) && inet_pton(AF_INET6, mapped, address) == 1;
}

bool origin_check_is_loopback(const char *address)
{
    struct in6_addr parsed;
    return parse_ip_address(address, &parsed) &&
           (IN6_IS_ADDR_LOOPBACK(&parsed) ||
            (IN6_IS_ADDR_V4MAPPED(&parsed) && parsed.s6_addr[12] == 127));
}

bool origin_check_same_address(const char *a, const char *b)
{
    struct in6_addr first;
    struct in6_addr second;
    return parse_ip_address(a, &first) && parse_ip_address(b, &second) &&
           IN6_ARE_ADDR_EQUAL(&first, &second);
}

/* ---- Hosts ---- */

/* The port is 0 if none is named. The dot that may end a name is dropped. */
static bool parse_host(const char *text, struct address *host)
{
    if (!text || !parse_address(text, 0, host)) {
        return false;
    }
    size_t length = strlen(host->host);
    if (length && host->host[length - 1] == '.') {
        host->host[length - 1] = '\0';
    }
    return true;
}

static bool is_listed(const struct config_web *web, const char *name)
{
    for (size_t i = 0; i < web->host_count; i++) {
        if (strcasecmp(web->hosts[i], name) == 0) {
            return true;
        }
    }
    return false;
}

bool origin_check_host_is_ours(const struct http_request *request, const struct config_web *web)
{
    const char *header = http_header(request, "Host");
    struct address host;
    struct in6_addr ignored;
    if (!header) {
        return true; /* no browser leaves it out */
    }
    return parse_host(header, &host) &&
           (parse_ip_address(host.host, &ignored) || strcasecmp(host.host, "localhost") == 0 ||
            is_listed(web, host.host));
}

int origin_check_host_port(const struct http_request *request)
{
    struct address host;
    return parse_host(http_header(request, "Host"), &host) ? host.port : 0;
}

/* ---- Origins ---- */

struct page_origin {
    struct address address;
    int usual_port; /* of its scheme */
};

static bool parse_origin(const char *url, struct page_origin *origin)
{
    bool secure = strncasecmp(url, "https://", strlen("https://")) == 0;
    if (!secure && strncasecmp(url, "http://", strlen("http://")) != 0) {
        return false;
    }
    const char *start = strchr(url, '/') + 2;
    size_t length = strcspn(start, "/?#");
    char authority[sizeof origin->address.host];
    text_format(authority, sizeof authority, "%.*s", (int)length, start);
    origin->usual_port = secure ? 443 : 80;
    return length < sizeof authority && parse_host(authority, &origin->address);
}

static int port_of(const struct address *address, const struct page_origin *origin)
{
    return address->port ? address->port : origin->usual_port;
}

/*
 * Another port of the same name is another site. But a proxy may have replaced Host, or dropped its
 * port, and then `hosts` has the name that the browser used.
 */
static bool is_own(const struct page_origin *origin, const char *header,
                   const struct config_web *web)
{
    struct address host;
    if (!parse_host(header, &host)) {
        return false;
    }
    bool same_name = strcasecmp(origin->address.host, host.host) == 0;
    if (same_name && port_of(&origin->address, origin) == port_of(&host, origin)) {
        return true;
    }
    return is_listed(web, origin->address.host) && (!same_name || !host.port);
}

bool origin_check_is_cross_site(const struct http_request *request, const struct config_web *web,
                                bool from_proxy)
{
    /* Browsers send Sec-Fetch-Site only to HTTPS and localhost, and no Origin with a plain GET. */
    const char *site = http_header(request, "Sec-Fetch-Site");
    const char *page = http_header(request, "Origin");
    page = page ? page : http_header(request, "Referer");
    if (site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0) {
        return true;
    }
    /* An earlier proxy may have changed Host, but only the browser writes Sec-Fetch-Site. */
    if (from_proxy && text_equals(site, "same-origin")) {
        return false;
    }
    struct page_origin origin;
    if (!page || !parse_origin(page, &origin)) {
        return page != NULL;
    }
    return !is_own(&origin, http_header(request, "Host"), web) &&
           !(from_proxy && is_own(&origin, http_header(request, "X-Forwarded-Host"), web));
}

bool origin_check_is_navigation(const struct http_request *request)
{
    const char *destination = http_header(request, "Sec-Fetch-Dest");
    return request->method == HTTP_METHOD_GET && !http_header(request, "Origin") &&
           (!destination || strcmp(destination, "document") == 0);
}

bool origin_check_is_wildcard(const char *address)
{
    return origin_check_same_address(address, "0.0.0.0") ||
           origin_check_same_address(address, "::");
}

struct url origin_check_local_url(const struct address *bound)
{
    struct address address = *bound;
    if (origin_check_is_wildcard(address.host)) {
        text_format(address.host, sizeof address.host, "localhost");
    }
    return address_to_url("http", &address);
}
