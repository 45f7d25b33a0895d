#include "port/port_driver.h"

#include "port/port_list.h"
#include "serial.h"
#include "tcp_error.h"
#include "tcp_probation.h"
#include "tty_check.h"
#include "util/clock.h"
#include "util/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RETRY_PERIOD SECONDS(1)
#define INSPECTION_PERIOD MILLISECONDS(500)
#define MAX_READ 256

/*
 * A serial server that passes no reply on for this long is dialled again. Silent displays look the
 * same, so the limit doubles for as long as dialling again does not help.
 */
#define FIRST_SILENCE_LIMIT SECONDS(8)
#define LONGEST_SILENCE_LIMIT SECONDS(60)

/*
 * The transitions, apart from faults, which lead from any state to CLOSED:
 *   CLOSED       -> OPEN (a device), DIALLING (a serial server)
 *   DIALLING     -> ON_PROBATION
 *   ON_PROBATION -> OPEN
 *   OPEN         -> REDIALLING (a serial server that passes nothing on)
 *   REDIALLING   -> OPEN
 */
enum port_state {
    PORT_CLOSED, /* until the next attempt */
    PORT_DIALLING,
    PORT_ON_PROBATION, /* connected, but the server may still hang up; see tcp_probation.h */
    PORT_OPEN,
    PORT_REDIALLING, /* the chain is not told: if this succeeds, its port was never down */
};

struct port_driver {
    struct event_base *loop;
    char *name;
    struct port_name where;
    int baud;
    struct chain *chain;
    struct port_driver_listener listener;

    enum port_state state;
    struct port port;
    struct tty_check *check;     /* while a device is open */
    struct error fault;          /* the latest, or FAULT_PORT_OPENING before the first */
    struct error unquoted_fault; /* the same without a server's greeting, which may hold a time */
    struct tcp_probation probation;
    struct sicp_frame last_read; /* sent to a serial server; its mode is 0 before the first */
    int dialling;                /* from tcp_dial_start(), or -1 */
    usec_t unanswered_since;     /* or NEVER */
    usec_t silence_limit;
    uint64_t timeouts_at_last_reply;
    usec_t written_at;
    usec_t paused_until;
    bool keeps_baud_pace; /* a virtual port may be faster than its baud rate says */

    struct watch *input; /* of the port, or of the dialling */
    struct watch *deadline;
    struct watch *input_pause;
    struct watch *upkeep; /* the next attempt, the end of a probation, or the next inspection */
};

/* ---- States and faults ---- */

static void on_dialled(void *context);
static void on_input_on_probation(void *context);
static void on_input(void *context);

static bool chain_sees_open_port(const struct port_driver *driver)
{
    return driver->state == PORT_OPEN || driver->state == PORT_REDIALLING;
}

/* A shared name may also be why a port does not open: it can lead to another program's adapter. */
static void report_change(const struct port_driver *driver)
{
    port_list_warn_of_shared_name(driver->name);
    driver->listener.port_changed(driver->listener.context);
}

static void close_port(struct port_driver *driver)
{
    watch_free(&driver->input);
    watch_at(driver->deadline, NEVER);
    watch_at(driver->input_pause, NEVER);
    tty_check_free(&driver->check);
    transport_close(&driver->port);
}

/* The only function that changes the state. It also sets up what the new state waits for. */
static void set_state(struct port_driver *driver, enum port_state state)
{
    driver->state = state;
    watch_free(&driver->input);
    switch (state) {
    case PORT_CLOSED:
        close_port(driver);
        watch_after(driver->upkeep, RETRY_PERIOD);
        break;
    case PORT_DIALLING:
    case PORT_REDIALLING:
        driver->input = watch_input(driver->loop, driver->dialling, on_dialled, driver);
        break;
    case PORT_ON_PROBATION:
        driver->input =
            watch_input(driver->loop, driver->port.descriptor, on_input_on_probation, driver);
        break;
    case PORT_OPEN:
        driver->input = watch_input(driver->loop, driver->port.descriptor, on_input, driver);
        watch_after(driver->upkeep, INSPECTION_PERIOD);
        break;
    }
}

/*
 * `greeting` is what a serial server said before it hung up, or "". The chain is told of an outage
 * only once, when it begins, since what the chain forgets depends on the outage's length.
 */
static void fail(struct port_driver *driver, const struct error *fault, const char *greeting)
{
    bool outage_begins = chain_sees_open_port(driver) || driver->fault.code == FAULT_PORT_OPENING;
    bool is_new = outage_begins || strcmp(fault->text, driver->unquoted_fault.text) != 0;
    driver->unquoted_fault = *fault;
    error_set_coded(&driver->fault, fault->code, "%s%s%s", fault->text,
                    *greeting ? ". It said: " : "", greeting);
    set_state(driver, PORT_CLOSED);
    if (outage_begins) {
        chain_port_closed(driver->chain);
    }
    if (is_new) {
        report_change(driver);
    }
}

static void fail_to_dial(struct port_driver *driver, struct tcp_dial_result result)
{
    struct error fault;
    tcp_error_of_dialling(driver->name, &driver->where.address, result, &fault);
    fail(driver, &fault, "");
}

static void lose_device(struct port_driver *driver, const char *cause)
{
    struct error fault;
    error_set_coded(&fault, FAULT_PORT_LOST, "lost %s: %s; check the adapter and its cable",
                    driver->name, cause);
    fail(driver, &fault, "");
}

static void lose_server(struct port_driver *driver, int cause)
{
    struct error fault;
    struct tcp_greeting greeting = tcp_probation_greeting(&driver->probation);
    tcp_probation_on_closed(&driver->probation, clock_now());
    tcp_error_of_loss(driver->name, driver->probation.record, cause, &fault);
    fail(driver, &fault, driver->probation.record == TCP_SERVER_REJECTED_US ? greeting.text : "");
}

/* `cause` is an errno, or 0 if the other end hung up. */
static void lose(struct port_driver *driver, int cause)
{
    if (driver->where.is_tcp) {
        lose_server(driver, cause);
    } else if (cause == EAGAIN) {
        lose_device(driver, "it takes no more data");
    } else {
        lose_device(driver, cause ? strerror(cause) : "the other end hung up");
    }
}

/* ---- Running the chain ---- */

/* Returns false if the port was lost. */
static bool send_frame(struct port_driver *driver, const uint8_t bytes[SICP_FRAME_SIZE])
{
    struct sicp_frame frame;
    ssize_t written = driver->port.transport->write(&driver->port, bytes, SICP_FRAME_SIZE);
    if (written != SICP_FRAME_SIZE) {
        lose(driver, written < 0 ? errno : EAGAIN);
        return false;
    }
    if (driver->where.is_tcp && sicp_frame_decode(bytes, &frame) && frame.mode == SICP_READ) {
        driver->last_read = frame;
    }
    return true;
}

/*
 * Stops watching the input until the last of `bytes` is due. Bytes cannot come faster than the baud
 * rate allows, and waking up for each one is what costs processor time.
 */
static void pause_input_for(struct port_driver *driver, size_t bytes)
{
    usec_t half_bytes = 2 * (usec_t)bytes - 1; /* to the middle of the last byte */
    watch_pause(driver->input, true);
    watch_after(driver->input_pause,
                sicp_frame_duration(driver->baud) * half_bytes / (usec_t)(2 * SICP_FRAME_SIZE));
}

void port_driver_wake(struct port_driver *driver)
{
    uint8_t frame[SICP_FRAME_SIZE];
    usec_t now = clock_now();
    if (driver->state != PORT_OPEN) {
        return;
    }
    if (now < driver->paused_until) {
        watch_at(driver->deadline, driver->paused_until);
        return;
    }
    if (chain_advance(driver->chain, now, frame)) {
        if (driver->check) {
            tty_check_before_request(driver->check, chain_stats(driver->chain), now);
        }
        if (!send_frame(driver, frame)) {
            return;
        }
        driver->unanswered_since = usec_min(driver->unanswered_since, now);
        driver->written_at = now;
        if (driver->keeps_baud_pace) {
            pause_input_for(driver, (size_t)2 * SICP_FRAME_SIZE);
        }
    }
    watch_at(driver->deadline, chain_deadline(driver->chain));
}

/* Returns how many bytes there were, or -1 if the port was lost. */
static ssize_t receive(struct port_driver *driver, uint8_t bytes[MAX_READ])
{
    ssize_t count = driver->port.transport->read(&driver->port, bytes, MAX_READ);
    if (count < 0 || (count == 0 && transport_has_hung_up(&driver->port))) {
        lose(driver, count < 0 ? errno : 0);
        return -1;
    }
    if (driver->where.is_tcp && tcp_probation_on_input(&driver->probation, bytes, (size_t)count)) {
        driver->unanswered_since = NEVER;
        driver->silence_limit = FIRST_SILENCE_LIMIT;
        driver->timeouts_at_last_reply = chain_stats(driver->chain).timeouts;
    }
    return count;
}

/* Returns false if the port was lost. */
static bool pass_input_on(struct port_driver *driver)
{
    uint8_t bytes[MAX_READ];
    ssize_t count = receive(driver, bytes);
    usec_t now = clock_now();
    if (count > 0 && now >= driver->paused_until) {
        driver->keeps_baud_pace = now - driver->written_at >= 2 * sicp_frame_duration(driver->baud);
        chain_receive(driver->chain, bytes, (size_t)count, now);
    }
    return count >= 0;
}

static void on_input(void *context)
{
    struct port_driver *driver = context;
    if (!pass_input_on(driver)) {
        return;
    }
    size_t missing = chain_bytes_missing(driver->chain);
    if (missing > 2) {
        pause_input_for(driver, missing);
    }
    port_driver_wake(driver);
}

static void on_input_pause_over(void *context)
{
    struct port_driver *driver = context;
    watch_pause(driver->input, false);
    on_input(driver);
}

/* Reads first: if this process was held up, a reply may be waiting, and that is no timeout. */
static void on_deadline(void *context)
{
    if (pass_input_on(context)) {
        port_driver_wake(context);
    }
}

/* ---- Opening, and keeping open ---- */

static void start_running(struct port_driver *driver)
{
    const struct tcp_probation_connection *connection = &driver->probation.connection;
    bool was_down = !chain_sees_open_port(driver);
    set_state(driver, PORT_OPEN);
    driver->unanswered_since = NEVER;
    if (was_down) {
        chain_port_opened(driver->chain, clock_now());
        report_change(driver);
    }
    if (connection->greeting_length) {
        chain_receive(driver->chain, connection->greeting, connection->greeting_length,
                      clock_now());
    }
    port_driver_wake(driver);
}

static void on_input_on_probation(void *context)
{
    struct port_driver *driver = context;
    uint8_t bytes[MAX_READ];
    if (receive(driver, bytes) > 0 && tcp_probation_is_passed(&driver->probation)) {
        start_running(driver);
    }
}

/* Reads first: if this process was held up, a hang-up may be waiting. */
static void end_probation(struct port_driver *driver)
{
    uint8_t bytes[MAX_READ];
    ssize_t count = receive(driver, bytes);
    if (count >= 0 && transport_has_hung_up(&driver->port)) {
        lose(driver, 0);
    } else if (count >= 0) {
        start_running(driver);
    }
}

/* A suspect server is sent a read: some hang up only on data, and a reply may clear the server. */
static void begin_probation(struct port_driver *driver, usec_t end)
{
    set_state(driver, PORT_ON_PROBATION);
    watch_at(driver->upkeep, end);
    if (driver->probation.record != TCP_SERVER_TRUSTED && driver->last_read.mode == SICP_READ) {
        uint8_t bytes[SICP_FRAME_SIZE];
        sicp_frame_encode(&driver->last_read, bytes);
        send_frame(driver, bytes);
    }
}

static void on_dialled(void *context)
{
    struct port_driver *driver = context;
    watch_free(&driver->input);
    struct tcp_dial_result result = tcp_dial_finish(driver->dialling);
    driver->dialling = -1;
    if (result.descriptor < 0) {
        fail_to_dial(driver, result);
        return;
    }
    driver->port = (struct port){.transport = &plain_transport, .descriptor = result.descriptor};
    usec_t end_of_probation = tcp_probation_begin(&driver->probation, clock_now());
    if (driver->state == PORT_REDIALLING) {
        start_running(driver);
    } else {
        begin_probation(driver, end_of_probation);
    }
}

/* `state` is PORT_DIALLING or PORT_REDIALLING. */
static void dial(struct port_driver *driver, enum port_state state)
{
    driver->dialling = tcp_dial_start(&driver->where.address);
    if (driver->dialling < 0) {
        fail_to_dial(driver, (struct tcp_dial_result){.descriptor = -1, .cause = errno});
    } else {
        set_state(driver, state);
    }
}

static void open_port(struct port_driver *driver)
{
    struct error fault;
    if (driver->where.is_tcp) {
        dial(driver, PORT_DIALLING);
    } else if (serial_open(&driver->port, driver->name, driver->baud, &fault)) {
        driver->check = tty_check_new(driver->loop, driver->name, driver->port.descriptor,
                                      chain_stats(driver->chain), clock_now());
        start_running(driver);
    } else {
        fail(driver, &fault, "");
    }
}

/*
 * Once displays have answered, silence counts only together with a timeout. A scan's unanswered
 * probes between two slow polls count as no timeouts, and prove nothing.
 */
static bool seems_dead(const struct port_driver *driver)
{
    struct chain_stats stats = chain_stats(driver->chain);
    return driver->unanswered_since <= clock_now() - driver->silence_limit &&
           (!stats.replies || stats.timeouts > driver->timeouts_at_last_reply);
}

static void redial(struct port_driver *driver)
{
    log_write(LOG_INFO, "%s passes nothing on; connecting to it afresh", driver->name);
    driver->silence_limit = usec_min(driver->silence_limit * 2, LONGEST_SILENCE_LIMIT);
    close_port(driver);
    dial(driver, PORT_REDIALLING);
}

static void on_upkeep(void *context)
{
    struct port_driver *driver = context;
    if (driver->state == PORT_CLOSED) {
        open_port(driver);
    } else if (driver->state == PORT_ON_PROBATION) {
        end_probation(driver);
    } else if (!driver->where.is_tcp && !serial_is_current(&driver->port, driver->name)) {
        lose_device(driver, "the path no longer leads to this device");
    } else if (driver->where.is_tcp && seems_dead(driver)) {
        redial(driver);
    } else {
        watch_after(driver->upkeep, INSPECTION_PERIOD);
    }
}

/* ---- The driver ---- */

struct port_driver *port_driver_new(struct event_base *loop, const char *port, int baud,
                                    struct chain *chain, struct port_driver_listener listener)
{
    struct port_driver *driver = memory_new(sizeof *driver);
    *driver = (struct port_driver){.loop = loop,
                                   .name = memory_copy_string(port),
                                   .baud = baud,
                                   .chain = chain,
                                   .listener = listener,
                                   .dialling = -1,
                                   .silence_limit = FIRST_SILENCE_LIMIT,
                                   .deadline = watch_timer(loop, on_deadline, driver),
                                   .input_pause = watch_timer(loop, on_input_pause_over, driver),
                                   .upkeep = watch_timer(loop, on_upkeep, driver)};
    parse_port(port, &driver->where, &driver->fault);
    error_set_coded(&driver->fault, FAULT_PORT_OPENING, "the port is being opened");
    watch_after(driver->upkeep, 0);
    return driver;
}

void port_driver_free(struct port_driver *driver)
{
    close_port(driver);
    if (driver->dialling >= 0) {
        close(driver->dialling);
    }
    watch_free(&driver->deadline);
    watch_free(&driver->input_pause);
    watch_free(&driver->upkeep);
    free(driver->name);
    free(driver);
}

bool port_driver_adapt(struct port_driver *driver, const char *port, int baud)
{
    if (strcmp(port, driver->name) != 0 || (baud != driver->baud && !driver->where.is_tcp)) {
        return false;
    }
    driver->baud = baud;
    return true;
}

void port_driver_pause_until(struct port_driver *driver, usec_t until)
{
    driver->paused_until = until;
}

usec_t port_driver_quiet_at(const struct port_driver *driver, usec_t reply_timeout)
{
    return driver->written_at + 2 * sicp_frame_duration(driver->baud) + reply_timeout;
}

const struct error *port_driver_fault(const struct port_driver *driver)
{
    return chain_sees_open_port(driver) ? NULL : &driver->fault;
}
