#include "probe.h"

#include "util/text.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#define CONNECT_TIMEOUT_S 3
#define GREETING_TIMEOUT_MS 300
#define REPLY_TIMEOUT_MS 1000
#define TLS_ALERT 0x15

static void add_family(struct endpoints *endpoints, const struct addrinfo *found, int family)
{
    for (; found && endpoints->count < PROBE_MAX_ENDPOINTS; found = found->ai_next) {
        struct endpoint *endpoint = &endpoints->items[endpoints->count];
        if (found->ai_family == family &&
            getnameinfo(found->ai_addr, found->ai_addrlen, endpoint->text, sizeof endpoint->text,
                        NULL, 0, NI_NUMERICHOST) == 0) {
            endpoint->size = found->ai_addrlen;
            memcpy(&endpoint->address, found->ai_addr, found->ai_addrlen);
            endpoints->count++;
        }
    }
}

int probe_look_up(const struct address *address, struct endpoints *endpoints)
{
    char service[8];
    struct addrinfo *found = NULL;
    text_format(service, sizeof service, "%d", address->port);
    int code =
        getaddrinfo(address->host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (code != 0) {
        return code;
    }
    endpoints->count = 0;
    add_family(endpoints, found, AF_INET);
    add_family(endpoints, found, AF_INET6);
    freeaddrinfo(found);
    return endpoints->count ? 0 : EAI_NONAME;
}

/* Returns a descriptor, or errno negated. */
static int connect_to(const struct endpoint *endpoint)
{
    int descriptor = socket(endpoint->address.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0) {
        return -errno;
    }
    struct timeval timeout = {.tv_sec = CONNECT_TIMEOUT_S};
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    if (connect(descriptor, (const struct sockaddr *)&endpoint->address, endpoint->size) != 0) {
        int cause = errno == EINPROGRESS ? ETIMEDOUT : errno;
        close(descriptor);
        return -cause;
    }
    return descriptor;
}

int probe_reach(const struct endpoint *endpoint)
{
    int descriptor = connect_to(endpoint);
    if (descriptor < 0) {
        return -descriptor;
    }
    close(descriptor);
    return 0;
}

struct probe_reply {
    bool closed; /* without a byte */
    char start[8];
};

/* Asks on a connection of its own. With a `length` of 0, this only listens. */
static struct probe_reply ask(const struct endpoint *endpoint, const char *question, size_t length)
{
    struct probe_reply answer = {.closed = false};
    int descriptor = connect_to(endpoint);
    if (descriptor < 0) {
        return (struct probe_reply){.closed = true};
    }
    if (length) {
        send(descriptor, question, length, MSG_NOSIGNAL);
    }
    if (poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1,
             length ? REPLY_TIMEOUT_MS : GREETING_TIMEOUT_MS) > 0) {
        answer.closed = recv(descriptor, answer.start, sizeof answer.start - 1, 0) <= 0;
    }
    close(descriptor);
    return answer;
}

enum probe_finding probe_protocol(const struct endpoint *endpoint)
{
    static const char empty_client_hello[] = "\x16\x03\x01\x00\x04\x01\x00\x00\x00";
    /* A broker's WebSocket port may answer no other request. */
    static const char request[] =
        "GET /mqtt HTTP/1.1\r\nHost: broker\r\nConnection: Upgrade\r\n"
        "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Protocol: mqtt\r\n"
        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
    struct probe_reply greeting = ask(endpoint, NULL, 0);
    if (greeting.closed || greeting.start[0]) {
        return greeting.closed ? PROBE_HANGS_UP : PROBE_SPEAKS_FIRST;
    }
    if (ask(endpoint, empty_client_hello, sizeof empty_client_hello - 1).start[0] == TLS_ALERT) {
        return PROBE_TLS;
    }
    struct probe_reply reply = ask(endpoint, request, sizeof request - 1);
    return strncmp(reply.start, "HTTP/", strlen("HTTP/")) == 0 ? PROBE_HTTP : PROBE_SILENT;
}
