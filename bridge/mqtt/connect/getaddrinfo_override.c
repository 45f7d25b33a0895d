#include "getaddrinfo_override.h"

#include "util/text.h"

#include <dlfcn.h>
#include <netdb.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct lookup_override {
    char host[256];
    char address[64];
} current;

void getaddrinfo_override_set(const char *host, const char *address)
{
    pthread_mutex_lock(&lock);
    text_format(current.host, sizeof current.host, "%s", host);
    text_format(current.address, sizeof current.address, "%s", address);
    pthread_mutex_unlock(&lock);
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                struct addrinfo **found)
{
    int (*look_up)(const char *, const char *, const struct addrinfo *, struct addrinfo **) = NULL;
    *(void **)&look_up = dlsym(RTLD_NEXT, "getaddrinfo");
    pthread_mutex_lock(&lock);
    struct lookup_override override = current;
    pthread_mutex_unlock(&lock);
    /* Our own lookups all name a port. */
    bool is_pahos = host && !service && strcmp(host, override.host) == 0;
    return look_up(is_pahos ? override.address : host, service, hints, found);
}
