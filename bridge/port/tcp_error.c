#include "tcp_error.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <strings.h>

static bool ends_with(const char *host, const char *ending)
{
    size_t length = strlen(host);
    return length >= strlen(ending) && strcasecmp(host + length - strlen(ending), ending) == 0;
}

static bool is_loopback(const char *host)
{
    return ends_with(host, "localhost") || strncmp(host, "127.", strlen("127.")) == 0 ||
           strcmp(host, "::1") == 0;
}

static void explain_lookup(const char *name, const char *host, int failure, struct error *error)
{
    error_set_coded(
        error, FAULT_PORT_UNKNOWN_HOST,
        "cannot connect to %s: %s, or give the serial server's IP address%s", name,
        failure == EAI_AGAIN || failure == EAI_FAIL
            ? "its name cannot be looked up, as no name server answers; check this machine's "
              "network and DNS settings"
            : "there is no such host name; check its spelling",
        ends_with(host, ".local") ? ". A .local name needs mDNS, which containers lack" : "");
}

static enum fault_code code_of(int cause)
{
    if (cause == ECONNREFUSED || cause == ECONNRESET) {
        return FAULT_PORT_REFUSED;
    }
    return cause == EACCES || cause == EPERM ? FAULT_PORT_DENIED : FAULT_PORT_UNREACHABLE;
}

static const char *explain_connecting(int cause)
{
    switch (cause) {
    case ECONNREFUSED:
    case ECONNRESET:
        return "the connection is refused; check the port's number, that the serial server is in "
               "TCP server mode, and that no other client holds it";
    case EHOSTUNREACH:
    case EHOSTDOWN:
        return "there is no route to that host; check the address, and the serial server's power "
               "and network cable";
    case ENETUNREACH:
    case ENETDOWN:
    case EADDRNOTAVAIL:
    case EAFNOSUPPORT:
        return "there is no route to that network; check the address, and this machine's own "
               "network and gateway";
    case ETIMEDOUT:
        return "it does not answer; check the address, the serial server's power, and any firewall "
               "on the way";
    case EACCES:
    case EPERM:
        return "this machine forbids the connection; check its firewall and the service's "
               "restrictions";
    default:
        return NULL;
    }
}

void tcp_error_of_dialling(const char *name, const struct address *address,
                           struct tcp_dial_result result, struct error *error)
{
    int failure = result.lookup_error;
    int cause = failure == EAI_MEMORY ? ENOMEM : result.cause;
    if (failure && failure != EAI_SYSTEM && failure != EAI_MEMORY) {
        explain_lookup(name, address->host, failure, error);
    } else if (explain_connecting(cause)) {
        error_set_coded(error, code_of(cause), "cannot connect to %s: %s%s", name,
                        explain_connecting(cause),
                        cause == ECONNREFUSED && is_loopback(address->host)
                            ? ". In a container, this address is the container itself"
                            : "");
    } else {
        error_set_coded(error, code_of(cause),
                        "cannot connect to %s: %s; check the address, and this machine's limits",
                        name, strerror(cause));
    }
}

void tcp_error_of_loss(const char *name, enum tcp_server_record record, int cause,
                       struct error *error)
{
    if (record == TCP_SERVER_REJECTED_US) {
        error_set_coded(
            error, FAULT_PORT_BUSY,
            "%s accepts the connection and then hangs up; another client may hold it, or it "
            "cannot open its own serial port. Disconnect that client, or let the server "
            "drop it (ser2net: kickolduser)",
            name);
    } else if (record == TCP_SERVER_DROPPED_US) {
        error_set_coded(
            error, FAULT_PORT_BUSY,
            "%s keeps hanging up within seconds; another client, such as a second bridge, "
            "seems to take it over each time. Stop that client",
            name);
    } else if (!cause || cause == ECONNRESET || cause == EPIPE) {
        error_set_coded(
            error, FAULT_PORT_LOST,
            "lost %s: the other end hung up; check whether the serial server restarted, or "
            "another client took it over",
            name);
    } else {
        error_set_coded(error, FAULT_PORT_LOST,
                        "lost %s: %s; check the serial server's power and its network", name,
                        cause == EAGAIN ? "it takes no more data" : strerror(cause));
    }
}
