/* Flow control and the limit on packets, over spans that end-to-end tests cannot wait for. */
#include "rig.h"

#include "mqtt/client/packet_limit.h"

#define DAY SECONDS(86400)

TEST(marks_wrap_around_and_answers_may_come_in_any_order)
{
    struct flow_control flow = flow_control_start();
    flow.sent = flow.asked = flow.confirmed = UINT32_MAX - 40000;
    flow_control_count(&flow, 30000, false, 0);
    uint32_t before_wrap = flow.sent;
    flow_control_count(&flow, 70000, false, 0);
    assert_true(flow.sent < before_wrap);
    flow_control_confirm(&flow, before_wrap);
    assert_false(flow_control_has_room(&flow));
    flow_control_confirm(&flow, flow.sent);
    flow_control_confirm(&flow, before_wrap);
    assert_true(flow_control_has_room(&flow));
}

TEST(a_broker_that_never_answers_an_unsubscribe_is_soon_sent_no_more)
{
    struct flow_control flow = flow_control_start();
    int unsubscribes = 0;
    for (usec_t now = 0; now < SECONDS(3600); now += flow_control_pause(&flow, now)) {
        if (flow_control_heartbeat(&flow, now) == HEARTBEAT_SUBSCRIBE) {
            flow_control_confirm(&flow, flow.sent);
        } else {
            unsubscribes++;
        }
        assert_true(flow_control_silence(&flow, now) < SECONDS(FLOW_STALLED_S));
    }
    assert_int_equal(unsubscribes, 1);
}

/* One connection, to a broker that takes up to `limit` bytes. Returns whether it lasted. */
static bool offer(struct packet_limit *limit, size_t size, size_t max_size, usec_t now)
{
    struct flow_control flow = flow_control_start();
    if (packet_limit_admits(limit, size)) {
        flow_control_count(&flow, size, false, now);
        packet_limit_sent(limit, &flow, "topic", size);
        if (size > max_size) {
            packet_limit_connection_lost(limit, now);
            return false;
        }
    }
    flow_control_confirm(&flow, flow.sent);
    packet_limit_update(limit, &flow);
    packet_limit_connection_ended(limit);
    return true;
}

TEST(a_bad_network_is_not_taken_for_a_limit)
{
    struct packet_limit limit = {0};
    for (int i = 0; i < 30; i++) {
        offer(&limit, 19000, i % 3 == 2 ? SIZE_MAX : 0, 0);
        assert_true(packet_limit_admits(&limit, 19000));
    }
}

TEST(a_limit_is_tested_ever_more_rarely_until_it_is_gone)
{
    struct packet_limit limit = {0};
    int losses = 0;
    usec_t now = 0;
    for (; now < 7 * DAY; now += SECONDS(60)) {
        packet_limit_lift_when_due(&limit, now);
        losses += !offer(&limit, 19000, 10000, now);
        assert_true(packet_limit_admits(&limit, 9000));
    }
    assert_in_range(losses, 3 + 7, 3 + 12);
    assert_true(packet_limit_lift_when_due(&limit, now + DAY));
    assert_true(offer(&limit, 19000, SIZE_MAX, now) && packet_limit_admits(&limit, 19000));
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
