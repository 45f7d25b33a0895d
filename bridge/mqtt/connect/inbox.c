#include "inbox.h"

#include "util/memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

static struct {
    pthread_mutex_t lock;
    int event_fd;
    bool open;
    struct inbox_item *first;
    struct inbox_item *last;
    size_t count;
    size_t bytes;
    size_t dropped;
} inbox = {.lock = PTHREAD_MUTEX_INITIALIZER};

static size_t size_of(const struct inbox_item *item)
{
    return sizeof *item + strlen(item->topic) + 1 + item->length + 1;
}

int inbox_open(void)
{
    pthread_mutex_lock(&inbox.lock);
    inbox.event_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    inbox.open = true;
    pthread_mutex_unlock(&inbox.lock);
    return inbox.event_fd;
}

void inbox_close(void)
{
    pthread_mutex_lock(&inbox.lock);
    inbox.open = false;
    pthread_mutex_unlock(&inbox.lock);
    for (struct inbox_item *item = inbox_pop(); item; item = inbox_pop()) {
        free(item);
    }
}

static void append(struct inbox_item item)
{
    struct inbox_item *copy = memory_new(size_of(&item));
    char *topic = (char *)(copy + 1);
    char *payload = stpcpy(topic, item.topic) + 1;
    *copy = item;
    copy->topic = topic;
    copy->payload = item.length ? memcpy(payload, item.payload, item.length) : payload;
    copy->overloaded = inbox.count >= INBOX_OVERLOADED;
    *(inbox.first ? &inbox.last->next : &inbox.first) = copy;
    inbox.last = copy;
    inbox.bytes += size_of(copy);
    if (inbox.count++ == 0) {
        eventfd_write(inbox.event_fd, 1);
    }
}

void inbox_put(struct inbox_item item)
{
    item.topic = item.topic ? item.topic : "";
    pthread_mutex_lock(&inbox.lock);
    bool full = inbox.count >= INBOX_MAX_MESSAGES || inbox.bytes >= INBOX_MAX_BYTES;
    if (full && item.kind == INBOX_MESSAGE) {
        inbox.dropped++;
    } else if (inbox.open) {
        append(item);
    }
    pthread_mutex_unlock(&inbox.lock);
}

struct inbox_item *inbox_pop(void)
{
    pthread_mutex_lock(&inbox.lock);
    struct inbox_item *item = inbox.first;
    if (item) {
        eventfd_t ignored = 0;
        inbox.first = item->next;
        inbox.bytes -= size_of(item);
        if (--inbox.count == 0) {
            eventfd_read(inbox.event_fd, &ignored);
        }
    }
    pthread_mutex_unlock(&inbox.lock);
    return item;
}

size_t inbox_pop_dropped(void)
{
    pthread_mutex_lock(&inbox.lock);
    size_t dropped = inbox.dropped;
    inbox.dropped = 0;
    pthread_mutex_unlock(&inbox.lock);
    return dropped;
}
