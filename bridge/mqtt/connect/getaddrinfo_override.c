#include "getaddrinfo_override.h"

#include "util/text.h"

#include <dlfcn.h>
#include <netdb.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct pin {
    char host[256];
    char address[64];
} pinned;

void pin_host(const char *host, const char *address)
{
    pthread_mutex_lock(&lock);
    text_format(pinned.host, sizeof pinned.host, "%s", host);
    text_format(pinned.address, sizeof pinned.address, "%s", address);
    pthread_mutex_unlock(&lock);
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                struct addrinfo **found)
{
    int (*look_up)(const char *, const char *, const struct addrinfo *, struct addrinfo **) = NULL;
    *(void **)&look_up = dlsym(RTLD_NEXT, "getaddrinfo");
    pthread_mutex_lock(&lock);
    struct pin pin = pinned;
    pthread_mutex_unlock(&lock);
    /* Our own lookups all name a port. */
    bool is_pahos = host && !service && strcmp(host, pin.host) == 0;
    return look_up(is_pahos ? pin.address : host, service, hints, found);
}
