/* A name lookup can take many seconds, so each attempt gets a thread. */
#include "loop/tcp_dial.h"

#include "util/memory.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#define CONNECT_TIMEOUT_S 3
#define KEEPALIVE_S 5
#define UNACKNOWLEDGED_MS 10000

struct dial_request {
    struct address address;
    int report_to;
};

static void set_option(int descriptor, int level, int name, int value)
{
    setsockopt(descriptor, level, name, &value, sizeof value);
}

static int connect_to(const struct addrinfo *address)
{
    int descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (descriptor < 0) {
        return -1;
    }
    struct timeval timeout = {.tv_sec = CONNECT_TIMEOUT_S};
    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    if (connect(descriptor, address->ai_addr, address->ai_addrlen) != 0) {
        int cause = errno == EINPROGRESS ? ETIMEDOUT : errno;
        close(descriptor);
        errno = cause;
        return -1;
    }
    fcntl(descriptor, F_SETFL, O_NONBLOCK);
    set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(descriptor, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_S);
    set_option(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_S);
    set_option(descriptor, IPPROTO_TCP, TCP_USER_TIMEOUT, UNACKNOWLEDGED_MS);
    return descriptor;
}

/*
 * Ranks failures by how far they got. When all addresses of a host fail, the one that got furthest
 * is reported, since IPv6 is often just not routed.
 */
static int closeness(int cause)
{
    if (cause == ECONNREFUSED) {
        return 2;
    }
    return cause == ETIMEDOUT || cause == EHOSTUNREACH;
}

static void *dial(void *context)
{
    struct dial_request request = *(struct dial_request *)context;
    free(context);
    char service[8];
    text_format(service, sizeof service, "%d", request.address.port);
    struct addrinfo *found = NULL;
    struct tcp_dial_result result = {.descriptor = -1};
    result.lookup_error = getaddrinfo(request.address.host, service,
                                      &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    result.cause = errno;
    for (const struct addrinfo *at = found; at && result.descriptor < 0; at = at->ai_next) {
        result.descriptor = connect_to(at);
        if (at == found || closeness(errno) > closeness(result.cause)) {
            result.cause = errno;
        }
    }
    if (found) {
        freeaddrinfo(found);
    }
    if (send(request.report_to, &result, sizeof result, MSG_NOSIGNAL) < 0 &&
        result.descriptor >= 0) {
        close(result.descriptor);
    }
    close(request.report_to);
    return NULL;
}

int tcp_dial_start(const struct address *address)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return -1;
    }
    struct dial_request *request = memory_new(sizeof *request);
    *request = (struct dial_request){*address, ends[1]};
    pthread_t thread;
    int cause = pthread_create(&thread, NULL, dial, request);
    if (cause) {
        free(request);
        close(ends[0]);
        close(ends[1]);
        errno = cause;
        return -1;
    }
    pthread_detach(thread);
    return ends[0];
}

struct tcp_dial_result tcp_dial_finish(int dialling)
{
    struct tcp_dial_result result;
    if (recv(dialling, &result, sizeof result, 0) != sizeof result) {
        result = (struct tcp_dial_result){.descriptor = -1, .cause = EIO};
    }
    close(dialling);
    return result;
}
