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
    struct mqtt_event *first;
    struct mqtt_event *last;
    size_t count;
    size_t bytes;
    size_t dropped;
} inbox = {.lock = PTHREAD_MUTEX_INITIALIZER};

static size_t size_of(const struct mqtt_event *event)
{
    return sizeof *event + strlen(event->topic) + 1 + event->length + 1;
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
    for (struct mqtt_event *event = inbox_pop(); event; event = inbox_pop()) {
        free(event);
    }
}

static void append(struct mqtt_event event)
{
    struct mqtt_event *copy = memory_new(size_of(&event));
    char *topic = (char *)(copy + 1);
    char *payload = stpcpy(topic, event.topic) + 1;
    *copy = event;
    copy->topic = topic;
    copy->payload = event.length ? memcpy(payload, event.payload, event.length) : payload;
    copy->overloaded = inbox.count >= INBOX_OVERLOADED;
    *(inbox.first ? &inbox.last->next : &inbox.first) = copy;
    inbox.last = copy;
    inbox.bytes += size_of(copy);
    if (inbox.count++ == 0) {
        eventfd_write(inbox.event_fd, 1);
    }
}

void inbox_put(struct mqtt_event event)
{
    event.topic = event.topic ? event.topic : "";
    pthread_mutex_lock(&inbox.lock);
    bool full = inbox.count >= INBOX_MAX_MESSAGES || inbox.bytes >= INBOX_MAX_BYTES;
    if (full && event.kind == MQTT_MESSAGE) {
        inbox.dropped++;
    } else if (inbox.open) {
        append(event);
    }
    pthread_mutex_unlock(&inbox.lock);
}

struct mqtt_event *inbox_pop(void)
{
    pthread_mutex_lock(&inbox.lock);
    struct mqtt_event *event = inbox.first;
    if (event) {
        eventfd_t ignored = 0;
        inbox.first = event->next;
        inbox.bytes -= size_of(event);
        if (--inbox.count == 0) {
            eventfd_read(inbox.event_fd, &ignored);
        }
    }
    pthread_mutex_unlock(&inbox.lock);
    return event;
}

size_t inbox_pop_dropped(void)
{
    pthread_mutex_lock(&inbox.lock);
    size_t dropped = inbox.dropped;
    inbox.dropped = 0;
    pthread_mutex_unlock(&inbox.lock);
    return dropped;
}
