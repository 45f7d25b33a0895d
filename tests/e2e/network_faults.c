/*
 * Preloaded, this stands in for a network that fails, so that no test sends anything off this
 * machine. LOOKUP_FAILURE is what every name's lookup returns; where it is 0, the name has the two
 * addresses 127.0.0.1 and 127.0.0.2. FAILURE_1 and FAILURE_2 are the errno of connecting to each.
 */
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdlib.h>

static int number_in(const char *variable)
{
    const char *value = getenv(variable);
    return value ? (int)strtol(value, NULL, 10) : 0;
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                struct addrinfo **found)
{
    static struct sockaddr_in addresses[2];
    static struct addrinfo list[2];
    (void)host;
    (void)service;
    (void)hints;
    for (unsigned i = 0; i < 2; i++) {
        addresses[i].sin_addr.s_addr = htonl(INADDR_LOOPBACK + i);
        list[i] = (struct addrinfo){.ai_family = AF_INET,
                                    .ai_addr = (struct sockaddr *)&addresses[i],
                                    .ai_next = i ? NULL : &list[1]};
    }
    *found = number_in("LOOKUP_FAILURE") ? NULL : list;
    return number_in("LOOKUP_FAILURE");
}

void freeaddrinfo(struct addrinfo *list)
{
    (void)list;
}

/* Under _GNU_SOURCE, glibc declares connect() with a union that only an extension can match. */
int failing_connect(int descriptor, const struct sockaddr_in *address) __asm__("connect");

int failing_connect(int descriptor, const struct sockaddr_in *address)
{
    (void)descriptor;
    errno =
        number_in(address->sin_addr.s_addr == htonl(INADDR_LOOPBACK) ? "FAILURE_1" : "FAILURE_2");
    return -1;
}
