/* Raw serial servers. A lookup can take many seconds, so dialling gets a thread. */
#include "port/transport.h"

#include "tcp_error.h"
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

struct call {
    struct address address;
    int report_to;
};

struct outcome {
    int descriptor;
    int lookup_error;
    int cause;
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

/* Of a host's addresses, the one that came closest tells most: IPv6 is often just not routed. */
static int closeness(int cause)
{
    if (cause == ECONNREFUSED) {
        return 2;
    }
    return cause == ETIMEDOUT || cause == EHOSTUNREACH;
}

static void *dial(void *context)
{
    struct call call = *(struct call *)context;
    free(context);
    char service[8];
    text_format(service, sizeof service, "%d", call.address.port);
    struct addrinfo *found = NULL;
    struct outcome outcome = {.descriptor = -1};
    outcome.lookup_error = getaddrinfo(call.address.host, service,
                                       &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    outcome.cause = errno;
    for (const struct addrinfo *at = found; at && outcome.descriptor < 0; at = at->ai_next) {
        outcome.descriptor = connect_to(at);
        if (at == found || closeness(errno) > closeness(outcome.cause)) {
            outcome.cause = errno;
        }
    }
    if (found) {
        freeaddrinfo(found);
    }
    if (send(call.report_to, &outcome, sizeof outcome, MSG_NOSIGNAL) < 0 &&
        outcome.descriptor >= 0) {
        close(outcome.descriptor);
    }
    close(call.report_to);
    return NULL;
}

int tcp_dial(const struct address *address)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return -1;
    }
    struct call *call = memory_new(sizeof *call);
    *call = (struct call){*address, ends[1]};
    pthread_t thread;
    int cause = pthread_create(&thread, NULL, dial, call);
    if (cause) {
        free(call);
        close(ends[0]);
        close(ends[1]);
        errno = cause;
        return -1;
    }
    pthread_detach(thread);
    return ends[0];
}

bool tcp_finish(struct port *port, int dialling, const char *name, struct error *error)
{
    struct outcome outcome;
    if (recv(dialling, &outcome, sizeof outcome, 0) != sizeof outcome) {
        outcome = (struct outcome){.descriptor = -1, .cause = EIO};
    }
    close(dialling);
    if (outcome.lookup_error) {
        server_fault_of_lookup(name, outcome.lookup_error, outcome.cause, error);
    } else if (outcome.descriptor < 0) {
        server_fault_of_connecting(name, outcome.cause, error);
    } else {
        *port = (struct port){.transport = &plain_transport, .descriptor = outcome.descriptor};
    }
    return outcome.descriptor >= 0;
}
