/* It speaks HTTP/1.0, so that an answer is never chunked, and ends with its connection. */
#include "query.h"

#include "port/transport.h"
#include "util/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PATIENCE SECONDS(10)
#define MAX_ANSWER ((size_t)1024 * 1024) /* an app's description holds its whole README */

struct query {
    struct event_base *loop;
    struct address address;
    char *token;
    void *context;
    struct watch *deadline;

    /* Of the one that is under way. */
    const char *path;
    query_callback *answered;
    int dialling; /* or -1 */
    struct port port;
    struct watch *input;
    struct text received;
};

static void hang_up(struct query *query)
{
    watch_at(query->deadline, NEVER);
    watch_free(&query->input);
    if (query->dialling >= 0) {
        close(query->dialling);
    }
    if (query->port.transport) {
        query->port.transport->close(&query->port);
    }
    free(query->received.data);
    query->dialling = -1;
    query->port = (struct port){0};
    query->received = (struct text){0};
}

static void give_up(void *context)
{
    struct query *query = context;
    hang_up(query);
    query->answered(query->context, (struct query_answer){0});
}

/* 0 unless `head` starts with a status line. */
static int status_of(const char *head)
{
    const char *space = strchr(head, ' ');
    char digits[sizeof "200"];
    int status = 0;
    if (space && strncmp(head, "HTTP/1.", strlen("HTTP/1.")) == 0) {
        text_format(digits, sizeof digits, "%s", space + 1);
        parse_integer(digits, 100, 599, &status);
    }
    return status;
}

static void conclude(struct query *query)
{
    const struct text *received = &query->received;
    const char *gap = received->data ? strstr(received->data, "\r\n\r\n") : NULL;
    if (!gap) {
        give_up(query);
        return;
    }
    const char *body = gap + strlen("\r\n\r\n");
    struct error ignored;
    cJSON *document =
        json_parse(body, received->length - (size_t)(body - received->data), &ignored);
    struct query_answer answer = {.status = status_of(received->data),
                                  .data = cJSON_GetObjectItemCaseSensitive(document, "data"),
                                  .message = json_get_string(document, "message")};
    hang_up(query);
    query->answered(query->context, answer);
    cJSON_Delete(document);
}

static void on_readable(void *context)
{
    struct query *query = context;
    char block[4096];
    ssize_t count = read(query->port.descriptor, block, sizeof block);
    if (count < 0 && errno == EAGAIN) {
        return;
    }
    if (count <= 0) {
        conclude(query);
    } else if (query->received.length + (size_t)count > MAX_ANSWER) {
        give_up(query);
    } else {
        text_append_bytes(&query->received, block, (size_t)count);
    }
}

/* A new socket has room for all of it. */
static bool send_request(struct query *query)
{
    struct text request = {0};
    text_append(&request, "GET %s HTTP/1.0\r\nHost: %s\r\nAuthorization: Bearer %s\r\n\r\n",
                query->path, parse_url_of("http", &query->address).text + strlen("http://"),
                query->token);
    ssize_t count =
        query->port.transport->write(&query->port, (const uint8_t *)request.data, request.length);
    free(request.data);
    return count == (ssize_t)request.length;
}

static void on_dialled(void *context)
{
    struct query *query = context;
    struct error ignored; /* its advice is for a serial server */
    watch_free(&query->input);
    bool connected = tcp_finish(&query->port, query->dialling, query->address.host, &ignored);
    query->dialling = -1;
    if (connected && send_request(query)) {
        query->input = watch_input(query->loop, query->port.descriptor, on_readable, query);
    } else {
        give_up(query);
    }
}

void query_start(struct query *query, const char *path, query_callback *answered)
{
    query->path = path;
    query->answered = answered;
    query->dialling = tcp_dial(&query->address);
    if (query->dialling >= 0) {
        query->input = watch_input(query->loop, query->dialling, on_dialled, query);
    }
    watch_after(query->deadline, query->input ? PATIENCE : 0);
}

struct query *query_new(struct event_base *loop, const struct config_supervisor *config,
                        void *context)
{
    struct query *query = memory_new(sizeof *query);
    *query = (struct query){.loop = loop,
                            .address = config->address,
                            .token = memory_copy_string(config->token),
                            .context = context,
                            .deadline = watch_timer(loop, give_up, query),
                            .dialling = -1};
    return query;
}

void query_free(struct query *query)
{
    hang_up(query);
    watch_free(&query->deadline);
    free(query->token);
    free(query);
}
