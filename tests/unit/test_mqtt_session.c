/* The read-back, the publisher, stopping, and moving to another broker, on a fake broker. */
#include "fake_broker.h"

#define STATUS "b/bridge/status"
#define INFO "b/bridge/info"
#define STATE "b/a/001/state"
#define RESULT "b/a/001/result"
#define MOVED CONFIG_FOR("mqtt://second:1883", "{id: 1, model: ctouch}")

/* ---- The read-back ---- */

/* Leaves a volume of 12 retained. */
static void earlier_run(void)
{
    fake_start_settled(ONE_DISPLAY);
    fake_publish("b/a/001/set/volume", "12", false);
    fake_next(PUBLISH, RESULT);
    fake_stop();
    fake_forget();
}

/* Runs until the read-back is over, and returns how long that is after `time`. */
static usec_t end_of_readback_since(usec_t time)
{
    return fake_next(UNSUBSCRIBE, "b/+/status")->sent_at - time;
}

static void assert_volume_was_never_lost(void)
{
    fake_run(SECONDS(30));
    assert_true(fake_count(PUBLISH, STATE) > 0);
    assert_int_equal(fake_count_with(PUBLISH, STATE, "\"volume\":12"), fake_count(PUBLISH, STATE));
}

TEST(the_readback_ends_100_ms_and_the_brokers_lag_after_our_own_info)
{
    fake.rule = (struct packet_rule){RETAINED, DELAY, .delay = MILLISECONDS(300)};
    fake_start(ONE_DISPLAY);
    usec_t heard_at = fake_next(RETAINED, INFO)->arrives_at;
    assert_int_equal(end_of_readback_since(heard_at), MILLISECONDS(100 + 300) + ROUND_TRIP);
    assert_int_equal(fake_count(PUBLISH, NULL), fake_count(PUBLISH, INFO));
}

TEST(our_own_info_is_asked_for_each_second_for_10_s)
{
    fake.rule = (struct packet_rule){RETAINED, .action = DROP};
    fake_start(ONE_DISPLAY);
    fake_next(SUBSCRIBE, INFO); /* for the last run's */
    assert_int_equal(end_of_readback_since(fake_next(SUBSCRIBE, INFO)->sent_at), SECONDS(10));
    assert_int_equal(fake_count(SUBSCRIBE, INFO), 1 + 10);
    assert_true(fake_logged("values may not survive a restart"));
    fake_until(fake_is_online(), SECONDS(1));
    fake_until(text_equals(fake_retained("b/a/001/status"), "online"), SECONDS(1));
}

TEST(with_storage_the_readback_waits_a_second_at_most)
{
    fake.rule = (struct packet_rule){RETAINED, .action = DROP};
    fake_start(ONE_DISPLAY);
    site_set_storage(fake.site, SITE_STORAGE_IS_USED, NULL);
    fake.site->chains[0].displays[1]->restored_at = 1;
    fake_next(SUBSCRIBE, INFO);
    assert_int_equal(end_of_readback_since(fake_next(SUBSCRIBE, INFO)->sent_at), SECONDS(1));
    assert_false(fake_logged("values may not survive a restart"));
}

TEST(a_missing_state_is_asked_for_each_second_for_3_s)
{
    earlier_run();
    fake.rule = (struct packet_rule){RETAINED, DROP, .topic = STATE};
    fake_start(ONE_DISPLAY);
    fake_next(RETAINED, INFO); /* the last run's */
    usec_t heard_at = fake_next(RETAINED, INFO)->arrives_at;
    assert_int_equal(end_of_readback_since(heard_at), SECONDS(3) + ROUND_TRIP);
    assert_int_equal(fake_count(SUBSCRIBE, "b/a/+/state"), 1 + 3);
}

TEST(a_state_that_is_lost_twice_is_not_overwritten)
{
    earlier_run();
    fake.rule = (struct packet_rule){RETAINED, DROP, STATE, .times = 2};
    fake_start(ONE_DISPLAY);
    assert_volume_was_never_lost();
}

TEST(nothing_is_overwritten_if_the_first_try_of_every_subscription_is_lost)
{
    earlier_run();
    fake.rule = (struct packet_rule){SUBSCRIBE, DROP, .first_only = true};
    fake_start(ONE_DISPLAY);
    fake_until(fake_is_online(), SECONDS(10));
    fake_publish("b/a/001/set/mute", "ON", false);
    assert_contains(fake_next(PUBLISH, RESULT)->payload, "\"ok\"");
    assert_volume_was_never_lost();
}

TEST(retained_messages_that_are_all_seconds_late_are_not_overwritten)
{
    for (int seconds = 1; seconds <= 9; seconds += 4) {
        earlier_run();
        fake.rule = (struct packet_rule){RETAINED, DELAY, .delay = SECONDS(seconds)};
        fake_start(ONE_DISPLAY);
        assert_volume_was_never_lost();
        fake_stop();
    }
}

TEST(a_state_that_comes_after_the_readback_is_still_restored)
{
    earlier_run();
    fake.rule = (struct packet_rule){RETAINED, DELAY, STATE, .delay = SECONDS(8)};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(7));
    assert_contains(fake_retained(STATE), "\"volume\":null");
    fake_run(SECONDS(2));
    assert_contains(fake_retained(STATE), "\"volume\":12");
}

TEST(at_most_256_branches_are_read_back)
{
    for (int i = 0; i < 300; i++) {
        char topic[32];
        text_format(topic, sizeof topic, "b/thing%d/status", i);
        fake_publish(topic, "offline", true);
    }
    fake_start(ONE_DISPLAY);
    fake_until(fake_is_online(), SECONDS(10));
    assert_int_equal(fake_count(SUBSCRIBE, "b/thing*/+/state"),
                     256 - 2); /* "group" and "a" are first */
}

TEST(a_new_connection_publishes_everything_without_another_readback)
{
    fake_start_settled(ONE_DISPLAY);
    fake_close_connection();
    fake_until(fake_is_online(), SECONDS(1));
    assert_int_equal(fake_count(PUBLISH, STATE), 1);
    assert_int_equal(fake_count(SUBSCRIBE, "*/state"), 0);
}

/* ---- Publishing ---- */

TEST(a_will_that_comes_late_is_answered_with_online)
{
    fake_start_settled(ONE_DISPLAY);
    fake_publish(STATUS, "offline", true);
    fake_until(fake_is_online(), MILLISECONDS(100));
}

TEST(a_result_waits_until_the_broker_has_confirmed_its_state)
{
    fake_start_settled(ONE_DISPLAY);
    fake.rule = (struct packet_rule){TO_BROKER, DELAY, .delay = MILLISECONDS(30)};
    fake_publish("b/a/001/set/volume", "7", false);
    usec_t state_at = fake_next(PUBLISH, STATE)->sent_at;
    usec_t heartbeat_after = MILLISECONDS(1);
    assert_int_equal(fake_next(PUBLISH, RESULT)->sent_at - state_at,
                     heartbeat_after + MILLISECONDS(30) + ROUND_TRIP);
}

TEST(a_result_waits_no_longer_once_heartbeats_are_400_ms_overdue)
{
    fake_start_settled(ONE_DISPLAY);
    fake_next(UNSUBACK, NULL);
    fake.rule = (struct packet_rule){TO_BRIDGE & ~MESSAGE, .action = DROP};
    fake_publish("b/a/001/set/volume", "7", false);
    usec_t state_at = fake_next(PUBLISH, STATE)->sent_at;
    assert_in_range(fake_next(PUBLISH, RESULT)->sent_at - state_at, MILLISECONDS(400),
                    MILLISECONDS(410));
}

TEST(other_messages_wait_60_ms_for_a_command_that_is_on_the_line)
{
    fake_start_settled(ONE_DISPLAY);
    fake_sim("fault 1 delay 200ms");
    fake_publish("b/a/001/set/volume", "7", false);
    fake_publish("homeassistant/status", "online", false);
    usec_t received_at = fake.now + LATENCY;
    assert_int_equal(fake_next(PUBLISH, "*/config")->sent_at - received_at, MILLISECONDS(60));
}

TEST(a_failed_command_repeats_the_state_before_its_result_and_an_invalid_one_does_not)
{
    fake_start_settled(ONE_DISPLAY);
    fake_publish("b/a/001/set/volume", "loud", false);
    assert_contains(fake_next(PUBLISH, RESULT)->payload, "invalid");
    assert_int_equal(fake_count(PUBLISH, STATE), 0);
    fake_sim("force 1 VOL ERROR");
    fake_publish("b/a/001/set/volume", "7", false);
    assert_null(strstr(fake_next(PUBLISH, RESULT)->payload, "\"ok\""));
    assert_int_equal(fake_count(PUBLISH, STATE), 1);
}

TEST(announcements_come_in_a_burst_of_50_and_then_every_2500_us)
{
    fake_start_settled(CONFIG("{id: 1-100, model: pa}") "homeassistant: {enabled: false}\n");
    fake_run(SECONDS(120));
    fake_forget();
    session_announce_again(fake.session);
    usec_t start = fake.now;
    usec_t last_at = fake_next(PUBLISH, "b/a/100/status")->sent_at;
    assert_int_equal(last_at - start, (100 - 50) * 2500); /* the chain is the first of 101 */
}

TEST(a_stalled_broker_is_sent_one_window_and_then_only_the_newest_state)
{
    fake_start_settled(CONFIG("{id: 1-20, model: ctouch}"));
    fake_run(SECONDS(120));
    fake_next(MESSAGE, INFO);
    fake_run(ROUND_TRIP);
    fake_forget();
    fake.stalled_until = fake.now + SECONDS(14);
    session_announce_again(fake.session);
    fake_run(SECONDS(1));
    size_t one_display = strlen(fake_retained("homeassistant/device/b_a_001/config")) +
                         strlen(fake_retained("b/a/001/info")) + strlen(fake_retained(STATE));
    assert_in_range(fake_bytes(PUBLISH), 60000, 65536 + one_display);

    fake_forget();
    for (int volume = 1; volume <= 9; volume++) {
        fake_publish("b/a/001/set/volume", (char[]){(char)('0' + volume), '\0'}, false);
        fake_run(SECONDS(1));
    }
    assert_int_equal(fake_count(PUBLISH, NULL), fake_count(PUBLISH, INFO));
    fake_run(SECONDS(10));
    assert_int_equal(fake_count_with(PUBLISH, STATE, "\"volume\":9"), fake_count(PUBLISH, STATE));
    assert_contains(fake_retained(STATE), "\"volume\":9");
    assert_int_equal(fake_count(PUBLISH, RESULT), 9);
    assert_int_equal(fake_count(HANG_UP, NULL), 0);
}

TEST(up_to_4_mb_of_results_wait_for_a_stalled_broker)
{
    fake_start_settled(ONE_DISPLAY);
    fake.stalled_until = fake.now + SECONDS(10);
    for (int i = 0; i < 50000 && !fake_logged("dropped a result"); i++) {
        fake_publish("b/a/001/set/volume", "loud", false);
        fake_run(i % 50 ? 0 : ROUND_TRIP);
    }
    fake_run(SECONDS(30));
    size_t queued_size =
        strlen(fake_last(PUBLISH, RESULT)->payload) + strlen("a/001") + 2 + 4 * sizeof(void *);
    assert_in_range((size_t)fake_count(PUBLISH, RESULT) * queued_size, 4 << 20, (4 << 20) + 65536);
}

/* ---- Stopping ---- */

TEST(a_stop_says_offline_and_disconnects_once_that_has_come_back)
{
    fake_start_settled(ONE_DISPLAY);
    usec_t start = fake.now;
    fake_stop();
    assert_int_equal(fake_last(DISCONNECT, NULL)->sent_at - start, ROUND_TRIP);
    assert_string_equal(fake_retained(STATUS), "offline");
    assert_string_equal(fake_retained("b/a/001/status"), "offline");
}

TEST(a_stop_waits_1_s_for_a_stalled_broker_and_leaves_the_will)
{
    fake_start_settled(ONE_DISPLAY);
    usec_t start = fake.now;
    fake.stalled_until = NEVER;
    fake_stop();
    assert_int_equal(fake.now - start, SECONDS(1));
    assert_int_equal(fake_count(DISCONNECT, NULL), 0);
}

/* ---- Moving to another broker ---- */

TEST(a_move_leaves_offline_behind_and_takes_the_state_along)
{
    earlier_run();
    fake_start_settled(ONE_DISPLAY);
    usec_t start = fake.now;
    fake_reload(MOVED);
    assert_health("broker_connecting: still connecting to the broker mqtt://second:1883");
    assert_int_equal(fake_next(HANG_UP, NULL)->sent_at - start, ROUND_TRIP);
    assert_string_equal(fake_retained("b/a/001/status"), "offline");
    fake_next(CONNECT, "mqtt://second:1883");
    assert_volume_was_never_lost();
    assert_true(fake_is_online());
}

TEST(a_reload_with_the_same_section_keeps_the_connection)
{
    fake_start_settled(ONE_DISPLAY);
    fake_reload(ONE_DISPLAY);
    fake_run(SECONDS(10));
    assert_int_equal(fake_count(HANG_UP, NULL) + fake_count(PUBLISH, STATUS), 0);
}

/* Moves while a command waits for a display to warm up, which takes `warm_up`. */
#define WARMING(url, warm_up)                                                                      \
    "mqtt: {url: '" url "', base_topic: b}\n"                                                      \
    "chains: [{name: a, port: /a, warm_up: " warm_up ", displays: [{id: 1, model: ctouch}]}]\n"

static usec_t move_during_warm_up(const char *before, const char *after)
{
    fake_start_settled(before);
    fake_publish("b/a/001/set/power", "OFF", false);
    fake_run(SECONDS(60));
    fake_forget();
    fake_publish("b/a/001/set", "{\"power\":\"ON\",\"volume\":1}", false);
    fake_run(ROUND_TRIP);
    fake_reload(after);
    usec_t start = fake.now;
    return fake_next(PUBLISH, STATUS)->sent_at - start;
}

TEST(a_move_waits_for_a_result_that_comes_within_2_s)
{
    usec_t waited = move_during_warm_up(WARMING("mqtt://first:1883", "1s"),
                                        WARMING("mqtt://second:1883", "1s"));
    assert_in_range(waited, SECONDS(1), SECONDS(2) - 1);
    fake_next(HANG_UP, NULL);
    assert_int_equal(fake_count(PUBLISH, RESULT), 1);
}

TEST(a_later_result_goes_to_the_new_broker)
{
    usec_t waited = move_during_warm_up(WARMING("mqtt://first:1883", "5s"),
                                        WARMING("mqtt://second:1883", "5s"));
    assert_int_equal(waited, SECONDS(2));
    fake_next(CONNECT, "mqtt://second:1883");
    assert_int_equal(fake_count(PUBLISH, RESULT), 0);
    assert_contains(fake_next(PUBLISH, RESULT)->payload, "\"ok\"");
}

TEST(a_move_waits_1_s_for_a_stalled_broker)
{
    fake_start_settled(ONE_DISPLAY);
    usec_t start = fake.now;
    fake.stalled_until = NEVER;
    fake_reload(MOVED);
    assert_int_equal(fake_next(CONNECT, "mqtt://second:1883")->sent_at - start, SECONDS(1));
}

TEST(a_move_cancels_a_dial_that_hangs)
{
    fake.rule = (struct packet_rule){CONNECT, DROP, .topic = "mqtt://first:1883"};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(1));
    fake_reload(MOVED);
    fake_until(fake_is_online(), SECONDS(1));
    assert_false(fake_logged("cannot connect"));
}

TEST(a_move_hangs_up_on_a_dial_that_succeeds_too_late)
{
    fake.rule = (struct packet_rule){CONNECT, DELAY, "mqtt://first:1883", .delay = SECONDS(2)};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(1));
    fake_reload(MOVED);
    fake_next(CONNECT, "mqtt://second:1883");
    assert_int_equal(fake_count(HANG_UP, NULL), 1);
    assert_int_equal(fake_count(TO_BROKER, NULL), 0);
}

#define PROBLEMS "b/bridge/problems"
#define EVENT "b/bridge/event"

TEST(a_broker_that_closes_the_connection_on_the_list_of_problems_is_used_without_it)
{
    fake.rule = (struct packet_rule){PUBLISH, CLOSE, PROBLEMS, .times = 0};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(600));
    assert_int_equal(fake_count(PUBLISH, PROBLEMS), 3);
    assert_int_equal(fake_logged("closes the connection on " PROBLEMS), 1);
    assert_true(fake_is_online());
    assert_healthy();
    fake.rule = (struct packet_rule){0};
    fake_close_connection();
    fake_run(SECONDS(60));
    assert_string_equal(fake_retained(PROBLEMS), "{\"count\":0,\"problems\":[]}");
}

TEST(a_broker_that_closes_the_connection_on_one_new_topic_still_gets_the_others)
{
    fake.rule = (struct packet_rule){PUBLISH, CLOSE, "b/a/001/usage", .times = 0};
    fake_start(ONE_DISPLAY);
    site_raise_usage(fake.site->chains[0].displays[1], 3600);
    fake_run(SECONDS(600));
    assert_int_equal(fake_count(PUBLISH, "b/a/001/usage"), 3);
    fake_forget();
    fake_publish("b/a/001/set/mute", "ON", false);
    fake_next(PUBLISH, RESULT);
    assert_contains(fake_next(PUBLISH, EVENT)->payload, "\"to\":\"ON\",\"cause\":\"mqtt\"");
    assert_string_equal(fake_retained(PROBLEMS), "{\"count\":0,\"problems\":[]}");
}

TEST(a_broker_that_closes_the_connection_on_all_three_new_topics_settles_down)
{
    fake.rule = (struct packet_rule){PUBLISH, CLOSE, "b/*/[peu][rvs][oea][bng]*", .times = 0};
    fake_start(ONE_DISPLAY);
    site_raise_usage(fake.site->chains[0].displays[1], 3600);
    for (int round = 0; round < 20; round++) {
        fake_run(SECONDS(60));
        fake_publish("b/a/001/set/mute", round % 2 ? "ON" : "OFF", false);
    }
    fake_run(SECONDS(60));
    assert_int_equal(fake_count(CLOSED, NULL), 3 * 3);
    assert_int_equal(fake_count(PUBLISH, RESULT), 20);
    assert_int_equal(fake_logged("so the bridge does without that topic"), 3);
    assert_healthy();
}

TEST(an_event_waits_a_minute_for_the_broker_and_no_longer)
{
    fake_start_settled(CONFIG("{id: 1, model: dk-ts}"));
    fake.rule = (struct packet_rule){CONNACK, .action = REFUSE};
    fake_close_connection();
    fake_sim("set 1 source DP2");
    fake_run(SECONDS(100));
    fake_sim("set 1 power OFF");
    fake_run(SECONDS(10));
    fake.rule = (struct packet_rule){0};
    fake_run(SECONDS(60));
    assert_int_equal(fake_count_with(PUBLISH, EVENT, "\"power\""), 1);
    assert_int_equal(fake_count_with(PUBLISH, EVENT, "\"source\""), 0);
    assert_false(fake_last(PUBLISH, EVENT)->retain);
}

TEST(a_broker_that_sends_no_echo_is_named_and_the_key_cures_it)
{
    fake.rule = (struct packet_rule){MESSAGE | RETAINED, DROP, .topic = "b/bridge/*"};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(60));
    assert_health("set mqtt.echo: false");
    fake_reload("mqtt: {url: 'mqtt://first:1883', base_topic: b, echo: false}\n"
                "chains: [{name: a, port: /a, displays: [{id: 1, model: ctouch}]}]");
    fake_run(SECONDS(3));
    assert_healthy();
    fake_forget();
    fake_publish("b/a/001/set/mute", "ON", false);
    fake_run(SECONDS(600));
    assert_healthy();
    assert_int_equal(fake_count(PUBLISH, RESULT), 1);
    assert_int_equal(fake_count(PUBLISH, INFO), 1); /* for the change */

    fake.stalled_until = fake.now + SECONDS(15);
    fake_run(SECONDS(12));
    assert_health("broker_silent");
    fake_run(SECONDS(60));
    usec_t stopped_at = fake.now;
    fake_stop();
    assert_true(fake.now - stopped_at < MILLISECONDS(100));
    assert_int_equal(fake_count(DISCONNECT, NULL), 1);
}

TEST(the_list_of_problems_goes_out_at_most_twice_a_second_and_only_on_a_change)
{
    fake_start_settled(CONFIG("{id: 1-20, model: pa}"));
    fake_run(SECONDS(30));
    assert_int_equal(fake_count(PUBLISH, PROBLEMS), 0);
    fake_sim("unplug 1-20");
    fake_until(strstr(fake_retained(PROBLEMS), "\"count\":20,"), SECONDS(60));
    assert_true(fake_count(PUBLISH, PROBLEMS) < 20);
    usec_t later = NEVER;
    for (const struct packet *each = fake_last(PUBLISH, PROBLEMS); each; each = each->earlier) {
        if (each->kind == PUBLISH && strcmp(each->topic, PROBLEMS) == 0) {
            assert_true(later - each->sent_at >= MILLISECONDS(500));
            later = each->sent_at;
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_FAKE_BROKER(
            a_broker_that_closes_the_connection_on_the_list_of_problems_is_used_without_it),
        ON_A_FAKE_BROKER(
            a_broker_that_closes_the_connection_on_one_new_topic_still_gets_the_others),
        ON_A_FAKE_BROKER(a_broker_that_closes_the_connection_on_all_three_new_topics_settles_down),
        ON_A_FAKE_BROKER(an_event_waits_a_minute_for_the_broker_and_no_longer),
        ON_A_FAKE_BROKER(a_broker_that_sends_no_echo_is_named_and_the_key_cures_it),
        ON_A_FAKE_BROKER(the_list_of_problems_goes_out_at_most_twice_a_second_and_only_on_a_change),
        ON_A_FAKE_BROKER(the_readback_ends_100_ms_and_the_brokers_lag_after_our_own_info),
        ON_A_FAKE_BROKER(our_own_info_is_asked_for_each_second_for_10_s),
        ON_A_FAKE_BROKER(with_storage_the_readback_waits_a_second_at_most),
        ON_A_FAKE_BROKER(a_missing_state_is_asked_for_each_second_for_3_s),
        ON_A_FAKE_BROKER(a_state_that_is_lost_twice_is_not_overwritten),
        ON_A_FAKE_BROKER(nothing_is_overwritten_if_the_first_try_of_every_subscription_is_lost),
        ON_A_FAKE_BROKER(retained_messages_that_are_all_seconds_late_are_not_overwritten),
        ON_A_FAKE_BROKER(a_state_that_comes_after_the_readback_is_still_restored),
        ON_A_FAKE_BROKER(at_most_256_branches_are_read_back),
        ON_A_FAKE_BROKER(a_new_connection_publishes_everything_without_another_readback),
        ON_A_FAKE_BROKER(a_will_that_comes_late_is_answered_with_online),
        ON_A_FAKE_BROKER(a_result_waits_until_the_broker_has_confirmed_its_state),
        ON_A_FAKE_BROKER(a_result_waits_no_longer_once_heartbeats_are_400_ms_overdue),
        ON_A_FAKE_BROKER(other_messages_wait_60_ms_for_a_command_that_is_on_the_line),
        ON_A_FAKE_BROKER(
            a_failed_command_repeats_the_state_before_its_result_and_an_invalid_one_does_not),
        ON_A_FAKE_BROKER(announcements_come_in_a_burst_of_50_and_then_every_2500_us),
        ON_A_FAKE_BROKER(a_stalled_broker_is_sent_one_window_and_then_only_the_newest_state),
        ON_A_FAKE_BROKER(up_to_4_mb_of_results_wait_for_a_stalled_broker),
        ON_A_FAKE_BROKER(a_stop_says_offline_and_disconnects_once_that_has_come_back),
        ON_A_FAKE_BROKER(a_stop_waits_1_s_for_a_stalled_broker_and_leaves_the_will),
        ON_A_FAKE_BROKER(a_move_leaves_offline_behind_and_takes_the_state_along),
        ON_A_FAKE_BROKER(a_reload_with_the_same_section_keeps_the_connection),
        ON_A_FAKE_BROKER(a_move_waits_for_a_result_that_comes_within_2_s),
        ON_A_FAKE_BROKER(a_later_result_goes_to_the_new_broker),
        ON_A_FAKE_BROKER(a_move_waits_1_s_for_a_stalled_broker),
        ON_A_FAKE_BROKER(a_move_cancels_a_dial_that_hangs),
        ON_A_FAKE_BROKER(a_move_hangs_up_on_a_dial_that_succeeds_too_late),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
