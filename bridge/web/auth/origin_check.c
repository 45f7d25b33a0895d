#include "origin_check.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

/* ---- Addresses ---- */

static bool read_address(const char *text, struct in6_addr *address)
{
    char mapped[sizeof "::ffff:" + INET6_ADDRSTRLEN];
    text_format(mapped, sizeof mapped, "%s%s", strchr(text, ':') ? "" : "::ffff:", text);
    return (strchr(text, ':') || strchr(text, '.')) && inet_pton(AF_INET6, mapped, address) == 1;
}

bool names_is_loopback(const char *address)
{
    struct in6_addr read;
    return read_address(address, &read) &&
           (IN6_IS_ADDR_LOOPBACK(&read) ||
            (IN6_IS_ADDR_V4MAPPED(&read) && read.s6_addr[12] == 127));
}

bool names_same_address(const char *a, const char *b)
{
    struct in6_addr first;
    struct in6_addr second;
    return read_address(a, &first) && read_address(b, &second) &&
           IN6_ARE_ADDR_EQUAL(&first, &second);
}

/* ---- Hosts ---- */

/* The port is 0 if none is named. The dot that may end a name is dropped. */
static bool read_host(const char *text, struct address *host)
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

bool names_host_is_ours(const struct http_request *request, const struct config_web *web)
{
    const char *header = http_header(request, "Host");
    struct address host;
    struct in6_addr ignored;
    if (!header) {
        return true; /* no browser leaves it out */
    }
    return read_host(header, &host) &&
           (read_address(host.host, &ignored) || strcasecmp(host.host, "localhost") == 0 ||
            is_listed(web, host.host));
}

int names_port(const struct http_request *request)
{
    struct address host;
    return read_host(http_header(request, "Host"), &host) ? host.port : 0;
}

/* ---- Origins ---- */

struct origin {
    struct address address;
    int usual_port; /* of its scheme */
};

static bool read_origin(const char *url, struct origin *origin)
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
    return length < sizeof authority && read_host(authority, &origin->address);
}

static int port_of(const struct address *address, const struct origin *origin)
{
    return address->port ? address->port : origin->usual_port;
}

/*
 * Another port of the same name is another site. But a proxy may have replaced Host, or dropped its
 * port, and then `hosts` has the name that the browser used.
 */
static bool is_own(const struct origin *origin, const char *header, const struct config_web *web)
{
    struct address host;
    if (!read_host(header, &host)) {
        return false;
    }
    bool same_name = strcasecmp(origin->address.host, host.host) == 0;
    if (same_name && port_of(&origin->address, origin) == port_of(&host, origin)) {
        return true;
    }
    return is_listed(web, origin->address.host) && (!same_name || !host.port);
}

bool names_is_cross_site(const struct http_request *request, const struct config_web *web,
                         bool from_proxy)
{
    /* Browsers send this to HTTPS and localhost only, and Origin not with a plain GET. */
    const char *site = http_header(request, "Sec-Fetch-Site");
    const char *page = http_header(request, "Origin");
    page = page ? page : http_header(request, "Referer");
    if (site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0) {
        return true;
    }
    /* A proxy before that one may have changed Host, but only the browser writes this header. */
    if (from_proxy && text_equals(site, "same-origin")) {
        return false;
    }
    struct origin origin;
    if (!page || !read_origin(page, &origin)) {
        return page != NULL;
    }
    return !is_own(&origin, http_header(request, "Host"), web) &&
           !(from_proxy && is_own(&origin, http_header(request, "X-Forwarded-Host"), web));
}

bool names_is_navigation(const struct http_request *request)
{
    const char *destination = http_header(request, "Sec-Fetch-Dest");
    return request->method == HTTP_METHOD_GET && !http_header(request, "Origin") &&
           (!destination || strcmp(destination, "document") == 0);
}

bool names_is_everywhere(const char *address)
{
    return names_same_address(address, "0.0.0.0") || names_same_address(address, "::");
}

struct url names_link_to(const struct address *bound)
{
    struct address address = *bound;
    if (names_is_everywhere(address.host)) {
        text_format(address.host, sizeof address.host, "localhost");
    }
    return parse_url_of("http", &address);
}
