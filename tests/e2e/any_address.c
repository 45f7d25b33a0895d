/*
 * Preloaded, it makes a server believe that it listens on 0.0.0.0, while the socket is bound to
 * 127.0.0.1, so that no test is open to a network.
 */
#include <arpa/inet.h>
#include <sys/syscall.h>
#include <unistd.h>

static int deceived = -1;

int bind(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t size)
{
    if (address.__sockaddr__->sa_family != AF_INET ||
        address.__sockaddr_in__->sin_addr.s_addr != htonl(INADDR_ANY)) {
        return (int)syscall(SYS_bind, descriptor, address.__sockaddr__, size);
    }
    struct sockaddr_in loopback = *address.__sockaddr_in__;
    loopback.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    deceived = descriptor;
    return (int)syscall(SYS_bind, descriptor, &loopback, size);
}

int getsockname(int descriptor, __SOCKADDR_ARG address, socklen_t *size)
{
    int result = (int)syscall(SYS_getsockname, descriptor, address.__sockaddr__, size);
    if (result == 0 && descriptor == deceived) {
        address.__sockaddr_in__->sin_addr.s_addr = htonl(INADDR_ANY);
    }
    return result;
}
