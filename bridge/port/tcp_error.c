#include "tcp_error.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>

#define QUOTATION ". It said: "

void server_fault_of_lookup(const char *name, int failure, int cause, struct error *error)
{
    if (failure == EAI_SYSTEM || failure == EAI_MEMORY) {
        server_fault_of_connecting(name, failure == EAI_SYSTEM ? cause : ENOMEM, error);
        return;
    }
    error_set(error, "cannot connect to %s: %s, or give the serial server's IP address%s", name,
              failure == EAI_AGAIN || failure == EAI_FAIL
                  ? "its name cannot be looked up, as no name server answers; check this machine's "
                    "network and DNS settings"
                  : "there is no such host name; check its spelling",
              strcasestr(name, ".local:") ? ". A .local name needs mDNS, which containers lack"
                                          : "");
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

static bool is_on_loopback(const char *name)
{
    return strstr(name, "localhost:") || strstr(name, "/127.") || strstr(name, "[::1]");
}

void server_fault_of_connecting(const char *name, int cause, struct error *error)
{
    if (!explain_connecting(cause)) {
        error_set(error, "cannot connect to %s: %s; check the address, and this machine's limits",
                  name, strerror(cause));
        return;
    }
    error_set(error, "cannot connect to %s: %s%s", name, explain_connecting(cause),
              cause == ECONNREFUSED && is_on_loopback(name)
                  ? ". In a container, this address is the container itself"
                  : "");
}

void server_fault_of_loss(const char *name, const struct admission *admission, int cause,
                          struct error *error)
{
    struct admission_words words = admission_words(admission);
    if (admission->standing == ADMISSION_TURNED_AWAY) {
        error_set(error,
                  "%s accepts the connection and then hangs up; another client may hold it, or it "
                  "cannot open its own serial port. Disconnect that client, or let the server "
                  "drop it (ser2net: kickolduser)%s%s",
                  name, *words.text ? QUOTATION : "", words.text);
    } else if (admission->standing == ADMISSION_OUSTED) {
        error_set(error,
                  "%s keeps hanging up within seconds; another client, such as a second bridge, "
                  "seems to take it over each time. Stop that client",
                  name);
    } else if (!cause || cause == ECONNRESET || cause == EPIPE) {
        error_set(error,
                  "lost %s: the other end hung up; check whether the serial server restarted, or "
                  "another client took it over",
                  name);
    } else {
        error_set(error, "lost %s: %s; check the serial server's power and its network", name,
                  cause == EAGAIN ? "it takes no more data" : strerror(cause));
    }
}

static size_t length_before_quotation(const char *sentence)
{
    const char *quotation = strstr(sentence, QUOTATION);
    return quotation ? (size_t)(quotation - sentence) : strlen(sentence);
}

bool server_fault_is_same(const struct error *a, const struct error *b)
{
    size_t length = length_before_quotation(a->text);
    return length == length_before_quotation(b->text) && strncmp(a->text, b->text, length) == 0;
}
