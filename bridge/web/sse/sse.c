#include "sse.h"

#include "base/response.h"
#include "console.h"
#include "diff.h"
#include "results.h"
#include "site/observer.h"
#include "site/payload.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

/* Bytes of values that are made in one turn of the loop, and wait for one reader. */
#define BATCH 8192

/* With more than this waiting, frames and statistics are passed over. */
#define MAX_BACKLOG 65536

/* After news, more is gathered for this long, since a write costs more than what it carries. */
#define GATHERING MILLISECONDS(250)

/* Of looking at what gives no notice of its changes: the broker's state, and the login's. */
#define LOOK_PERIOD SECONDS(1)

/* Of the comment that shows proxies and readers that a quiet stream is alive. */
#define SIGN_PERIOD SECONDS(10)

struct stream {
    struct stream *next;
    struct streams *streams;
    struct http_request *request;
    struct observer *observer;
    struct watch *timer;
    struct news news;
    struct results results;
    const struct device *review; /* after a reload: the next to look at, changed or not; or NULL */
    bool stalled;                /* it has more to say once its reader has taken the backlog */
    usec_t look_at;
    usec_t sign_at;
    char *watched; /* the name of the chain whose frames are wanted, or NULL */
    struct console console;
};

struct streams {
    struct event_base *loop;
    const struct tree *tree;
    struct access *access;
    struct stream *first;
    size_t count;
    struct events_stock stock;
    usec_t gather_until; /* the same for all, so that they share a turn of the loop */
};

static void forget(void *context)
{
    struct stream *stream = context;
    struct stream **link = &stream->streams->first;
    while (*link != stream) {
        link = &(*link)->next;
    }
    *link = stream->next;
    if (--stream->streams->count == 0) {
        events_clear(&stream->streams->stock); /* nobody would clear it at a reload */
    }
    observer_free(stream->observer);
    watch_free(&stream->timer);
    news_free(&stream->news);
    results_free(&stream->results);
    free(stream->watched);
    free(stream);
}

static void end(struct stream *stream)
{
    http_stream_end(stream->request);
    forget(stream);
}

static void send_event(const struct stream *stream, const char *path, const char *leaf,
                       cJSON *payload)
{
    char *event = events_make(path, leaf, payload);
    http_stream_write(stream->request, event, strlen(event));
    free(event);
}

/* ---- Values ---- */

static void look_around(struct stream *stream, struct text *events, usec_t now)
{
    news_of_bridge(&stream->news, events);
    FOR_EACH_DEVICE (device, stream->streams->tree->host->site) {
        if (device->kind == DEVICE_CHAIN) {
            news_of_device(&stream->news, device, events);
        }
    }
    if (now >= stream->sign_at) {
        text_append(events, ": alive\n\n");
        stream->sign_at = now + SIGN_PERIOD;
    }
    stream->look_at = now - now % LOOK_PERIOD + LOOK_PERIOD; /* together with the others */
}

static const struct device *next_device(struct stream *stream)
{
    const struct device *device = stream->review;
    if (!device) {
        return observer_next(stream->observer);
    }
    stream->review = device->next;
    return device;
}

/* Returns false if there may be more. Devices with no news count too, as they take time. */
static bool catch_up(struct stream *stream, struct text *events)
{
    for (int count = 0; events->length < BATCH && count < 16; count++) {
        const struct device *device = next_device(stream);
        if (!device) {
            news_complete(&stream->news, events);
            results_take(&stream->results, events);
            return true;
        }
        news_of_device(&stream->news, device, events);
    }
    return false;
}

static void send_news(const struct stream *stream, struct text events, usec_t now)
{
    if (events.length) {
        http_stream_write(stream->request, events.data, events.length);
        if (now >= stream->streams->gather_until) {
            stream->streams->gather_until = now + GATHERING;
        }
    }
    free(events.data);
}

static void flush(void *context)
{
    struct stream *stream = context;
    usec_t now = clock_now();
    bool looks = now >= stream->look_at;
    if (results_overflow(&stream->results) ||
        (looks && !access_still_admits(stream->streams->access, stream->request))) {
        end(stream);
        return;
    }
    stream->stalled = http_stream_backlog(stream->request) >= BATCH;
    if (stream->stalled) {
        return;
    }
    struct text events = {0};
    if (looks) {
        look_around(stream, &events, now);
    }
    watch_at(stream->timer, catch_up(stream, &events) ? stream->look_at : now);
    send_news(stream, events, now);
}

static void wake(const struct stream *stream)
{
    watch_within(stream->timer, 0);
}

static void on_changed(void *context)
{
    const struct stream *stream = context;
    watch_within(stream->timer, usec_max(stream->streams->gather_until - clock_now(), 0));
}

static void on_drained(void *context)
{
    const struct stream *stream = context;
    if (stream->stalled) {
        wake(stream);
    }
}

void streams_hurry(const struct streams *streams)
{
    for (const struct stream *stream = streams->first; stream; stream = stream->next) {
        wake(stream);
    }
}

static void on_result(void *context, const struct observer_result *result)
{
    struct stream *stream = context;
    results_add(&stream->results, result->payload);
    streams_hurry(stream->streams);
}

struct observer *streams_find_sender(const struct streams *streams, const char *token)
{
    for (const struct stream *stream = streams->first; stream && token; stream = stream->next) {
        if (text_equals(stream->results.token, token)) {
            return stream->observer;
        }
    }
    return NULL;
}

static void look_soon(struct stream *stream)
{
    stream->look_at = 0;
    wake(stream);
}

static void on_scanned(void *stream, const struct site_chain *chain)
{
    (void)chain;
    look_soon(stream);
}

static void on_reloaded(void *context)
{
    struct stream *stream = context;
    events_clear(&stream->streams->stock);
    stream->review = stream->streams->tree->host->site->devices;
    look_soon(stream);
}

/* ---- What passes, and is not kept for a slow reader ---- */

static bool has_room(const struct stream *stream)
{
    return http_stream_backlog(stream->request) < MAX_BACKLOG;
}

static void on_sampled(void *context)
{
    const struct stream *stream = context;
    FOR_EACH_DEVICE (device, stream->streams->tree->host->site) {
        if (device->kind == DEVICE_CHAIN && device->chain && has_room(stream)) {
            send_event(stream, device->path, "stats", payload_stats(device->chain));
        }
    }
}

static void on_frame(void *context, const struct site_chain *chain, const struct sicp_frame *frame,
                     bool sent)
{
    struct stream *stream = context;
    if (!stream->watched || strcmp(stream->watched, chain->device->path) != 0) {
        return;
    }
    usec_t now = clock_now();
    console_take(&stream->console, frame, sent, now);
    if (has_room(stream)) {
        send_event(stream, stream->watched, "frame",
                   console_describe(&stream->console, chain, frame, sent, now));
    }
}

/* ---- The whole ---- */

/* Takes over `watched` and `token`. */
static void start(struct streams *streams, struct http_request *request, char *watched, char *token)
{
    struct stream *stream = memory_new(sizeof *stream);
    usec_t now = clock_now();
    *stream = (struct stream){.next = streams->first,
                              .streams = streams,
                              .request = request,
                              .timer = watch_timer(streams->loop, flush, stream),
                              .news = {.tree = streams->tree, .stock = &streams->stock},
                              .sign_at = now + SIGN_PERIOD,
                              .console = {.began = now}};
    char *properties = http_query(request, "properties");
    stream->news.abridges = properties && strcmp(properties, "once") == 0;
    free(properties);
    stream->watched = watched;
    stream->results.token = token;
    stream->observer = observer_new(streams->tree->host->site, "/api",
                                    (struct observer_listener){.context = stream,
                                                               .changed = on_changed,
                                                               .result = on_result,
                                                               .sampled = on_sampled,
                                                               .frame = on_frame,
                                                               .scanned = on_scanned,
                                                               .reloaded = on_reloaded});
    streams->first = stream;
    streams->count++;
    wake(stream);
    http_add_header(request, "X-Accel-Buffering", "no"); /* or nginx would hold events back */
    if (!http_stream_start(request, "text/event-stream",
                           (struct http_stream_listener){stream, on_drained, forget})) {
        forget(stream);
    }
}

void streams_open(struct streams *streams, struct http_request *request)
{
    char *watched = http_query(request, "frames");
    char *token = http_query(request, "results");
    if (watched && !tree_find_chain(streams->tree, watched)) {
        answer_failure(request, HTTP_STATUS_NOT_FOUND,
                       "frames takes the name of a chain, and \"%s\" is none",
                       text_excerpt(watched).text);
    } else if (token && !results_is_token(token)) {
        answer_failure(request, HTTP_STATUS_BAD_REQUEST,
                       "results takes a token of 1 to %d letters and digits", RESULTS_MAX_TOKEN);
    } else if (streams->count == STREAMS_MAX) {
        answer_failure(request, HTTP_STATUS_UNAVAILABLE,
                       "%d streams of events are open, which is the limit; close one", STREAMS_MAX);
    } else {
        start(streams, request, watched, token);
        return;
    }
    free(watched);
    free(token);
}

struct streams *streams_new(struct event_base *loop, const struct tree *tree, struct access *access)
{
    struct streams *streams = memory_new(sizeof *streams);
    *streams = (struct streams){.loop = loop, .tree = tree, .access = access};
    return streams;
}

void streams_free(struct streams *streams)
{
    for (struct stream *stream = streams->first, *next = NULL; stream; stream = next) {
        next = stream->next;
        send_event(stream, "bridge", "status", cJSON_CreateString(topic_status(false)));
        end(stream);
    }
    free(streams);
}
