/* The parts of the API's access that end-to-end tests on loopback cannot reach or wait for. */
#include "rig.h"

#include "util/log_ring.h"
#include "web/auth/origin_check.h"
#include "web/auth/rate_limit.h"
#include "web/auth/sessions.h"

#include <string.h>

TEST(a_secret_matches_itself_alone)
{
    assert_true(sessions_secret_matches("abc", "abc", 3));
    assert_false(sessions_secret_matches("abc", "", 0));
    assert_false(sessions_secret_matches("abc", "ab", 2));
    assert_false(sessions_secret_matches("abc", "abcabc", 6));
    char longer[1 + 256];
    memset(longer, 'a', sizeof longer);
    assert_false(sessions_secret_matches("a", longer, sizeof longer));
    for (size_t bit = 0; bit < 24; bit++) {
        uint8_t guess[] = "abc";
        guess[bit / 8] ^= (uint8_t)(1 << bit % 8);
        assert_false(sessions_secret_matches("abc", (const char *)guess, 3));
    }
}

/* Tries every 100 ms for an hour, from each of `peers` addresses in turn. */
static int guesses_in_an_hour(int peers)
{
    struct rate_limit rate_limit = {0};
    int allowed = 0;
    for (int i = 0; i < 36000; i++) {
        char peer[32];
        text_format(peer, sizeof peer, "2001:db8::%x", (unsigned)(i % peers));
        usec_t now = SECONDS(1) + MILLISECONDS(100) * i;
        if (!rate_limit_wait(&rate_limit, peer, now)) {
            rate_limit_count_failure(&rate_limit, peer, now);
            allowed++;
        }
    }
    return allowed;
}

TEST(a_guesser_gets_ten_tries_and_then_one_in_ten_seconds)
{
    assert_int_equal(guesses_in_an_hour(1), 10 + 359);
    assert_in_range(guesses_in_an_hour(36000), 360, 65 * (10 + 360));
}

TEST(only_loopback_is_loopback)
{
    const char *inside[] = {"127.0.0.1", "127.255.0.9", "::1", "::ffff:127.0.0.1"};
    const char *outside[] = {"0.0.0.0",        "::",     "192.0.2.127", "::ffff:192.0.2.1",
                             "::127.0.0.1",    "127::1", "localhost",   "fe80::1%lo",
                             "127.0.0.1.test", ""};
    for (size_t i = 0; i < COUNT_OF(inside); i++) {
        assert_true(origin_check_is_loopback(inside[i]));
    }
    for (size_t i = 0; i < COUNT_OF(outside); i++) {
        assert_false(origin_check_is_loopback(outside[i]));
    }
}

TEST(a_proxy_is_known_on_a_socket_of_both_families)
{
    assert_true(origin_check_same_address("::ffff:192.0.2.2", "192.0.2.2"));
    assert_true(origin_check_same_address("2001:db8:0::2", "2001:DB8::2"));
    assert_false(origin_check_same_address("192.0.2.20", "192.0.2.2"));
    assert_false(origin_check_same_address("", ""));
}

TEST(the_recent_log_is_the_newest_whole_lines_that_fit)
{
    struct text all = {0};
    for (int number = 0; number < 1000; number++) {
        size_t before = all.length;
        text_append(&all, "%*d\n", number * 37 % 500, number);
        log_ring_add(all.data + before, all.length - before);
        const char *start = all.data + all.length - strlen(log_ring_text());
        assert_string_equal(log_ring_text(), start);
        assert_true(start == all.data || (start[-1] == '\n' && strlen(start) >= 32768 - 500));
        assert_true(strlen(start) < 32768);
    }
    free(all.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_secret_matches_itself_alone),
        cmocka_unit_test(a_guesser_gets_ten_tries_and_then_one_in_ten_seconds),
        cmocka_unit_test(only_loopback_is_loopback),
        cmocka_unit_test(a_proxy_is_known_on_a_socket_of_both_families),
        cmocka_unit_test(the_recent_log_is_the_newest_whole_lines_that_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
