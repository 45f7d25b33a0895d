/*
 * What the manuals leave open about standby, booting and acknowledgments, in simulated time and
 * with default settings. Each case is tried on all six models, and by address and by broadcast.
 */
#include "rig.h"

static const char *const models[] = {"pa", "poe", "pa-g", "dk-ts", "sirius", "ctouch"};

struct trial {
    struct rig *rig;
    const struct sicp_model *model;
    bool by_broadcast;
    const char *source; /* another than the display starts with */
};

static bool reads(const struct trial *trial, const char *property)
{
    return sicp_model_find(trial->model, property, NULL)->read != NULL;
}

static void for_each_trial(void (*check)(const struct trial *trial))
{
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        char cable[32];
        text_format(cable, sizeof cable, "1=%s", models[i / 2]);
        struct trial trial = {rig_settled(cable), rig_model(models[i / 2]), i % 2, NULL};
        const struct sicp_options *sources = &sicp_model_find(trial.model, "source", NULL)->options;
        trial.source = sources->items[sources->count - 1].name;
        print_message("%s, by %s\n", cable, trial.by_broadcast ? "broadcast" : "address");
        check(&trial);
    }
}

/* `faults` are as on the simulator's command line, but with commas: "warm-up 5s,stale-ack on". */
static void give(const struct trial *trial, const char *faults)
{
    char copy[128];
    text_format(copy, sizeof copy, "%s", faults);
    for (char *rest = copy; rest && *rest;) {
        rig_sim(trial->rig, "fault 1 %s", strsep(&rest, ","));
    }
}

static void send_power(const struct trial *trial, const char *value, struct fate *fate)
{
    if (trial->by_broadcast) {
        fate->completions = -1; /* the frame itself completes too */
        chain_broadcast_power(trial->rig->chain, strcmp(value, "ON") == 0, fate);
    } else {
        rig_write(trial->rig, 1, "power", value, fate);
    }
}

static enum chain_outcome await(const struct trial *trial, const struct fate *fate, usec_t limit)
{
    rig_until(trial->rig, fate->completions == 1, limit);
    return fate->outcome;
}

static enum chain_outcome set_power(const struct trial *trial, const char *value, usec_t limit)
{
    struct fate fate = {0};
    send_power(trial, value, &fate);
    return await(trial, &fate, limit);
}

static void assert_holds(const struct trial *trial, const char *property, const char *value)
{
    assert_string_equal(rig_sim(trial->rig, "get 1 %s", property), value);
    assert_string_equal(rig_value(trial->rig, 1, property), value);
}

/* Leaves it off for a minute, and then with `faults`. */
static void put_to_bed(const struct trial *trial, const char *standby, const char *faults)
{
    give(trial, standby);
    assert_int_equal(rig_set(trial->rig, 1, "power", "OFF"), CHAIN_OK);
    rig_run(trial->rig, SECONDS(60));
    give(trial, faults);
    rig_forget(trial->rig);
}

static void assert_nothing_more_is_written(const struct trial *trial)
{
    rig_forget(trial->rig);
    rig_run(trial->rig, SECONDS(90));
    for (const char *frame = trial->rig->sent.data; *frame; frame = strchr(frame, ' ') + 1) {
        assert_int_equal(frame[6], 'R');
    }
}

/* ON, a source that most models read, and a mute that most do not. */
static void wake_with_settings(const struct trial *trial)
{
    struct fate fates[3] = {0};
    send_power(trial, "ON", &fates[0]);
    rig_write(trial->rig, 1, "mute", "ON", &fates[1]);
    rig_write(trial->rig, 1, "source", trial->source, &fates[2]);
    assert_int_equal(await(trial, &fates[2], SECONDS(40)), CHAIN_OK);
    assert_holds(trial, "source", trial->source);
    assert_int_equal(await(trial, &fates[1], SECONDS(40)), CHAIN_OK);
    assert_holds(trial, "mute", "ON");
    assert_int_equal(await(trial, &fates[0], SECONDS(1)), CHAIN_OK);
    assert_nothing_more_is_written(trial);
    assert_holds(trial, "power", "ON");
    assert_string_equal(rig_phase(trial->rig, 1), "on");
    assert_int_equal(rig_count(&trial->rig->notices, "\n"), 0);
}

static const char *const standbys[] = {"", "silent-standby on", "refusing-standby on",
                                       "forgetful-standby on"};

/* ---- Settings before power ---- */

static void check_scene(const struct trial *trial)
{
    for (size_t i = 0; i < 3 * COUNT_OF(standbys); i++) {
        struct fate fates[3] = {0};
        const char *volume = i % 2 ? "11" : "12";
        trial->rig->bus->panels[0].faults = (struct sim_faults){0};
        rig_sim(trial->rig, "set 1 volume 50");
        put_to_bed(trial, standbys[i / 3], "warm-up 3s");
        rig_write(trial->rig, 1, "source", trial->source, &fates[0]);
        rig_write(trial->rig, 1, "volume", volume, &fates[1]);
        rig_run(trial->rig, SECONDS((int)i % 3));
        send_power(trial, "ON", &fates[2]);
        for (size_t j = 0; j < COUNT_OF(fates); j++) {
            assert_int_equal(await(trial, &fates[j], SECONDS(30)), CHAIN_OK);
        }
        assert_holds(trial, "source", trial->source);
        assert_holds(trial, "volume", volume);
    }
}

TEST(settings_that_come_just_before_power_are_applied_after_it)
{
    for_each_trial(check_scene);
}

static void check_lone_setting(const struct trial *trial)
{
    for (size_t i = 0; i < COUNT_OF(standbys) - !reads(trial, "volume"); i++) {
        struct fate fate = {0};
        trial->rig->bus->panels[0].faults = (struct sim_faults){0};
        put_to_bed(trial, standbys[i], "");
        rig_write(trial->rig, 1, "volume", "11", &fate);
        assert_int_equal(await(trial, &fate, SECONDS(reads(trial, "power") ? 3 : 7)),
                         CHAIN_REFUSED);
        assert_contains(fate.explanation, "the display is off");
        assert_int_equal(set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
        assert_nothing_more_is_written(trial);
        assert_string_equal(rig_sim(trial->rig, "get 1 volume"), "30");
    }
}

TEST(with_no_power_to_follow_a_setting_is_refused_and_never_applied)
{
    for_each_trial(check_lone_setting);
}

static void check_unnoticed_standby(const struct trial *trial)
{
    struct fate fates[2] = {0};
    rig_sim(trial->rig, "set 1 power OFF");
    rig_write(trial->rig, 1, "volume", "11", &fates[0]);
    rig_run(trial->rig, SECONDS(2));
    send_power(trial, "ON", &fates[1]);
    assert_int_equal(await(trial, &fates[0], SECONDS(30)), CHAIN_OK);
    assert_holds(trial, "volume", "11");
}

TEST(that_holds_too_where_the_remote_has_just_switched_it_off)
{
    for_each_trial(check_unnoticed_standby);
}

/* ---- Silence ---- */

static void check_silent_standby(const struct trial *trial)
{
    for (int unacknowledged = 1; unacknowledged >= 0; unacknowledged--) {
        rig_sim(trial->rig, "fault 1 unacknowledged-power %d", unacknowledged);
        give(trial, "silent-standby on");
        assert_int_equal(set_power(trial, "OFF", SECONDS(3)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(600));
        assert_holds(trial, "power", "OFF");
        assert_string_equal(rig_phase(trial->rig, 1), "off");
        assert_string_equal(trial->rig->notices.data,
                            "1: offline: silent since it was switched off\n");
        assert_int_equal(set_power(trial, "ON", SECONDS(3)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(30));
        rig_forget(trial->rig);
    }
}

TEST(a_display_that_falls_silent_on_off_is_off)
{
    for_each_trial(check_silent_standby);
}

static void check_off_twice(const struct trial *trial)
{
    struct fate first = {0};
    give(trial, "silent-standby on,unacknowledged-power on");
    send_power(trial, "OFF", &first);
    rig_run(trial->rig, MILLISECONDS(400));
    assert_int_equal(set_power(trial, "OFF", SECONDS(3)), CHAIN_OK);
    assert_holds(trial, "power", "OFF");
}

TEST(even_if_off_is_pressed_twice)
{
    for_each_trial(check_off_twice);
}

static void never_off(struct rig *rig)
{
    assert_string_not_equal(rig_value(rig, 1, "power"), "OFF");
    assert_string_not_equal(rig_phase(rig, 1), "off");
}

static void check_unplugged(const struct trial *trial)
{
    trial->rig->after_step = never_off;
    rig_sim(trial->rig, "unplug 1");
    rig_until(trial->rig, chain_stats(trial->rig->chain).timeouts == 1, SECONDS(3));
    for (int round = 0; round < 2; round++) {
        assert_int_equal(set_power(trial, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
        rig_run(trial->rig, SECONDS(30));
        assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
    }
    assert_int_equal(set_power(trial, "ON", SECONDS(22)), CHAIN_TIMEOUT);
    assert_string_equal(rig_value(trial->rig, 1, "power"), "null");
    assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
}

TEST(a_display_that_was_silent_before_is_not)
{
    for_each_trial(check_unplugged);
}

/* A broadcast cannot look first, so there it takes an earlier standby to know. */
static void check_just_unplugged(const struct trial *trial)
{
    if (trial->by_broadcast) {
        put_to_bed(trial, "", "");
        assert_int_equal(set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(30));
    }
    rig_sim(trial->rig, "unplug 1");
    assert_int_equal(set_power(trial, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
    assert_string_equal(rig_value(trial->rig, 1, "power"), "null");
}

TEST(nor_is_one_that_was_unplugged_just_now)
{
    for_each_trial(check_just_unplugged);
}

TEST(silence_proves_nothing_in_a_display_that_was_last_heard_long_ago)
{
    struct rig *rig = rig_new("1=pa");
    rig->settings.poll[SICP_POLL_FAST] = rig->settings.poll[SICP_POLL_NORMAL] = SECONDS(60);
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(1));
    rig_sim(rig, "unplug 1");
    rig_run(rig, SECONDS(30));
    assert_int_equal(set_power(&(struct trial){rig, NULL, true, NULL}, "OFF", SECONDS(4)),
                     CHAIN_TIMEOUT);
}

static void check_unplugged_in_standby(const struct trial *trial)
{
    put_to_bed(trial, "", "");
    rig_sim(trial->rig, "unplug 1");
    assert_int_equal(set_power(trial, "OFF", SECONDS(4)), CHAIN_TIMEOUT);
    rig_run(trial->rig, SECONDS(10));
    assert_string_equal(rig_value(trial->rig, 1, "power"), "OFF");
    assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
}

TEST(a_display_that_answered_in_standby_and_then_stops_is_unreachable)
{
    for_each_trial(check_unplugged_in_standby);
}

/* ---- Booting ---- */

static const char *boot;

static void check_boot(const struct trial *trial)
{
    for (size_t i = 0; i < 2; i++) {
        trial->rig->bus->panels[0].faults = (struct sim_faults){0};
        assert_int_equal(rig_set(trial->rig, 1, "mute", "OFF"), CHAIN_OK);
        assert_int_equal(
            rig_set(trial->rig, 1, "source", reads(trial, "source") ? "HDMI1" : "HDMI"), CHAIN_OK);
        put_to_bed(trial, standbys[i], boot);
        wake_with_settings(trial);
    }
}

#define BOOT_TEST(name, faults)                                                                    \
    TEST(name)                                                                                     \
    {                                                                                              \
        boot = (faults);                                                                           \
        for_each_trial(check_boot);                                                                \
    }

BOOT_TEST(settings_that_a_booting_display_drops_are_repeated, "warm-up 5s,forgetful-warm-up on")
BOOT_TEST(settings_that_a_booting_display_refuses_are_repeated, "warm-up 15s,refusing-warm-up on")
BOOT_TEST(an_on_that_is_acknowledged_and_ignored_is_repeated, "ignore-first-on on")
BOOT_TEST(an_on_that_wakes_it_without_a_word_is_ok,
          "unacknowledged-power on,warm-up 4s,silent-warm-up on")
BOOT_TEST(all_of_that_at_once_is_borne,
          "ignore-first-on on,stale-ack on,warm-up 12s,forgetful-warm-up on,ignore-wildcard on")

static void check_remote_boot(const struct trial *trial)
{
    for (int delay = 0; delay <= 3; delay += 3) {
        put_to_bed(trial, "", "warm-up 6s,refusing-warm-up on");
        rig_sim(trial->rig, "set 1 power ON");
        rig_run(trial->rig, SECONDS(delay));
        assert_int_equal(rig_set(trial->rig, 1, "volume", delay ? "11" : "12"), CHAIN_OK);
        assert_holds(trial, "volume", delay ? "11" : "12");
    }
}

TEST(a_display_that_its_remote_switched_on_gets_its_warm_up_too)
{
    for_each_trial(check_remote_boot);
}

static void check_mains_cut(const struct trial *trial)
{
    rig_sim(trial->rig, "unplug 1");
    rig_until(trial->rig, !rig_is_online(trial->rig, 1), SECONDS(10));
    give(trial, "warm-up 10s,forgetful-warm-up on");
    rig_sim(trial->rig, "plug 1");
    rig_sim(trial->rig, "cut 1");
    assert_int_equal(rig_set(trial->rig, 1, "source", trial->source), CHAIN_OK);
    assert_holds(trial, "source", trial->source);
}

TEST(so_does_one_that_comes_back_from_a_mains_cut)
{
    for_each_trial(check_mains_cut);
}

static void check_phases(const struct trial *trial)
{
    struct fate fate = {0};
    put_to_bed(trial, "", "warm-up 5s");
    assert_string_equal(rig_phase(trial->rig, 1), "off");
    send_power(trial, "ON", &fate);
    rig_run(trial->rig, SECONDS(4));
    assert_string_equal(rig_phase(trial->rig, 1), "starting");
    rig_until(trial->rig, strcmp(rig_phase(trial->rig, 1), "on") == 0, SECONDS(2));
    chain_port_closed(trial->rig->chain);
    assert_string_equal(rig_phase(trial->rig, 1), "unreachable");
}

TEST(the_phase_is_starting_until_it_answers_as_on)
{
    for_each_trial(check_phases);
}

/* ---- Replies that are no echo ---- */

static void check_stale_acknowledgments(const struct trial *trial)
{
    give(trial, "stale-ack on");
    assert_int_equal(rig_set(trial->rig, 1, "volume", "11"), CHAIN_OK);
    assert_holds(trial, "volume", "11");
    for (int on = 1; on >= 0; on--) {
        assert_int_equal(rig_set(trial->rig, 1, "mute", on ? "ON" : "OFF"), CHAIN_OK);
        assert_holds(trial, "mute", on ? "ON" : "OFF");
    }
    give(trial, "ignore-wildcard on");
    assert_int_equal(set_power(trial, "OFF", MILLISECONDS(200)), CHAIN_OK);
    assert_holds(trial, "power", "OFF");
    assert_int_equal(rig_count(&trial->rig->sent, "001PWRW"), reads(trial, "power") ? 1 : 2);
    assert_int_equal(chain_stats(trial->rig->chain).timeouts, 0);
    assert_string_equal(trial->rig->notices.data, "");
}

TEST(a_reply_that_is_no_echo_is_an_answer_and_a_read_decides)
{
    for_each_trial(check_stale_acknowledgments);
}

TEST(where_nothing_can_be_read_the_manuals_general_acknowledgment_counts)
{
    struct rig *rig = rig_settled("1=pa,2=ctouch");
    rig_sim(rig, "force 1 MUT -ON#");
    rig_sim(rig, "force 2 PWR -ON#");
    assert_int_equal(rig_set(rig, 1, "mute", "OFF"), CHAIN_OK);
    assert_int_equal(rig_set(rig, 2, "power", "OFF"), CHAIN_OK);
    rig_sim(rig, "force 2 RMT -ON#");
    assert_int_equal(rig_set(rig, 2, "key", "menu"), CHAIN_OK);
    assert_int_equal(rig_count(&rig->sent, "RMTW"), 1);
}

static void check_limit(const struct trial *trial)
{
    struct fate fate = {0};
    give(trial, "volume-limit 60");
    rig_write(trial->rig, 1, "volume", "90", &fate);
    assert_int_equal(await(trial, &fate, SECONDS(4)), CHAIN_REFUSED);
    assert_contains(fate.explanation, "holds 60");
    assert_holds(trial, "volume", "60");
}

TEST(a_display_that_holds_another_value_refuses_and_the_value_is_named)
{
    for_each_trial(check_limit);
}

TEST(a_reset_may_be_answered_from_the_wildcard)
{
    struct rig *rig = rig_settled("1=pa,2=poe");
    rig_sim(rig, "fault 1-2 reset-from-wildcard on");
    for (int id = 1; id <= 2; id++) {
        assert_int_equal(rig_set(rig, id, "factory_reset", "RESET"), CHAIN_OK);
    }
    assert_int_equal(rig_count(&rig->sent, "RSTW"), 2);
}

TEST(a_setting_that_was_taken_in_standby_does_not_show_that_the_boot_is_over)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct fate fates[3] = {0};
    rig_sim(rig, "fault 1 warm-up 10s");
    rig_sim(rig, "fault 1 forgetful-warm-up on");
    assert_int_equal(rig_set(rig, 1, "power", "OFF"), CHAIN_OK);
    rig_run(rig, SECONDS(60));
    rig_sim(rig, "fault 1 forgetful-standby on");
    rig_write(rig, 1, "volume", "11", &fates[0]);
    rig_until(rig, rig_count(&rig->sent, "VOLW"), SECONDS(1));
    rig_sim(rig, "set 1 volume 11"); /* no switch makes a display take it in standby */
    rig_write(rig, 1, "power", "ON", &fates[1]);
    rig_write(rig, 1, "wall_columns", "6", &fates[2]);
    rig_until(rig, fates[2].completions, SECONDS(40));
    assert_int_equal(fates[2].outcome, CHAIN_OK);
    assert_string_equal(rig_sim(rig, "get 1 wall_columns"), "6");
}

/* ---- Cooling down, and newer commands ---- */

static void check_cool_down(const struct trial *trial)
{
    struct fate off = {0};
    give(trial, "cool-down 8s");
    assert_int_equal(set_power(trial, "OFF", SECONDS(10)), CHAIN_OK);
    assert_holds(trial, "power", "OFF");
    assert_int_equal(set_power(trial, "ON", SECONDS(10)), CHAIN_OK);
    rig_run(trial->rig, SECONDS(30));
    send_power(trial, "OFF", &off);
    rig_run(trial->rig, SECONDS(1));
    assert_int_equal(set_power(trial, "ON", SECONDS(10)), CHAIN_OK);
    assert_holds(trial, "power", "ON");
}

TEST(a_display_that_cools_down_is_not_taken_to_be_on)
{
    for_each_trial(check_cool_down);
}

static void check_off_wins(const struct trial *trial)
{
    static const char *const boots[] = {"warm-up 10s", "forgetful-warm-up on", "silent-warm-up on"};
    for (size_t i = 0; i < COUNT_OF(boots); i++) {
        struct fate on = {0};
        struct fate setting = {0};
        put_to_bed(trial, "", boots[i]);
        send_power(trial, "ON", &on);
        rig_write(trial->rig, 1, "volume", "11", &setting);
        rig_run(trial->rig, SECONDS(2));
        assert_int_equal(set_power(trial, "OFF", SECONDS(i == 2 ? 12 : 1)), CHAIN_OK);
        assert_int_equal(setting.outcome, CHAIN_SUPERSEDED);
        assert_nothing_more_is_written(trial);
        assert_holds(trial, "power", "OFF");
        assert_string_not_equal(rig_value(trial->rig, 1, "volume"), "11");
    }
}

TEST(an_off_does_not_wait_for_what_a_boot_holds_back)
{
    for_each_trial(check_off_wins);
}

static void check_key(const struct trial *trial)
{
    put_to_bed(trial, "", "warm-up 5s,refusing-warm-up on");
    assert_int_equal(set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
    assert_int_equal(rig_set(trial->rig, 1, "key", "menu"), CHAIN_REFUSED);
    assert_nothing_more_is_written(trial);
    assert_int_equal(trial->rig->bus->panels[0].actions, 0);
}

TEST(a_key_is_not_repeated_even_for_a_booting_display)
{
    for_each_trial(check_key);
}

TEST(settings_have_their_result_though_power_is_sent_again_and_again)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct fate ons = {0};
    struct fate setting = {0};
    rig_sim(rig, "unplug 1");
    rig_write(rig, 1, "volume", "11", &setting);
    for (int i = 0; i < 20; i++) {
        rig_write(rig, 1, "power", "ON", &ons);
        rig_run(rig, SECONDS(4));
    }
    assert_int_equal(setting.completions, 1);
    assert_int_equal(setting.outcome, CHAIN_TIMEOUT);
}

/* ---- Displays that behave ---- */

static void check_plain_writes(const struct trial *trial)
{
    put_to_bed(trial, "", "");
    assert_int_equal(set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
    rig_run(trial->rig, trial->rig->settings.warm_up + SECONDS(5));
    uint64_t before = chain_stats(trial->rig->chain).exchanges;
    assert_int_equal(rig_set(trial->rig, 1, "volume", "11"), CHAIN_OK);
    assert_int_equal(rig_set(trial->rig, 1, "mute", "ON"), CHAIN_OK);
    assert_int_equal(chain_stats(trial->rig->chain).exchanges - before, 2);
}

TEST(a_plain_write_to_a_display_that_is_on_is_one_exchange)
{
    for_each_trial(check_plain_writes);
}

/* ---- A port that goes away ---- */

static void check_gaps(const struct trial *trial)
{
    static const int gaps[] = {1, 25, 40};
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        assert_int_equal(set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(trial->rig, SECONDS(30));
        chain_port_closed(trial->rig->chain);
        rig_run(trial->rig, SECONDS(gaps[i]));
        assert_string_equal(rig_value(trial->rig, 1, "power"), "null");
        chain_port_opened(trial->rig->chain, trial->rig->now);
        rig_run(trial->rig, SECONDS(60));
        assert_string_equal(rig_value(trial->rig, 1, "power"),
                            gaps[i] < 30 || reads(trial, "power") ? "ON" : "null");
    }
}

TEST(a_short_gap_in_the_port_forgets_no_power_but_a_long_one_does)
{
    for_each_trial(check_gaps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_that_come_just_before_power_are_applied_after_it),
        cmocka_unit_test(with_no_power_to_follow_a_setting_is_refused_and_never_applied),
        cmocka_unit_test(that_holds_too_where_the_remote_has_just_switched_it_off),
        cmocka_unit_test(a_display_that_falls_silent_on_off_is_off),
        cmocka_unit_test(even_if_off_is_pressed_twice),
        cmocka_unit_test(a_display_that_was_silent_before_is_not),
        cmocka_unit_test(nor_is_one_that_was_unplugged_just_now),
        cmocka_unit_test(silence_proves_nothing_in_a_display_that_was_last_heard_long_ago),
        cmocka_unit_test(a_display_that_answered_in_standby_and_then_stops_is_unreachable),
        cmocka_unit_test(settings_that_a_booting_display_drops_are_repeated),
        cmocka_unit_test(settings_that_a_booting_display_refuses_are_repeated),
        cmocka_unit_test(an_on_that_is_acknowledged_and_ignored_is_repeated),
        cmocka_unit_test(an_on_that_wakes_it_without_a_word_is_ok),
        cmocka_unit_test(all_of_that_at_once_is_borne),
        cmocka_unit_test(a_display_that_its_remote_switched_on_gets_its_warm_up_too),
        cmocka_unit_test(so_does_one_that_comes_back_from_a_mains_cut),
        cmocka_unit_test(the_phase_is_starting_until_it_answers_as_on),
        cmocka_unit_test(a_reply_that_is_no_echo_is_an_answer_and_a_read_decides),
        cmocka_unit_test(where_nothing_can_be_read_the_manuals_general_acknowledgment_counts),
        cmocka_unit_test(a_display_that_holds_another_value_refuses_and_the_value_is_named),
        cmocka_unit_test(a_reset_may_be_answered_from_the_wildcard),
        cmocka_unit_test(a_setting_that_was_taken_in_standby_does_not_show_that_the_boot_is_over),
        cmocka_unit_test(a_display_that_cools_down_is_not_taken_to_be_on),
        cmocka_unit_test(an_off_does_not_wait_for_what_a_boot_holds_back),
        cmocka_unit_test(a_key_is_not_repeated_even_for_a_booting_display),
        cmocka_unit_test(settings_have_their_result_though_power_is_sent_again_and_again),
        cmocka_unit_test(a_plain_write_to_a_display_that_is_on_is_one_exchange),
        cmocka_unit_test(a_short_gap_in_the_port_forgets_no_power_but_a_long_one_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
