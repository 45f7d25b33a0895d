#include "sim/server.h"

#include "loop/loop.h"
#include "sim/control.h"
#include "util/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

struct server {
    struct sim_chain *chain;
    const struct sicp_library *library;
    struct event_base *loop;
    struct evconnlistener *listener;
    int port;     /* to the controller, or -1 */
    int terminal; /* the pseudo-terminal's other end, held so that it outlives its users */
    struct watch *port_input;
    struct watch *next_byte;
    struct watch *control_input;
    char control_line[256];
    size_t control_length;
};

static void hang_up(struct server *server)
{
    watch_free(&server->port_input);
    if (server->port >= 0) {
        close(server->port);
        server->port = -1;
    }
}

static void on_byte_due(void *context)
{
    struct server *server = context;
    uint8_t bytes[256];
    size_t count = sim_chain_pop(server->chain, clock_now(), bytes, sizeof bytes);
    if (count && server->port >= 0 && write(server->port, bytes, count) < 0 && errno != EAGAIN) {
        hang_up(server);
    }
    watch_at(server->next_byte, sim_chain_deadline(server->chain));
}

static void on_port_input(void *context)
{
    struct server *server = context;
    uint8_t bytes[256];
    usec_t now = clock_now();
    ssize_t count = read(server->port, bytes, sizeof bytes);
    if (count > 0) {
        sim_chain_receive(server->chain, bytes, (size_t)count, now);
        watch_at(server->next_byte, sim_chain_deadline(server->chain));
    } else if (count == 0 || errno != EAGAIN) {
        hang_up(server);
    }
}

static void attach(struct server *server, int descriptor)
{
    hang_up(server);
    server->port = descriptor;
    server->port_input = watch_input(server->loop, descriptor, on_port_input, server);
}

static void on_accepted(struct evconnlistener *listener, evutil_socket_t descriptor,
                        struct sockaddr *peer, int size, void *server)
{
    (void)listener;
    (void)peer;
    (void)size;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    attach(server, descriptor);
}

static void run_control_line(struct server *server)
{
    struct error answer;
    server->control_line[server->control_length] = '\0';
    server->control_length = 0;
    bool ok =
        sim_control(server->chain, server->library, server->control_line, clock_now(), &answer);
    printf("%s%s%s\n", ok ? "ok" : "error:", *answer.text ? " " : "", answer.text);
    fflush(stdout);
    watch_at(server->next_byte, sim_chain_deadline(server->chain));
}

static void on_control_input(void *context)
{
    struct server *server = context;
    char bytes[256];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count <= 0) {
        watch_free(&server->control_input);
    }
    for (ssize_t i = 0; i < count; i++) {
        if (bytes[i] == '\n') {
            run_control_line(server);
        } else if (server->control_length + 1 < sizeof server->control_line) {
            server->control_line[server->control_length++] = bytes[i];
        }
    }
}

static void watch_control_input(struct server *server)
{
    struct stat status;
    signal(SIGTTIN, SIG_IGN); /* in the background, a read then fails instead of stopping us */
    if (fstat(STDIN_FILENO, &status) == 0 &&
        (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode) || isatty(STDIN_FILENO))) {
        server->control_input = watch_input(server->loop, STDIN_FILENO, on_control_input, server);
    }
}

static bool links_to(const char *path, const char *expected, size_t length)
{
    char target[64] = "";
    return readlink(path, target, sizeof target - 1) > 0 && strncmp(target, expected, length) == 0;
}

static bool open_terminal(struct server *server, const char *path, struct error *error)
{
    struct termios settings;
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (master >= 0) {
        attach(server, master);
    }
    const char *name = master >= 0 && unlockpt(master) == 0 ? ptsname(master) : NULL;
    server->terminal = name ? open(name, O_RDWR | O_NOCTTY) : -1;
    if (!name || tcgetattr(server->terminal, &settings) != 0) {
        return error_set(error, "cannot make a pseudo-terminal: %s; use --listen", strerror(errno));
    }
    cfmakeraw(&settings);
    tcsetattr(server->terminal, TCSANOW, &settings);
    /* Only a symlink that an earlier simulation left behind may be replaced, never a real
     * port's. */
    if (links_to(path, "/dev/pts/", strlen("/dev/pts/"))) {
        unlink(path);
    }
    if (symlink(name, path) != 0) {
        return error_set(error, "cannot make the link %s: %s; choose another path", path,
                         strerror(errno));
    }
    printf("ready %s\n", path);
    return true;
}

static bool open_listener(struct server *server, struct address address, struct error *error)
{
    server->listener = loop_listen(server->loop, &address, on_accepted, server, error);
    if (server->listener) {
        printf("ready %s\n", address_to_url("tcp", &address).text);
    }
    return server->listener != NULL;
}

bool sim_serve(struct sim_chain *sim, const struct sicp_library *library, const char *path,
               const struct address *listen, struct error *error)
{
    struct server server = {
        .chain = sim, .library = library, .loop = loop_new(), .port = -1, .terminal = -1};
    server.next_byte = watch_timer(server.loop, on_byte_due, &server);
    bool ok = path ? open_terminal(&server, path, error) : open_listener(&server, *listen, error);
    if (ok) {
        fflush(stdout);
        watch_control_input(&server);
        loop_run_until_stopped(server.loop);
    }
    if (path && server.terminal >= 0) {
        const char *name = ttyname(server.terminal);
        if (name && links_to(path, name, strlen(name) + 1)) {
            unlink(path);
        }
        close(server.terminal);
    }
    if (server.listener) {
        evconnlistener_free(server.listener);
    }
    hang_up(&server);
    watch_free(&server.control_input);
    watch_free(&server.next_byte);
    event_base_free(server.loop);
    return ok;
}
