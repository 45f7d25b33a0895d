/* Each cause of a failure to connect has its fault code. tests/e2e/test_refusals.py has the words.
 */
#include "rig.h"

#include "mqtt/connect/connect_error.h"

#include <errno.h>
#include <netdb.h>

static const struct config_mqtt plain = {.broker.address.host = "broker"};
static struct error cause;

#define assert_code(call, expected)                                                                \
    do {                                                                                           \
        cause.code = FAULT_OTHER;                                                                  \
        (call);                                                                                    \
        assert_int_equal(cause.code, expected);                                                    \
    } while (0)

TEST(a_broker_that_cannot_be_reached)
{
    static const int numbers[] = {ECONNREFUSED, EHOSTUNREACH, ENETUNREACH, ETIMEDOUT, EACCES};
    const struct endpoint endpoint = {.text = "127.0.0.1"};
    assert_code(connect_error_from_lookup(&plain, EAI_NONAME, &cause), FAULT_BROKER_UNKNOWN_HOST);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        assert_code(connect_error_from_errno(&endpoint, numbers[i], &cause),
                    FAULT_BROKER_UNREACHABLE);
    }
}

TEST(a_broker_that_says_no)
{
    for (enum connack code = CONNACK_BAD_VERSION; code <= CONNACK_NOT_AUTHORIZED; code++) {
        struct paho_outcome denied = {.ending = PAHO_DENIED, .connack = code};
        assert_code(connect_error_from_outcome(&plain, &denied, &cause),
                    code >= CONNACK_BAD_CREDENTIALS ? FAULT_BROKER_LOGIN : FAULT_BROKER_REFUSED);
    }
    assert_code(connect_error_will_refused(&cause), FAULT_BROKER_REFUSED);
}

TEST(a_broker_that_gives_no_reason)
{
    struct paho_outcome outcome = {.ending = PAHO_BROKEN};
    assert_code(connect_error_unexplained(&plain, &outcome, &cause), FAULT_BROKER_REFUSED);
    outcome.ending = PAHO_UNANSWERED;
    assert_code(connect_error_unexplained(&plain, &outcome, &cause), FAULT_BROKER_SILENT);
}

TEST(tls_that_fails_or_does_not_fit_the_port)
{
    const struct paho_outcome untrusted = {PAHO_BROKEN, .tls_detail = "certificate verify failed"};
    const struct paho_outcome asked = {PAHO_BROKEN, .tls_detail = "certificate request"};
    const struct config_broker tls = {.tls = true};
    assert_code(connect_error_from_outcome(&plain, &untrusted, &cause), FAULT_BROKER_TLS);
    assert_code(connect_error_unexplained(&plain, &asked, &cause), FAULT_BROKER_TLS);
    assert_code(connect_error_from_probe(&plain.broker, PROBE_TLS, &cause), FAULT_BROKER_TLS);
    assert_code(connect_error_from_probe(&tls, PROBE_SILENT, &cause), FAULT_BROKER_TLS);
    assert_code(connect_error_from_probe(&plain.broker, PROBE_HTTP, &cause), FAULT_BROKER_REFUSED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_broker_that_cannot_be_reached),
        cmocka_unit_test(a_broker_that_says_no),
        cmocka_unit_test(a_broker_that_gives_no_reason),
        cmocka_unit_test(tls_that_fails_or_does_not_fit_the_port),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
