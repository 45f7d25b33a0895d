/*
 * Preloaded, it stands in for a network that tests cannot have, so that nothing leaves the machine.
 * The name "broker.test" has the addresses in BROKER_ADDRESSES, and no other name exists.
 * Connecting to 127.0.0.N, for N from 100, fails with the errno N.
 */
#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                struct addrinfo **found)
{
    int (*look_up)(const char *, const char *, const struct addrinfo *, struct addrinfo **) = NULL;
    *(void **)&look_up = dlsym(RTLD_NEXT, "getaddrinfo");
    struct addrinfo numeric = *hints;
    numeric.ai_flags |= AI_NUMERICHOST;
    if (strcmp(host, "broker.test") != 0) {
        return look_up(host, service, &numeric, found);
    }
    char addresses[256];
    snprintf(addresses, sizeof addresses, "%s", getenv("BROKER_ADDRESSES"));
    for (char *rest = addresses; rest; found = &(*found)->ai_next) {
        if (look_up(strsep(&rest, " "), service, &numeric, found) != 0) {
            return EAI_FAIL;
        }
    }
    return 0;
}

int connect(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t size)
{
    const struct sockaddr_in *peer = address.__sockaddr_in__;
    uint32_t last = peer->sin_family == AF_INET ? ntohl(peer->sin_addr.s_addr) & 0xff : 0;
    if (last >= 100) {
        errno = (int)last;
        return -1;
    }
    return (int)syscall(SYS_connect, descriptor, peer, size);
}
