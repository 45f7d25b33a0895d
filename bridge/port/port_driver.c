#include "port/port_driver.h"

#include "port/transport.h"
#include "tcp_error.h"
#include "tcp_probation.h"
#include "util/clock.h"
#include "util/memory.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RETRY_PERIOD SECONDS(1)
#define INSPECTION_PERIOD MILLISECONDS(500)
#define MAX_READ 256

/* A serial server that passes no reply on for this long is dialled again. Silent displays look the
 * same, so the patience grows for as long as that does not help. */
#define FIRST_PATIENCE SECONDS(8)
#define LONGEST_PATIENCE SECONDS(60)

struct port_driver {
    struct event_base *loop;
    char *name;
    struct port_name where;
    int baud;
    struct chain *chain;
    struct port_driver_listener listener;

    struct port port;
    struct error fault; /* empty until the first */
    struct admission admission;
    struct sicp_frame last_read; /* that was sent to a serial server; its mode is 0 before any */
    int dialling;                /* or -1 */
    usec_t unanswered_since;     /* or NEVER */
    usec_t patience;
    uint64_t timeouts_when_heard;
    usec_t written_at;
    usec_t hushed_until;
    bool keeps_wire_pace; /* a virtual port may be faster than its baud rate says */

    struct watch *input; /* of the port, or of the dialling */
    struct watch *deadline;
    struct watch *nap;
    struct watch *upkeep;
};

static void close_port(struct port_driver *line)
{
    watch_free(&line->input);
    watch_at(line->deadline, NEVER);
    watch_at(line->nap, NEVER);
    if (line->port.transport) {
        line->port.transport->close(&line->port);
        line->port.transport = NULL;
    }
}

/* The chain hears of a gap once, when it begins, since what it forgets depends on the length. */
static void fail(struct port_driver *line, const struct error *fault)
{
    bool gap_begins = chain_port_is_open(line->chain) || !*line->fault.text;
    bool news = gap_begins || !server_fault_is_same(fault, &line->fault);
    line->fault = *fault;
    close_port(line);
    watch_after(line->upkeep, RETRY_PERIOD);
    if (gap_begins) {
        chain_port_closed(line->chain);
    }
    if (news) {
        line->listener.port_changed(line->listener.context);
    }
}

static void lose_device(struct port_driver *line, const char *cause)
{
    struct error fault;
    error_set(&fault, "lost %s: %s; check the adapter and its cable", line->name, cause);
    fail(line, &fault);
}

/* `cause` is an errno, or 0 if the other end hung up. */
static void lose(struct port_driver *line, int cause)
{
    if (line->where.is_tcp) {
        struct error fault;
        admission_ended(&line->admission, clock_now());
        server_fault_of_loss(line->name, &line->admission, cause, &fault);
        fail(line, &fault);
    } else if (cause == EAGAIN) {
        lose_device(line, "it takes no more data");
    } else {
        lose_device(line, cause ? strerror(cause) : "the other end hung up");
    }
}

/* Returns false if the port was lost. */
static bool send_frame(struct port_driver *line, const uint8_t bytes[SICP_FRAME_SIZE])
{
    struct sicp_frame frame;
    ssize_t written = line->port.transport->write(&line->port, bytes, SICP_FRAME_SIZE);
    if (written != SICP_FRAME_SIZE) {
        lose(line, written < 0 ? errno : EAGAIN);
        return false;
    }
    if (line->where.is_tcp && sicp_frame_decode(bytes, &frame) && frame.mode == SICP_READ) {
        line->last_read = frame;
    }
    return true;
}

static usec_t time_for_all_but_the_last(const struct port_driver *line, size_t bytes)
{
    return sicp_frame_duration(line->baud) * (2 * (usec_t)bytes - 1) /
           (usec_t)(2 * SICP_FRAME_SIZE);
}

/* Bytes cannot come faster than the wire, so wake for the last one only: waking is what costs. */
static void nap_through(struct port_driver *line, size_t bytes)
{
    watch_pause(line->input, true);
    watch_after(line->nap, time_for_all_but_the_last(line, bytes));
}

void port_driver_wake(struct port_driver *line)
{
    uint8_t frame[SICP_FRAME_SIZE];
    usec_t now = clock_now();
    if (!line->port.transport || !chain_port_is_open(line->chain)) {
        return;
    }
    if (now < line->hushed_until) {
        watch_at(line->deadline, line->hushed_until);
        return;
    }
    if (chain_advance(line->chain, now, frame)) {
        if (!send_frame(line, frame)) {
            return;
        }
        line->unanswered_since = usec_min(line->unanswered_since, now);
        line->written_at = now;
        if (line->keeps_wire_pace) {
            nap_through(line, (size_t)2 * SICP_FRAME_SIZE);
        }
    }
    watch_at(line->deadline, chain_deadline(line->chain));
}

/* Reading gives 0 bytes both when there are none yet and when there never will be. */
static bool has_hung_up(const struct port *port)
{
    struct pollfd query = {.fd = port->descriptor, .events = POLLRDHUP};
    return poll(&query, 1, 0) > 0;
}

/* Returns how many bytes there were, or -1 if the port was lost. */
static ssize_t receive(struct port_driver *line, uint8_t bytes[MAX_READ])
{
    ssize_t count = line->port.transport->read(&line->port, bytes, MAX_READ);
    if (count < 0 || (count == 0 && has_hung_up(&line->port))) {
        lose(line, count < 0 ? errno : 0);
        return -1;
    }
    if (line->where.is_tcp && admission_hear(&line->admission, bytes, (size_t)count)) {
        line->unanswered_since = NEVER;
        line->patience = FIRST_PATIENCE;
        line->timeouts_when_heard = chain_stats(line->chain).timeouts;
    }
    return count;
}

/* Returns false if the port was lost. */
static bool take_input(struct port_driver *line)
{
    uint8_t bytes[MAX_READ];
    ssize_t count = receive(line, bytes);
    usec_t now = clock_now();
    if (count > 0 && now >= line->hushed_until) {
        line->keeps_wire_pace = now - line->written_at >= 2 * sicp_frame_duration(line->baud);
        chain_receive(line->chain, bytes, (size_t)count, now);
    }
    return count >= 0;
}

static void on_input(void *context)
{
    struct port_driver *line = context;
    if (!take_input(line)) {
        return;
    }
    size_t missing = chain_bytes_missing(line->chain);
    if (missing > 2) {
        nap_through(line, missing);
    }
    port_driver_wake(line);
}

static void on_nap_over(void *context)
{
    struct port_driver *line = context;
    watch_pause(line->input, false);
    on_input(line);
}

/* A reply may be waiting unread, if this process was held up: that is no timeout. */
static void on_deadline(void *context)
{
    if (take_input(context)) {
        port_driver_wake(context);
    }
}

static void succeed(struct port_driver *line)
{
    const struct admission_connection *connection = &line->admission.connection;
    watch_free(&line->input);
    line->input = watch_input(line->loop, line->port.descriptor, on_input, line);
    line->unanswered_since = NEVER;
    watch_after(line->upkeep, INSPECTION_PERIOD);
    if (!chain_port_is_open(line->chain)) {
        chain_port_opened(line->chain, clock_now());
        line->listener.port_changed(line->listener.context);
    }
    if (connection->greeting_length) {
        chain_receive(line->chain, connection->greeting, connection->greeting_length, clock_now());
    }
    port_driver_wake(line);
}

static void on_input_on_trial(void *context)
{
    struct port_driver *line = context;
    uint8_t bytes[MAX_READ];
    if (receive(line, bytes) > 0 && admission_is_proven(&line->admission)) {
        succeed(line);
    }
}

/* A hang-up may be waiting unread, if this process was held up. */
static void end_trial(struct port_driver *line)
{
    uint8_t bytes[MAX_READ];
    ssize_t count = receive(line, bytes);
    if (count >= 0 && has_hung_up(&line->port)) {
        lose(line, 0);
    } else if (count >= 0) {
        succeed(line);
    }
}

/* A doubted server is sent a read: some hang up only on data, and a reply may end the doubt. */
static void begin_trial(struct port_driver *line, usec_t end)
{
    line->input = watch_input(line->loop, line->port.descriptor, on_input_on_trial, line);
    watch_at(line->upkeep, end);
    if (line->admission.standing != ADMISSION_TRUSTED && line->last_read.mode == SICP_READ) {
        uint8_t bytes[SICP_FRAME_SIZE];
        sicp_frame_encode(&line->last_read, bytes);
        send_frame(line, bytes);
    }
}

static void on_dialled(void *context)
{
    struct port_driver *line = context;
    struct error fault;
    int dialling = line->dialling;
    line->dialling = -1;
    watch_free(&line->input);
    if (!tcp_finish(&line->port, dialling, line->name, &fault)) {
        fail(line, &fault);
        return;
    }
    usec_t end_of_trial = admission_connected(&line->admission, clock_now());
    if (chain_port_is_open(line->chain)) {
        succeed(line);
    } else {
        begin_trial(line, end_of_trial);
    }
}

static void open_port(struct port_driver *line)
{
    struct error fault;
    if (line->where.is_tcp) {
        line->dialling = tcp_dial(&line->where.address);
        if (line->dialling < 0) {
            server_fault_of_connecting(line->name, errno, &fault);
            fail(line, &fault);
        } else {
            line->input = watch_input(line->loop, line->dialling, on_dialled, line);
        }
    } else if (serial_open(&line->port, line->name, line->baud, &fault)) {
        succeed(line);
    } else {
        fail(line, &fault);
    }
}

/* Where displays have answered, a scan's silent probes between two slow polls prove nothing. */
static bool seems_dead(const struct port_driver *line)
{
    struct chain_stats stats = chain_stats(line->chain);
    return line->unanswered_since <= clock_now() - line->patience &&
           (!stats.replies || stats.timeouts > line->timeouts_when_heard);
}

/* The chain is not told: if this dialling succeeds, its port was never down. */
static void redial(struct port_driver *line)
{
    log_write(LOG_INFO, "%s passes nothing on; connecting to it afresh", line->name);
    line->patience = usec_min(line->patience * 2, LONGEST_PATIENCE);
    close_port(line);
    open_port(line);
}

static void on_upkeep(void *context)
{
    struct port_driver *line = context;
    if (!line->port.transport) {
        open_port(line);
    } else if (!chain_port_is_open(line->chain)) {
        end_trial(line);
    } else if (!line->where.is_tcp && !serial_is_current(&line->port, line->name)) {
        lose_device(line, "the path no longer leads to this device");
    } else if (line->where.is_tcp && seems_dead(line)) {
        redial(line);
    } else {
        watch_after(line->upkeep, INSPECTION_PERIOD);
    }
}

struct port_driver *port_driver_new(struct event_base *loop, const char *port, int baud,
                                    struct chain *chain, struct port_driver_listener listener)
{
    struct port_driver *line = memory_new(sizeof *line);
    *line = (struct port_driver){.loop = loop,
                                 .name = memory_copy_string(port),
                                 .baud = baud,
                                 .chain = chain,
                                 .listener = listener,
                                 .dialling = -1,
                                 .patience = FIRST_PATIENCE,
                                 .deadline = watch_timer(loop, on_deadline, line),
                                 .nap = watch_timer(loop, on_nap_over, line),
                                 .upkeep = watch_timer(loop, on_upkeep, line)};
    parse_port(port, &line->where, &line->fault);
    watch_after(line->upkeep, 0);
    return line;
}

void port_driver_free(struct port_driver *line)
{
    close_port(line);
    if (line->dialling >= 0) {
        close(line->dialling);
    }
    watch_free(&line->deadline);
    watch_free(&line->nap);
    watch_free(&line->upkeep);
    free(line->name);
    free(line);
}

bool port_driver_adapt(struct port_driver *line, const char *port, int baud)
{
    if (strcmp(port, line->name) != 0 || (baud != line->baud && !line->where.is_tcp)) {
        return false;
    }
    line->baud = baud;
    return true;
}

void port_driver_pause_until(struct port_driver *line, usec_t until)
{
    line->hushed_until = until;
}

usec_t port_driver_quiet_at(const struct port_driver *line, usec_t reply_timeout)
{
    return line->written_at + 2 * sicp_frame_duration(line->baud) + reply_timeout;
}

const struct error *port_driver_fault(const struct port_driver *line)
{
    static const struct error opening = {.code = FAULT_PORT_OPENING,
                                         .text = "the port is being opened"};
    if (chain_port_is_open(line->chain)) {
        return NULL;
    }
    return *line->fault.text ? &line->fault : &opening;
}
