/* The codes of a port's faults, and the probation of a serial server. Nothing here is opened. */
#include "rig.h"

#include "port/serial_error.h"
#include "port/tcp_error.h"

#include <errno.h>
#include <netdb.h>

static struct error dialling_error(const char *name, int lookup_error, int cause)
{
    struct port_name port;
    struct error error;
    assert_true(parse_port(name, &port, &error));
    tcp_error_of_dialling(name, &port.address, (struct tcp_dial_result){-1, lookup_error, cause},
                          &error);
    return error;
}

TEST(each_failure_to_open_a_device_has_its_code)
{
    static const struct {
        int cause;
        enum fault_code code;
    } cases[] = {{ENOENT, FAULT_PORT_MISSING},     {ENODEV, FAULT_PORT_MISSING},
                 {EACCES, FAULT_PORT_DENIED},      {EPERM, FAULT_PORT_DENIED},
                 {EBUSY, FAULT_PORT_BUSY},         {ENOTTY, FAULT_PORT_NOT_SERIAL},
                 {ENOTSUP, FAULT_PORT_NOT_SERIAL}, {EIO, FAULT_PORT_UNREACHABLE}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        assert_false(serial_error_explain(TEST_DATA "/absent", cases[i].cause, &error));
        assert_int_equal(error.code, cases[i].code);
    }
}

TEST(each_failure_to_dial_has_its_code)
{
    static const struct {
        int lookup_error;
        int cause;
        enum fault_code code;
    } cases[] = {
        {EAI_NONAME, 0, FAULT_PORT_UNKNOWN_HOST},     {EAI_AGAIN, 0, FAULT_PORT_UNKNOWN_HOST},
        {EAI_SYSTEM, EMFILE, FAULT_PORT_UNREACHABLE}, {0, ETIMEDOUT, FAULT_PORT_UNREACHABLE},
        {0, ECONNREFUSED, FAULT_PORT_REFUSED},        {0, EPERM, FAULT_PORT_DENIED}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error =
            dialling_error("tcp://a.test:1", cases[i].lookup_error, cases[i].cause);
        assert_int_equal(error.code, cases[i].code);
    }
}

TEST(the_advice_for_containers_goes_by_the_host)
{
    const char *loopback[] = {"localhost:1", "tcp://127.0.0.1:1", "127.0.0.1:1", "tcp://[::1]:1"};
    for (size_t i = 0; i < COUNT_OF(loopback); i++) {
        assert_contains(dialling_error(loopback[i], 0, ECONNREFUSED).text, "the container itself");
    }
    assert_null(strstr(dialling_error("tcp://192.0.2.127:1", 0, ECONNREFUSED).text, "container"));
    assert_contains(dialling_error("tcp://box.LOCAL:1", EAI_NONAME, 0).text, "mDNS");
    assert_null(strstr(dialling_error("tcp://a.local.test:1", EAI_NONAME, 0).text, "mDNS"));
}

/* Lets a connection bring `input` and break after `duration`. Returns the code of that fault. */
static enum fault_code lose_after(struct tcp_probation *probation, const char *input,
                                  usec_t duration)
{
    struct error error;
    tcp_probation_begin(probation, 0);
    tcp_probation_on_input(probation, (const uint8_t *)input, strlen(input));
    tcp_probation_on_closed(probation, duration);
    tcp_error_of_loss("tcp://a.test:1", probation->record, 0, &error);
    return error.code;
}

#define REPLY "\017001PWS#-ON#\r"

TEST(a_server_that_hangs_up_at_once_is_busy_until_it_passes_a_reply_on)
{
    struct tcp_probation probation = {0};
    assert_int_equal(tcp_probation_begin(&probation, 0), MILLISECONDS(100));
    assert_int_equal(lose_after(&probation, "\r\nPort  in use\r\n", 0), FAULT_PORT_BUSY);
    assert_string_equal(tcp_probation_greeting(&probation).text, "Port in use");
    assert_int_equal(tcp_probation_begin(&probation, 0), SECONDS(3));
    assert_false(tcp_probation_is_passed(&probation));
    assert_true(tcp_probation_on_input(&probation, (const uint8_t *)REPLY, strlen(REPLY)));
    assert_true(tcp_probation_is_passed(&probation));
}

TEST(a_server_that_keeps_dropping_a_working_connection_is_busy_from_the_third_time)
{
    struct tcp_probation probation = {0};
    assert_int_equal(lose_after(&probation, REPLY, SECONDS(1)), FAULT_PORT_LOST);
    assert_int_equal(lose_after(&probation, REPLY, SECONDS(1)), FAULT_PORT_LOST);
    assert_int_equal(lose_after(&probation, REPLY, SECONDS(1)), FAULT_PORT_BUSY);
    assert_false(tcp_probation_is_passed(&probation));
    assert_int_equal(lose_after(&probation, REPLY, SECONDS(60)), FAULT_PORT_LOST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_failure_to_open_a_device_has_its_code),
        cmocka_unit_test(each_failure_to_dial_has_its_code),
        cmocka_unit_test(the_advice_for_containers_goes_by_the_host),
        cmocka_unit_test(a_server_that_hangs_up_at_once_is_busy_until_it_passes_a_reply_on),
        cmocka_unit_test(
            a_server_that_keeps_dropping_a_working_connection_is_busy_from_the_third_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
