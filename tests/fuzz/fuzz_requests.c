/*
 * Sends any bytes over loopback to two servers. Their JSON must be valid, nothing may leak, and the
 * server with a password must give nothing but its page's files.
 */
#include "fixture.h"

#include "web/web.h"

#include <arpa/inet.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#define TURNS 16 /* of the loop: enough to read a request and answer it, if it is whole */

static struct event_base *loop;

static bool broker_is_healthy(void *context, struct error *fault)
{
    (void)context;
    return error_set(fault, "there is none");
}

static const struct error *port_fault(void *context, const struct site_chain *chain)
{
    static const struct error closed = {.text = "it is closed"};
    (void)context;
    (void)chain;
    return &closed;
}

static const char *broker_url(void *context)
{
    (void)context;
    return NULL;
}

/* With --port there is no file that a request could write, and a closed port ends any command. */
static struct web_host make_host(const char *password)
{
    struct error error;
    struct config *config = config_load(
        &(struct config_flags){.port = "/a", .model = "pa", .ids = "1", .web = "127.0.0.1:1"},
        CONFIG_WHOLE, &error);
    require(config && !config->path);
    config->web.password = password;
    config->storage.file = NULL;
    struct site *site = site_new(config, 0);
    return (struct web_host){NULL,       site,      storage_new(NULL, site), broker_is_healthy,
                             port_fault, broker_url};
}

/* The connection will end with a reset, or thousands of ports would linger. */
static int connect_to(int port)
{
    struct sockaddr_in server = {.sin_family = AF_INET,
                                 .sin_port = htons((uint16_t)port),
                                 .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int client = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(client, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    /* The fuzzer's alarm may interrupt the call, but not the connecting. */
    require(connect(client, (struct sockaddr *)&server, sizeof server) == 0 || errno == EINTR);
    return client;
}

/* Returns the body that follows a header line with this start, or NULL. */
static const char *body_behind(const char *answer, const char *line_start)
{
    const char *line = strstr(answer, line_start);
    const char *end = line ? strstr(line, "\r\n\r\n") : NULL;
    return end ? end + strlen("\r\n\r\n") : NULL;
}

static bool is_file_of_page(const char *answer)
{
    return body_behind(answer, "\r\nContent-Security-Policy: default-src 'none'; script-src");
}

static void require_valid_json(const char *answer)
{
    const char *body = body_behind(answer, "\r\nContent-Type: application/json");
    if (body && *body == '{') {
        fixture_require_json(body);
    }
}

/* Returns what a new server says to the bytes, for the caller to free. */
static char *ask(const struct web_host *host, const void *bytes, size_t length)
{
    struct error error;
    struct web *web = web_new(loop, host, (struct address){"127.0.0.1", 0}, &error);
    require(web);
    int client = connect_to(web_address(web)->port);
    require(write(client, bytes, length) == (ssize_t)length);
    struct text answer = {0};
    ssize_t count = -1;
    for (int turn = 0; turn < TURNS && count != 0; turn++) {
        char part[16384];
        event_base_loop(loop, EVLOOP_NONBLOCK | EVLOOP_ONCE);
        count = recv(client, part, sizeof part, MSG_DONTWAIT);
        text_append_bytes(&answer, part, count > 0 ? (size_t)count : 0);
    }
    if (count == 0) {
        require_valid_json(answer.data);
    }
    close(client);
    event_base_loop(loop, EVLOOP_NONBLOCK | EVLOOP_ONCE);
    web_free(web);
    return answer.data;
}

/* Looks only at the start of a line, since an error may quote any path. */
static const char *find_success(const char *answer)
{
    const char *later = strstr(answer, "\nHTTP/1.1 200 ");
    if (strncmp(answer, "HTTP/1.1 200 ", strlen("HTTP/1.1 200 ")) == 0) {
        return answer;
    }
    return later ? later + 1 : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char for_page[] = "GET / HTTP/1.1\r\n\r\n";
    static struct web_host open;
    static struct web_host guarded;
    static char *page;
    if (!page) {
        loop = loop_new();
        log_set_level(LOG_ERROR);
        open = make_host(NULL);
        guarded = make_host("f0und by n0 fuzzer");
        page = ask(&guarded, for_page, strlen(for_page));
        require(strstr(page, "HTTP/1.1 200 ") && is_file_of_page(page));
    }
    free(ask(&open, data, size));
    char *answer = ask(&guarded, data, size);
    const char *success = find_success(answer);
    require(!success || is_file_of_page(success));
    free(answer);
    return 0;
}
