/* Flow control and the limit on packets, over spans that end-to-end tests cannot wait for. */
#include "rig.h"

#include "mqtt/client/packet_limit.h"

#define DAY SECONDS(86400)

TEST(marks_wrap_around_and_answers_may_come_in_any_order)
{
    struct flow flow = flow_start();
    flow.sent = flow.asked = flow.confirmed = UINT32_MAX - 40000;
    flow_count(&flow, 30000, false, 0);
    uint32_t before_wrap = flow.sent;
    flow_count(&flow, 70000, false, 0);
    assert_true(flow.sent < before_wrap);
    flow_confirm(&flow, before_wrap);
    assert_false(flow_has_room(&flow));
    flow_confirm(&flow, flow.sent);
    flow_confirm(&flow, before_wrap);
    assert_true(flow_has_room(&flow));
}

TEST(a_broker_that_never_answers_an_unsubscribe_is_soon_sent_no_more)
{
    struct flow flow = flow_start();
    int unsubscribes = 0;
    for (usec_t now = 0; now < SECONDS(3600); now += flow_pause(&flow, now)) {
        if (flow_ask(&flow, now) == FLOW_BY_SUBSCRIBE) {
            flow_confirm(&flow, flow.sent);
        } else {
            unsubscribes++;
        }
        assert_true(flow_silence(&flow, now) < SECONDS(FLOW_STALLED_S));
    }
    assert_int_equal(unsubscribes, 1);
}

/* One connection, to a broker that takes up to `limit` bytes. Returns whether it lasted. */
static bool offer(struct ceiling *ceiling, size_t size, size_t limit, usec_t now)
{
    struct flow flow = flow_start();
    if (ceiling_admits(ceiling, size)) {
        flow_count(&flow, size, false, now);
        ceiling_sent(ceiling, &flow, "topic", size);
        if (size > limit) {
            ceiling_connection_lost(ceiling, now);
            return false;
        }
    }
    flow_confirm(&flow, flow.sent);
    ceiling_follow(ceiling, &flow);
    ceiling_connection_ended(ceiling);
    return true;
}

TEST(a_bad_network_is_not_taken_for_a_limit)
{
    struct ceiling ceiling = {0};
    for (int i = 0; i < 30; i++) {
        offer(&ceiling, 19000, i % 3 == 2 ? SIZE_MAX : 0, 0);
        assert_true(ceiling_admits(&ceiling, 19000));
    }
}

TEST(a_limit_is_tested_ever_more_rarely_until_it_is_gone)
{
    struct ceiling ceiling = {0};
    int losses = 0;
    usec_t now = 0;
    for (; now < 7 * DAY; now += SECONDS(60)) {
        ceiling_lift_when_due(&ceiling, now);
        losses += !offer(&ceiling, 19000, 10000, now);
        assert_true(ceiling_admits(&ceiling, 9000));
    }
    assert_in_range(losses, 3 + 7, 3 + 12);
    assert_true(ceiling_lift_when_due(&ceiling, now + DAY));
    assert_true(offer(&ceiling, 19000, SIZE_MAX, now) && ceiling_admits(&ceiling, 19000));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(marks_wrap_around_and_answers_may_come_in_any_order),
        cmocka_unit_test(a_broker_that_never_answers_an_unsubscribe_is_soon_sent_no_more),
        cmocka_unit_test(a_bad_network_is_not_taken_for_a_limit),
        cmocka_unit_test(a_limit_is_tested_ever_more_rarely_until_it_is_gone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
