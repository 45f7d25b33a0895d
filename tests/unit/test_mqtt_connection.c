/* Dialling, heartbeats, subscriptions, the packet limit and the echo, on a fake broker. */
#include "fake_broker.h"

#define STATUS "b/bridge/status"
#define INFO "b/bridge/info"
#define HEARTBEAT "b/bridge/heartbeat"

static void assert_works(void)
{
    fake_publish("b/a/001/set/volume", "1", false);
    assert_contains(fake_next(PUBLISH, "b/a/001/result")->payload, "\"ok\"");
    assert_string_equal(fake_retained("b/a/001/status"), "online");
    assert_healthy();
}

/* ---- Dialling ---- */

TEST(health_names_each_step_of_the_start)
{
    fake_start(ONE_DISPLAY);
    assert_health("broker_connecting: still connecting to the broker mqtt://first:1883");
    fake_next(SUBSCRIBE, NULL);
    assert_health("broker_reading_back: still reading back");
    fake_until(fake_is_online(), SECONDS(1));
    fake_run(ROUND_TRIP * 5);
    assert_healthy();
}

TEST(the_pause_between_dials_doubles_up_to_3_s)
{
    static const int pauses_ms[] = {250, 500, 1000, 2000, 3000, 3000};
    fake.rule = (struct packet_rule){CONNACK, .action = REFUSE};
    fake_start(ONE_DISPLAY);
    for (size_t i = 0; i < COUNT_OF(pauses_ms); i++) {
        usec_t refused_at = fake_next(CONNACK, NULL)->arrives_at;
        assert_int_equal(fake_next(CONNECT, NULL)->sent_at - refused_at,
                         MILLISECONDS(pauses_ms[i]));
        assert_health("broker_login: cannot connect to the broker mqtt://first:1883: no");
    }
}

/* Ends the next connection at that age, and returns the pause before the bridge dials again. */
static usec_t pause_after_lasting(usec_t age)
{
    fake_run_to(fake_next(CONNACK, NULL)->arrives_at + age - LATENCY);
    fake_close_connection();
    usec_t lost_at = fake.now + LATENCY;
    return fake_next(CONNECT, NULL)->sent_at - lost_at;
}

TEST(a_connection_that_lasts_10_s_resets_the_pause)
{
    fake_start(ONE_DISPLAY);
    assert_int_equal(pause_after_lasting(SECONDS(1)), MILLISECONDS(250));
    assert_int_equal(pause_after_lasting(SECONDS(10) - 1), MILLISECONDS(500));
    assert_int_equal(pause_after_lasting(SECONDS(10)), MILLISECONDS(250));
}

TEST(the_fourth_early_loss_names_the_client_id)
{
    fake_start(ONE_DISPLAY);
    for (int i = 0; i < 3; i++) {
        pause_after_lasting(SECONDS(1));
        assert_health("broker_lost: lost the broker mqtt://first:1883; reconnecting");
    }
    pause_after_lasting(SECONDS(1));
    assert_health("broker_lost: lost the broker mqtt://first:1883 again");
    assert_true(fake_logged("Another client may use the client ID \"sicp2mqtt:b\""));
}

/* ---- Heartbeats ---- */

TEST(an_idle_connection_has_a_heartbeat_800_ms_after_each_answer)
{
    fake_start_settled(ONE_DISPLAY);
    fake_next(MESSAGE, INFO);
    usec_t answered_at = fake_next(UNSUBACK, HEARTBEAT)->arrives_at;
    assert_int_equal(fake_next(UNSUBSCRIBE, HEARTBEAT)->sent_at - answered_at, MILLISECONDS(800));
}

/* Drops all such packets from the next heartbeat on, and returns when that was sent. */
static usec_t fall_silent(unsigned kinds)
{
    fake_start_settled(ONE_DISPLAY);
    fake_next(MESSAGE, INFO);
    fake_run(ROUND_TRIP);
    fake.rule = (struct packet_rule){kinds, .action = DROP};
    return fake_next(UNSUBSCRIBE, HEARTBEAT)->sent_at;
}

TEST(a_silent_broker_is_unhealthy_after_4_s_and_kept_if_it_answers_within_15_s)
{
    usec_t since = fall_silent(TO_BRIDGE);
    session_announce_again(fake.session);
    fake_run_to(since + SECONDS(4) - 1);
    assert_healthy();
    fake_run(1);
    assert_health("broker_silent: the broker mqtt://first:1883 has not answered for over 4 s");
    fake_run_to(since + SECONDS(14));
    fake.rule.kinds = 0;
    fake_run(SECONDS(30));
    assert_works();
    assert_int_equal(fake_logged("has not answered"), 1);
    assert_int_equal(fake_count(HANG_UP, NULL), 0);
}

TEST(a_connection_that_is_silent_for_15_s_is_replaced)
{
    usec_t since = fall_silent(TO_BROKER);
    assert_in_range(fake_next(HANG_UP, NULL)->sent_at - since, SECONDS(15), MILLISECONDS(15800));
    assert_health("broker_silent: gave up");
    assert_true(fake_logged("it has stopped answering; reconnecting"));
    assert_string_equal(fake_retained(STATUS), "offline");
    fake.rule.kinds = 0;
    fake_until(fake_is_online(), SECONDS(1));
    assert_works();
}

TEST(echoes_stand_in_for_answers_until_5000_are_lost)
{
    fall_silent(SUBACK | UNSUBACK);
    fake_run(SECONDS(60));
    assert_healthy();
    fake_next(HANG_UP, NULL);
    int answered = fake_count(SUBACK | UNSUBACK, NULL);
    assert_in_range(answered, 5001, 5001 + 10); /* a few came before the silence */
    assert_health("too many of its answers were lost");
}

/* ---- Subscriptions ---- */

static void assert_starts_and_works(void)
{
    fake_until(fake_is_online(), SECONDS(30));
    fake_run(SECONDS(5));
    assert_works();
    assert_int_equal(fake_count(CONNECT, NULL), 1);
}

TEST(the_bridge_starts_without_any_unsuback)
{
    fake.rule = (struct packet_rule){UNSUBACK, .action = DROP};
    fake_start(ONE_DISPLAY);
    assert_starts_and_works();
}

TEST(the_bridge_starts_without_any_suback_after_four_tries_of_each_filter)
{
    fake.rule = (struct packet_rule){SUBACK, .action = DROP};
    fake_start(ONE_DISPLAY);
    assert_starts_and_works();
    assert_int_equal(fake_count(SUBSCRIBE, "b/+/+/set/#"), 4);
}

TEST(a_lost_subscription_is_repeated_and_online_waits_for_it)
{
    fake.rule = (struct packet_rule){SUBSCRIBE, DROP, "b/+/+/set/#", .times = 1};
    fake_start(ONE_DISPLAY);
    usec_t first_at = fake_next(SUBSCRIBE, "b/+/+/set/#")->sent_at;
    usec_t pause = fake_next(SUBSCRIBE, "b/+/+/set/#")->sent_at - first_at;
    assert_in_range(pause, MILLISECONDS(700), MILLISECONDS(810)); /* at the next heartbeat */
    assert_int_equal(fake_count(PUBLISH, STATUS), 0);
    assert_starts_and_works();
}

TEST(a_denied_subscription_is_a_warning_only_if_it_is_needed)
{
    fake.rule = (struct packet_rule){SUBACK, REFUSE, .topic = "*/config"};
    fake_start_settled(ONE_DISPLAY);
    fake_stop();
    assert_false(fake_logged("let this user read"));
    fake.rule.topic = "b/bridge/reload";
    fake_start_settled(ONE_DISPLAY);
    fake_stop();
    assert_true(fake_logged("info: the broker does not let this user read b/bridge/reload"));
    assert_false(fake_logged("denied a subscription"));
    fake.rule.topic = "b/+/+/set/#";
    fake_start_settled(ONE_DISPLAY);
    assert_true(fake_logged("warning: the broker denied a subscription; let this user read b/#"));
}

/* Returns the number of connections that the bridge needs to come online. */
static int connections_if_closed_on(const char *filter, int times)
{
    fake.rule = (struct packet_rule){SUBSCRIBE, CLOSE, filter, .times = times};
    fake_start(ONE_DISPLAY);
    fake_until(fake_is_online(), SECONDS(30));
    assert_works();
    return fake_count(CONNECT, NULL);
}

TEST(an_optional_subscription_is_dropped_after_it_has_ended_one_connection)
{
    assert_int_equal(connections_if_closed_on("*/config", 0), 2);
    assert_int_equal(fake_count(SUBACK, "*/config"), 0);
}

TEST(a_wanted_subscription_is_kept_after_it_has_ended_two_connections)
{
    assert_int_equal(connections_if_closed_on("b/bridge/reload", 2), 3);
    assert_int_equal(fake_count(SUBACK, "b/bridge/reload"), 1);
}

TEST(a_wanted_subscription_is_dropped_after_it_has_ended_three_connections)
{
    assert_int_equal(connections_if_closed_on("b/bridge/reload", 0), 4);
    assert_true(fake_logged("does not let this user read b/bridge/reload"));
}

/* ---- The packet limit ---- */

TEST(two_connections_that_end_on_a_large_packet_set_no_limit)
{
    fake.rule = (struct packet_rule){PUBLISH, CLOSE, .above = 10000, .times = 2};
    fake_start_settled(ONE_DISPLAY);
    assert_true(strlen(fake_retained("homeassistant/device/b_a_001/config")) > 10000);
}

TEST(three_set_a_limit_which_is_tested_after_5_minutes_and_then_after_20)
{
    fake.rule = (struct packet_rule){PUBLISH, CLOSE, .above = 10000};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(30));
    assert_int_equal(fake_count(CLOSED, NULL), 3);
    assert_true(fake_is_online());
    assert_string_equal(fake_retained("b/a/001/status"), "online");
    assert_health("broker_packet_limit: the broker closes the connection on a packet of");
    for (usec_t pause = SECONDS(300); pause <= SECONDS(1200); pause *= 4) {
        usec_t before = fake_last(CLOSED, NULL)->sent_at;
        assert_in_range(fake_next(CLOSED, NULL)->sent_at - before, pause, pause + SECONDS(1));
    }
}

TEST(a_restart_of_the_broker_lifts_the_limit)
{
    fake.rule = (struct packet_rule){PUBLISH, CLOSE, .above = 10000, .times = 3};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(30));
    assert_string_equal(fake_retained("homeassistant/device/b_a_001/config"), "");
    fake_close_connection();
    fake_run(SECONDS(1));
    assert_string_not_equal(fake_retained("homeassistant/device/b_a_001/config"), "");
    assert_healthy();
}

/* ---- The echo ---- */

/* Has the broker drop every message from now on, and returns when the next echo was sent. */
static usec_t swallow_messages(void)
{
    fake_start_settled(ONE_DISPLAY);
    fake.rule = (struct packet_rule){PUBLISH, .action = DROP};
    return fake_next(PUBLISH, INFO)->sent_at;
}

TEST(an_echo_goes_out_5_s_after_the_last_came_back_and_changes_nothing)
{
    fake_start_settled(ONE_DISPLAY);
    usec_t heard_at = fake_next(MESSAGE, INFO)->arrives_at;
    const struct packet *echo = fake_next(PUBLISH, INFO);
    assert_int_equal(echo->sent_at - heard_at, SECONDS(5));
    assert_false(echo->retain);
    fake_run(SECONDS(60));
    assert_int_equal(fake_count(PUBLISH, NULL), fake_count(PUBLISH, INFO));
}

TEST(missing_echoes_are_unhealthy_after_4_s_and_what_was_lost_is_published_again)
{
    usec_t since = swallow_messages();
    assert_int_equal(fake_next(PUBLISH, INFO)->sent_at - since, SECONDS(1));
    fake_publish("b/a/001/set/volume", "7", false);
    fake_run_to(since + SECONDS(4) - 1);
    assert_healthy();
    fake_run(1);
    assert_health("broker_no_echo: what the bridge publishes does not come back from the broker");
    fake_run_to(since + MILLISECONDS(18500));
    assert_int_equal(fake_count_with(PUBLISH, "b/a/001/state", "\"volume\":7"), 1);
    assert_null(strstr(fake_retained("b/a/001/state"), "\"volume\":7"));
    fake.rule.kinds = 0;
    fake_run(SECONDS(1));
    assert_contains(fake_retained("b/a/001/state"), "\"volume\":7");
    assert_healthy();
    assert_true(fake_logged("messages get through the broker again"));
    assert_int_equal(fake_count(HANG_UP, NULL), 0);
}

TEST(a_connection_without_echoes_for_20_s_is_replaced)
{
    usec_t since = swallow_messages();
    assert_int_equal(fake_next(HANG_UP, NULL)->sent_at - since, SECONDS(20));
    assert_health("broker_no_echo: gave up");
}

TEST(a_connection_that_never_had_an_echo_is_kept_and_the_access_list_is_named)
{
    fake.rule = (struct packet_rule){PUBLISH, .action = DROP};
    fake_start(ONE_DISPLAY);
    fake_run(SECONDS(600));
    assert_health("Let this user read and write b/bridge/info");
    assert_true(fake_logged("Let this user read and write b/bridge/info"));
    assert_int_equal(fake_count(CONNECT, NULL), 1);
    usec_t before = fake_next(PUBLISH, INFO)->sent_at;
    assert_int_equal(fake_next(PUBLISH, INFO)->sent_at - before, SECONDS(5));
}

TEST(another_bridge_shows_by_a_live_info_but_not_by_one_retained_info)
{
    fake_publish(INFO, "{\"instance\":\"earlier\"}", true);
    fake.rule = (struct packet_rule){PUBLISH, DROP, INFO, .times = 1};
    fake_start_settled(ONE_DISPLAY);
    assert_false(fake_logged("another bridge"));
    fake_publish(INFO, "{\"instance\":\"other\"}", false);
    fake_run(ROUND_TRIP);
    assert_true(fake_logged("another bridge uses the same base topic \"b\""));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_FAKE_BROKER(health_names_each_step_of_the_start),
        ON_A_FAKE_BROKER(the_pause_between_dials_doubles_up_to_3_s),
        ON_A_FAKE_BROKER(a_connection_that_lasts_10_s_resets_the_pause),
        ON_A_FAKE_BROKER(the_fourth_early_loss_names_the_client_id),
        ON_A_FAKE_BROKER(an_idle_connection_has_a_heartbeat_800_ms_after_each_answer),
        ON_A_FAKE_BROKER(a_silent_broker_is_unhealthy_after_4_s_and_kept_if_it_answers_within_15_s),
        ON_A_FAKE_BROKER(a_connection_that_is_silent_for_15_s_is_replaced),
        ON_A_FAKE_BROKER(echoes_stand_in_for_answers_until_5000_are_lost),
        ON_A_FAKE_BROKER(the_bridge_starts_without_any_unsuback),
        ON_A_FAKE_BROKER(the_bridge_starts_without_any_suback_after_four_tries_of_each_filter),
        ON_A_FAKE_BROKER(a_lost_subscription_is_repeated_and_online_waits_for_it),
        ON_A_FAKE_BROKER(a_denied_subscription_is_a_warning_only_if_it_is_needed),
        ON_A_FAKE_BROKER(an_optional_subscription_is_dropped_after_it_has_ended_one_connection),
        ON_A_FAKE_BROKER(a_wanted_subscription_is_kept_after_it_has_ended_two_connections),
        ON_A_FAKE_BROKER(a_wanted_subscription_is_dropped_after_it_has_ended_three_connections),
        ON_A_FAKE_BROKER(two_connections_that_end_on_a_large_packet_set_no_limit),
        ON_A_FAKE_BROKER(three_set_a_limit_which_is_tested_after_5_minutes_and_then_after_20),
        ON_A_FAKE_BROKER(a_restart_of_the_broker_lifts_the_limit),
        ON_A_FAKE_BROKER(an_echo_goes_out_5_s_after_the_last_came_back_and_changes_nothing),
        ON_A_FAKE_BROKER(
            missing_echoes_are_unhealthy_after_4_s_and_what_was_lost_is_published_again),
        ON_A_FAKE_BROKER(a_connection_without_echoes_for_20_s_is_replaced),
        ON_A_FAKE_BROKER(a_connection_that_never_had_an_echo_is_kept_and_the_access_list_is_named),
        ON_A_FAKE_BROKER(another_bridge_shows_by_a_live_info_but_not_by_one_retained_info),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
