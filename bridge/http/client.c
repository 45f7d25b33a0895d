/* The client speaks HTTP/1.0, so that a response is never chunked, and ends with its connection. */
#include "http/client.h"

#include "loop/tcp_dial.h"
#include "util/memory.h"
#include "util/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TIME_LIMIT SECONDS(10)
#define MAX_RESPONSE ((size_t)1024 * 1024) /* Supervisor describes an app with its whole README */

struct http_client {
    struct event_base *loop;
    struct address address;
    char *token;
    usec_t response_timeout;
    void *context;
    struct watch *deadline;

    /* The GET that is under way. */
    http_client_callback *callback;
    int descriptor; /* of the dialling and then of the socket, or -1 */
    struct watch *input;
    struct text request;
    struct text received;
};

static void hang_up(struct http_client *client)
{
    watch_at(client->deadline, NEVER);
    watch_free(&client->input);
    if (client->descriptor >= 0) {
        close(client->descriptor);
    }
    free(client->request.data);
    free(client->received.data);
    client->descriptor = -1;
    client->request = client->received = (struct text){0};
}

static void give_up(void *context)
{
    struct http_client *client = context;
    hang_up(client);
    client->callback(client->context, (struct http_client_response){.body = ""});
}

/* Returns 0 unless `head` starts with a status line. */
static int parse_status(const char *head)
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

static void deliver(struct http_client *client)
{
    struct text received = client->received;
    const char *end_of_head = received.data ? strstr(received.data, "\r\n\r\n") : NULL;
    if (!end_of_head) {
        give_up(client);
        return;
    }
    const char *body = end_of_head + strlen("\r\n\r\n");
    struct http_client_response response = {parse_status(received.data), body,
                                            received.length - (size_t)(body - received.data)};
    client->received = (struct text){0};
    hang_up(client);
    client->callback(client->context, response);
    free(received.data);
}

static void on_readable(void *context)
{
    struct http_client *client = context;
    char block[4096];
    ssize_t count = read(client->descriptor, block, sizeof block);
    if (count < 0 && errno == EAGAIN) {
        return;
    }
    if (count <= 0) {
        deliver(client);
    } else if (client->received.length + (size_t)count > MAX_RESPONSE) {
        give_up(client);
    } else {
        text_append_bytes(&client->received, block, (size_t)count);
    }
}

/* One write is enough, because a new socket has room for the whole request. */
static void on_dialled(void *context)
{
    struct http_client *client = context;
    const struct text *request = &client->request;
    watch_free(&client->input);
    client->descriptor = tcp_dial_finish(client->descriptor).descriptor;
    if (client->descriptor < 0 ||
        write(client->descriptor, request->data, request->length) != (ssize_t)request->length) {
        give_up(client);
        return;
    }
    client->input = watch_input(client->loop, client->descriptor, on_readable, client);
    watch_within(client->deadline, client->response_timeout);
}

void http_client_get(struct http_client *client, const char *path, http_client_callback *callback)
{
    text_append(&client->request, "GET %s HTTP/1.0\r\nHost: %s\r\n", path,
                address_to_url("http", &client->address).text + strlen("http://"));
    if (client->token) {
        text_append(&client->request, "Authorization: Bearer %s\r\n", client->token);
    }
    text_append(&client->request, "\r\n");
    client->callback = callback;
    client->descriptor = tcp_dial_start(&client->address);
    if (client->descriptor >= 0) {
        client->input = watch_input(client->loop, client->descriptor, on_dialled, client);
    }
    watch_after(client->deadline, client->input ? TIME_LIMIT : 0);
}

struct http_client *http_client_new(struct event_base *loop, const struct address *address,
                                    const char *token, usec_t response_timeout, void *context)
{
    struct http_client *client = memory_new(sizeof *client);
    *client = (struct http_client){.loop = loop,
                                   .address = *address,
                                   .token = token ? memory_copy_string(token) : NULL,
                                   .response_timeout = response_timeout,
                                   .context = context,
                                   .deadline = watch_timer(loop, give_up, client),
                                   .descriptor = -1};
    return client;
}

void http_client_free(struct http_client *client)
{
    hang_up(client);
    watch_free(&client->deadline);
    free(client->token);
    free(client);
}
