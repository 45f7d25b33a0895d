/* What is found out about a port whose replies go missing. The port is a pseudo-terminal. */
#include "rig.h"

#include "port/serial.h"
#include "port/tty_check.h"
#include "port/tty_settings.h"
#include "port/tty_users.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static struct {
    int master;
    struct port port;
    struct event_base *loop;
    struct tty_check *check;
    struct chain_stats stats;
    pid_t rival;
} line;

static int set_up(void **state)
{
    struct error error;
    (void)state;
    memset(&line, 0, sizeof line);
    line.master = posix_openpt(O_RDWR | O_NOCTTY);
    assert_int_equal(unlockpt(line.master), 0);
    assert_true(serial_open(&line.port, ptsname(line.master), 9600, &error));
    line.loop = loop_new();
    line.check = tty_check_new(line.loop, "PORT", line.port.descriptor, line.stats, 0);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    if (line.rival > 0) {
        kill(line.rival, SIGKILL);
        waitpid(line.rival, NULL, 0);
    }
    tty_check_free(&line.check);
    event_base_free(line.loop);
    transport_close(&line.port);
    close(line.master);
    log_summarize(NEVER);
    return 0;
}

static struct termios settings(void)
{
    struct termios found = {0};
    assert_int_equal(tcgetattr(line.port.descriptor, &found), 0);
    return found;
}

static void set_speed(speed_t speed)
{
    struct termios changed = settings();
    cfsetspeed(&changed, speed);
    assert_int_equal(tcsetattr(line.port.descriptor, TCSANOW, &changed), 0);
}

static bool has_speed(speed_t speed)
{
    struct termios found = settings();
    return cfgetospeed(&found) == speed;
}

/* Returns whether a search began, once that has ended. */
static bool request_at(usec_t now)
{
    tty_check_before_request(line.check, line.stats, now);
    bool searches = event_base_get_num_events(line.loop, EVENT_BASE_COUNT_ADDED) > 0;
    event_base_dispatch(line.loop);
    return searches;
}

static bool miss_at(usec_t now)
{
    line.stats.timeouts++;
    return request_at(now);
}

/* The process inherits the port. Without the master, it is not the pseudo-terminal's maker. */
static void start_rival(bool keeps_master)
{
    int ready[2];
    char byte = 0;
    assert_int_equal(pipe(ready), 0);
    line.rival = fork();
    if (line.rival == 0) {
        close(keeps_master ? ready[0] : line.master);
        close(ready[1]);
        sleep(60);
        _exit(0);
    }
    close(ready[1]);
    assert_int_equal(read(ready[0], &byte, 1), 0);
    close(ready[0]);
}

TEST(each_changed_setting_is_named)
{
    static const struct {
        struct termios flipped;
        const char *name;
    } cases[] = {
        {{.c_cflag = PARENB}, "parity"},
        {{.c_cflag = CS8 ^ CS7}, "data bits"},
        {{.c_cflag = CSTOPB | CRTSCTS}, "stop bits, hardware flow control"},
        {{.c_iflag = IXON}, "software flow control"},
        {{.c_lflag = ECHO | ICANON}, "echo, canonical mode"},
        {{.c_iflag = ICRNL}, "line endings"},
        {{.c_oflag = OPOST}, "line endings"},
        {{.c_iflag = PARMRK}, "terminal options"},
        {{.c_cc = {[VMIN] = 64}}, "terminal options"},
        {{.c_cflag = 0}, NULL},
    };
    struct termios wanted = settings();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct termios found = wanted;
        struct text list = {0};
        found.c_iflag ^= cases[i].flipped.c_iflag;
        found.c_oflag ^= cases[i].flipped.c_oflag;
        found.c_cflag ^= cases[i].flipped.c_cflag;
        found.c_lflag ^= cases[i].flipped.c_lflag;
        found.c_cc[VMIN] ^= cases[i].flipped.c_cc[VMIN];
        tty_settings_list_changes(&list, &wanted, &found);
        assert_true(text_equals(list.data, cases[i].name));
        free(list.data);
    }
}

TEST(a_line_that_is_answered_is_not_looked_at)
{
    set_speed(B115200);
    for (int minute = 1; minute <= 3; minute++) {
        line.stats.replies++;
        assert_false(request_at(SECONDS(60) * minute));
    }
    assert_true(has_speed(B115200));
}

TEST(settings_are_put_back_after_any_request_without_a_clean_reply)
{
    set_speed(B115200);
    assert_false(request_at(SECONDS(1))); /* as in a scan, whose silence counts as no timeout */
    assert_true(has_speed(B9600));
    assert_contains(log_recent(), "settings of PORT (115200 baud); the port is set up again");

    set_speed(B300);
    line.stats.replies++;
    line.stats.noise++;
    assert_true(request_at(SECONDS(2)));
    assert_true(has_speed(B9600));
    assert_contains(log_recent(), "settings of PORT (baud rate)");
}

TEST(silence_leads_to_fewer_and_fewer_searches_until_the_line_has_recovered)
{
    int searches = 0;
    assert_false(request_at(SECONDS(4)));
    for (int second = 5; second < 185; second++) {
        searches += request_at(SECONDS(second));
    }
    assert_int_equal(searches, 8); /* at 5, 6, 8, 12, 20, 36, 68 and 128 s */
    assert_true(miss_at(SECONDS(600)));
    assert_true(miss_at(SECONDS(601)));
}

TEST(a_process_that_has_the_port_open_is_named)
{
    char expected[128];
    start_rival(false);
    assert_true(miss_at(SECONDS(1)));
    text_format(expected, sizeof expected, "test_tty_check (process %d) has that port open too",
                line.rival);
    assert_contains(log_recent(), expected);
}

TEST(the_maker_of_a_pseudo_terminal_is_not_blamed_and_the_search_takes_steps)
{
    int padding[200];
    for (size_t i = 0; i < COUNT_OF(padding); i++) {
        padding[i] = dup(line.port.descriptor);
    }
    start_rival(true);
    struct tty_search *search = tty_search_new(line.port.descriptor);
    long process = -1;
    int steps = 1;
    while (!tty_search_step(search, &process)) {
        steps++;
    }
    assert_int_equal(process, 0);
    assert_true(steps > 3);
    tty_search_free(&search);
    for (size_t i = 0; i < COUNT_OF(padding); i++) {
        close(padding[i]);
    }
}

TEST(the_port_may_be_closed_during_a_search)
{
    line.stats.timeouts++;
    tty_check_before_request(line.check, line.stats, SECONDS(1));
    event_base_loop(line.loop, EVLOOP_ONCE);
    tty_check_free(&line.check);
    assert_int_equal(event_base_get_num_events(line.loop, EVENT_BASE_COUNT_ADDED), 0);
}

#define ON_A_LINE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_LINE(each_changed_setting_is_named),
        ON_A_LINE(a_line_that_is_answered_is_not_looked_at),
        ON_A_LINE(settings_are_put_back_after_any_request_without_a_clean_reply),
        ON_A_LINE(silence_leads_to_fewer_and_fewer_searches_until_the_line_has_recovered),
        ON_A_LINE(a_process_that_has_the_port_open_is_named),
        ON_A_LINE(the_maker_of_a_pseudo_terminal_is_not_blamed_and_the_search_takes_steps),
        ON_A_LINE(the_port_may_be_closed_during_a_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
