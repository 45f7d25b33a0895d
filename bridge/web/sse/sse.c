#include "sse.h"

#include "base/response.h"
#include "diff.h"
#include "sicp/codec.h"
#include "site/observer.h"
#include "site/payload.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

/*
 * At most about this many bytes of values are made in one turn of the loop, or wait for a reader.
 */
#define BATCH 8192

/* With more bytes than this waiting, frames, statistics and changes are left out. */
#define MAX_BACKLOG 65536

/* After a write, changes are gathered for this long, since a write costs more than its content. */
#define GATHERING MILLISECONDS(250)

/* How often to check what gives no notice of a change: the broker's state, ports, and the login. */
#define CHECK_PERIOD SECONDS(1)

/* How often a comment is sent, which shows proxies and readers that a quiet stream is alive. */
#define KEEPALIVE_PERIOD SECONDS(10)

#define MAX_TOKEN_LENGTH 64
#define MAX_WAITING_RESULTS ((size_t)1024 * 1024) /* bytes; beyond them the stream is ended */

struct sse_stream {
    struct sse_stream *next;
    struct sse *sse;
    struct http_request *request;
    struct observer *observer;
    struct watch *timer;
    struct sse_diff diff;
    char *token;         /* by which commands ask for their results to come here, or NULL */
    struct text results; /* events that wait until the states before them are sent */
    const struct device *recheck_next; /* after a reload, every device is compared once; or NULL */
    bool stalled; /* more is to be sent once the reader has taken the backlog */
    usec_t check_at;
    usec_t keepalive_at;

    char *frames_chain; /* the name of the chain whose frames are wanted, or NULL */
    usec_t began_at;
    struct sicp_frame last_request; /* on that chain */
    usec_t last_request_at;         /* or 0 */
    unsigned missed_frames;         /* since the last one that the reader had room for */
};

struct sse {
    struct event_base *loop;
    const struct topics *topics;
    struct access *access;
    struct sse_stream *first;
    size_t count;
    struct sse_cache cache;
    usec_t gather_until; /* the same for all streams, so that they share a turn of the loop */
};

static void free_stream(void *context)
{
    struct sse_stream *stream = context;
    struct sse_stream **link = &stream->sse->first;
    while (*link != stream) {
        link = &(*link)->next;
    }
    *link = stream->next;
    if (--stream->sse->count == 0) {
        cache_clear(&stream->sse->cache); /* nobody would clear it at a reload */
    }
    observer_free(stream->observer);
    watch_free(&stream->timer);
    diff_free(&stream->diff);
    free(stream->token);
    free(stream->results.data);
    free(stream->frames_chain);
    free(stream);
}

static void end(struct sse_stream *stream)
{
    http_stream_end(stream->request);
    free_stream(stream);
}

static void send_event(const struct sse_stream *stream, const char *path, const char *leaf,
                       cJSON *payload)
{
    char *event = cache_format_event(path, leaf, payload);
    http_stream_write(stream->request, event, strlen(event));
    free(event);
}

/* ---- Values ---- */

static void check_unannounced(struct sse_stream *stream, struct text *events, usec_t now)
{
    diff_bridge(&stream->diff, events);
    FOR_EACH_DEVICE (device, stream->sse->topics->host->site) {
        if (device->kind == DEVICE_CHAIN) {
            diff_device(&stream->diff, device, events);
        }
    }
    if (now >= stream->keepalive_at) {
        text_append(events, ": alive\n\n");
        stream->keepalive_at = now + KEEPALIVE_PERIOD;
    }
    stream->check_at = now - now % CHECK_PERIOD + CHECK_PERIOD; /* in step with the other streams */
}

static const struct device *next_device(struct sse_stream *stream)
{
    const struct device *device = stream->recheck_next;
    if (!device) {
        return observer_next(stream->observer);
    }
    stream->recheck_next = device->next;
    return device;
}

static void append_results(struct sse_stream *stream, struct text *events)
{
    if (stream->results.data) {
        text_append_bytes(events, stream->results.data, stream->results.length);
        free(stream->results.data);
        stream->results = (struct text){0};
    }
}

/*
 * Returns false if there may be more. Unchanged devices count towards a batch, as they take time.
 */
static bool catch_up(struct sse_stream *stream, struct text *events)
{
    for (int count = 0; events->length < BATCH && count < 16; count++) {
        const struct device *device = next_device(stream);
        if (!device) {
            diff_mark_complete(&stream->diff, events);
            append_results(stream, events);
            return true;
        }
        diff_device(&stream->diff, device, events);
    }
    return false;
}

static void send_events(const struct sse_stream *stream, struct text events, usec_t now)
{
    if (events.length) {
        http_stream_write(stream->request, events.data, events.length);
        if (now >= stream->sse->gather_until) {
            stream->sse->gather_until = now + GATHERING;
        }
    }
    free(events.data);
}

static void flush(void *context)
{
    struct sse_stream *stream = context;
    usec_t now = clock_now();
    bool check_is_due = now >= stream->check_at;
    if (stream->results.length > MAX_WAITING_RESULTS ||
        (check_is_due && !access_still_admits(stream->sse->access, stream->request))) {
        end(stream);
        return;
    }
    stream->stalled = http_stream_backlog(stream->request) >= BATCH;
    if (stream->stalled) {
        return;
    }
    struct text events = {0};
    if (check_is_due) {
        check_unannounced(stream, &events, now);
    }
    watch_at(stream->timer, catch_up(stream, &events) ? stream->check_at : now);
    send_events(stream, events, now);
}

static void wake(const struct sse_stream *stream)
{
    watch_within(stream->timer, 0);
}

static void on_changed(void *context)
{
    const struct sse_stream *stream = context;
    watch_within(stream->timer, usec_max(stream->sse->gather_until - clock_now(), 0));
}

static void on_drained(void *context)
{
    const struct sse_stream *stream = context;
    if (stream->stalled) {
        wake(stream);
    }
}

void sse_flush_all(const struct sse *sse)
{
    for (const struct sse_stream *stream = sse->first; stream; stream = stream->next) {
        wake(stream);
    }
}

static void on_result(void *context, const struct observer_result *result)
{
    struct sse_stream *stream = context;
    text_append(&stream->results, "data: {\"topic\":\"result\",\"payload\":%s}\n\n",
                result->payload);
    sse_flush_all(stream->sse);
}

struct observer *sse_find_observer(const struct sse *sse, const char *token)
{
    for (const struct sse_stream *stream = sse->first; stream && token; stream = stream->next) {
        if (text_equals(stream->token, token)) {
            return stream->observer;
        }
    }
    return NULL;
}

static void check_soon(struct sse_stream *stream)
{
    stream->check_at = 0;
    wake(stream);
}

static void on_scanned(void *stream, const struct site_chain *chain)
{
    (void)chain;
    check_soon(stream);
}

static void on_reloaded(void *context)
{
    struct sse_stream *stream = context;
    cache_clear(&stream->sse->cache);
    stream->recheck_next = stream->sse->topics->host->site->devices;
    check_soon(stream);
}

/* ---- Frames, statistics and changes, which are not kept for a slow reader ---- */

static bool has_room(const struct sse_stream *stream)
{
    return http_stream_backlog(stream->request) < MAX_BACKLOG;
}

static void on_sampled(void *context)
{
    const struct sse_stream *stream = context;
    FOR_EACH_DEVICE (device, stream->sse->topics->host->site) {
        if (device->kind == DEVICE_CHAIN && device->chain && has_room(stream)) {
            send_event(stream, device->path, "stats", payload_stats(device->chain));
        }
    }
}

static void on_site_event(void *context, const struct site_event *event)
{
    if (event->kind == SITE_CHANGE && has_room(context)) {
        send_event(context, "bridge", "event", change_to_json(event->change));
    }
}

static void add_milliseconds(cJSON *object, const char *key, usec_t duration)
{
    usec_t tenths = (duration + 50) / 100;
    cJSON_AddNumberToObject(object, key, (double)tenths / 10);
}

static cJSON *describe_frame(const struct sse_stream *stream, const struct site_chain *chain,
                             const struct sicp_frame *frame, bool sent, usec_t now)
{
    const struct sicp_model *model = frame->id >= 1 && frame->id <= SICP_ID_MAX
                                         ? chain_view(chain->engine, frame->id).model
                                         : chain->site->config->library.unidentified;
    cJSON *payload = cJSON_CreateObject();
    add_milliseconds(payload, "time", now - stream->began_at);
    cJSON_AddBoolToObject(payload, "sent", sent);
    cJSON_AddStringToObject(payload, "frame", sicp_frame_format(frame).text);
    cJSON_AddStringToObject(payload, "meaning", sicp_explain(frame, model).text);
    if (!sicp_frame_is_request(frame) && stream->last_request_at &&
        sicp_frame_concerns(frame, &stream->last_request)) {
        add_milliseconds(payload, "round_trip", now - stream->last_request_at);
    }
    if (stream->missed_frames) {
        cJSON_AddNumberToObject(payload, "missed", stream->missed_frames);
    }
    return payload;
}

static void on_frame(void *context, const struct site_chain *chain, const struct sicp_frame *frame,
                     bool sent)
{
    struct sse_stream *stream = context;
    if (!stream->frames_chain || strcmp(stream->frames_chain, chain->device->path) != 0) {
        return;
    }
    usec_t now = clock_now();
    if (sent) {
        stream->last_request = *frame;
        stream->last_request_at = now;
    }
    if (has_room(stream)) {
        send_event(stream, stream->frames_chain, "frame",
                   describe_frame(stream, chain, frame, sent, now));
        stream->missed_frames = 0;
    } else {
        stream->missed_frames++;
    }
}

/* ---- Opening and closing ---- */

/* Takes ownership of `frames_chain` and `token`. */
static void start(struct sse *sse, struct http_request *request, char *frames_chain, char *token)
{
    struct sse_stream *stream = memory_new(sizeof *stream);
    usec_t now = clock_now();
    *stream = (struct sse_stream){.next = sse->first,
                                  .sse = sse,
                                  .request = request,
                                  .timer = watch_timer(sse->loop, flush, stream),
                                  .diff = {.topics = sse->topics, .cache = &sse->cache},
                                  .keepalive_at = now + KEEPALIVE_PERIOD,
                                  .began_at = now};
    stream->diff.abridges = http_query_equals(request, "properties", "once");
    stream->frames_chain = frames_chain;
    stream->token = token;
    stream->observer = observer_new(sse->topics->host->site, "/api",
                                    (struct observer_listener){.context = stream,
                                                               .changed = on_changed,
                                                               .result = on_result,
                                                               .event = on_site_event,
                                                               .sampled = on_sampled,
                                                               .frame = on_frame,
                                                               .scanned = on_scanned,
                                                               .reloaded = on_reloaded});
    sse->first = stream;
    sse->count++;
    wake(stream);
    http_add_header(request, "X-Accel-Buffering", "no"); /* or nginx would hold events back */
    if (!http_stream_start(request, "text/event-stream",
                           (struct http_stream_listener){stream, on_drained, free_stream})) {
        free_stream(stream);
    }
}

void sse_open(struct sse *sse, struct http_request *request)
{
    char *frames_chain = http_query(request, "frames");
    char *token = http_query(request, "results");
    if (frames_chain && !topics_find_chain(sse->topics, frames_chain)) {
        response_failure(request, HTTP_STATUS_NOT_FOUND,
                         "frames takes the name of a chain, and \"%s\" is none",
                         text_excerpt(frames_chain).text);
    } else if (token && (!text_is_word(token, "") || strlen(token) > MAX_TOKEN_LENGTH)) {
        response_failure(request, HTTP_STATUS_BAD_REQUEST,
                         "results takes a token of 1 to %d letters and digits", MAX_TOKEN_LENGTH);
    } else if (sse->count == SSE_MAX_STREAMS) {
        response_failure(request, HTTP_STATUS_UNAVAILABLE,
                         "%d streams of events are open, which is the limit; close one",
                         SSE_MAX_STREAMS);
    } else {
        start(sse, request, frames_chain, token);
        return;
    }
    free(frames_chain);
    free(token);
}

struct sse *sse_new(struct event_base *loop, const struct topics *topics, struct access *access)
{
    struct sse *sse = memory_new(sizeof *sse);
    *sse = (struct sse){.loop = loop, .topics = topics, .access = access};
    return sse;
}

void sse_free(struct sse *sse)
{
    for (struct sse_stream *stream = sse->first, *next = NULL; stream; stream = next) {
        next = stream->next;
        send_event(stream, "bridge", "status", cJSON_CreateString(topic_status(false)));
        end(stream);
    }
    free(sse);
}
