/* Displays whose power is changing: what they refuse, ignore or drop meanwhile. */
#include "trial.h"

/* ---- Booting ---- */

static const char *boot;

/* ON, a source that most models read, and a mute that most do not. */
static void wake_with_settings(const struct trial *trial)
{
    struct fate fates[3] = {0};
    trial_send_power(trial, "ON", &fates[0]);
    rig_write(trial->rig, 1, "mute", "ON", &fates[1]);
    rig_write(trial->rig, 1, "source", trial->source, &fates[2]);
    assert_int_equal(trial_await(trial, &fates[2], SECONDS(40)), CHAIN_OK);
    trial_assert_holds(trial, "source", trial->source);
    assert_int_equal(trial_await(trial, &fates[1], SECONDS(40)), CHAIN_OK);
    trial_assert_holds(trial, "mute", "ON");
    assert_int_equal(trial_await(trial, &fates[0], SECONDS(1)), CHAIN_OK);
    trial_assert_nothing_more_is_written(trial);
    trial_assert_holds(trial, "power", "ON");
    assert_string_equal(rig_phase(trial->rig, 1), "on");
    assert_int_equal(rig_count(&trial->rig->notices, "\n"), 0);
}

static void check_boot(const struct trial *trial)
{
    static const char *const standbys[] = {"", "silent-standby on"};
    for (size_t i = 0; i < COUNT_OF(standbys); i++) {
        trial->rig->sim->panels[0].faults = (struct sim_faults){0};
        assert_int_equal(rig_set(trial->rig, 1, "mute", "OFF"), CHAIN_OK);
        assert_int_equal(
            rig_set(trial->rig, 1, "source", trial_reads(trial, "source") ? "HDMI1" : "HDMI"),
            CHAIN_OK);
        trial_put_to_bed(trial, standbys[i], boot);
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
        trial_put_to_bed(trial, "", "warm-up 6s,refusing-warm-up on");
        rig_sim(trial->rig, "set 1 power ON");
        rig_run(trial->rig, SECONDS(delay));
        assert_int_equal(rig_set(trial->rig, 1, "volume", delay ? "11" : "12"), CHAIN_OK);
        trial_assert_holds(trial, "volume", delay ? "11" : "12");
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
    trial_give(trial, "warm-up 10s,forgetful-warm-up on");
    rig_sim(trial->rig, "plug 1");
    rig_sim(trial->rig, "cut 1");
    assert_int_equal(rig_set(trial->rig, 1, "source", trial->source), CHAIN_OK);
    trial_assert_holds(trial, "source", trial->source);
}

TEST(so_does_one_that_comes_back_from_a_mains_cut)
{
    for_each_trial(check_mains_cut);
}

static void check_phases(const struct trial *trial)
{
    struct fate fate = {0};
    trial_put_to_bed(trial, "", "warm-up 5s");
    assert_string_equal(rig_phase(trial->rig, 1), "off");
    trial_send_power(trial, "ON", &fate);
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

static void check_changes_of_mind(const struct trial *trial)
{
    struct fate fates[3] = {0};
    trial_put_to_bed(trial, "refusing-standby on", "ignore-first-on on,ignore-wildcard on");
    chain_broadcast_power(trial->rig->chain, SICP_ON, &fates[0]);
    rig_until(trial->rig, rig_count(&trial->rig->sent, "000PWRW"), SECONDS(1));
    rig_write(trial->rig, 1, "power", "OFF", &fates[1]);
    trial_send_power(trial, "ON", &fates[2]);
    assert_int_equal(trial_await(trial, &fates[2], SECONDS(10)), CHAIN_OK);
    trial_assert_holds(trial, "power", "ON");
}

TEST(an_on_that_it_has_not_shown_yet_does_not_spare_the_next_its_repeat)
{
    for_each_trial(check_changes_of_mind);
}

/* ---- Cooling down, and newer commands ---- */

static void check_cool_down(const struct trial *trial)
{
    struct fate off = {0};
    trial_give(trial, "cool-down 8s");
    assert_int_equal(trial_set_power(trial, "OFF", SECONDS(10)), CHAIN_OK);
    trial_assert_holds(trial, "power", "OFF");
    assert_int_equal(trial_set_power(trial, "ON", SECONDS(10)), CHAIN_OK);
    rig_run(trial->rig, SECONDS(30));
    trial_send_power(trial, "OFF", &off);
    rig_run(trial->rig, SECONDS(1));
    assert_int_equal(trial_set_power(trial, "ON", SECONDS(10)), CHAIN_OK);
    trial_assert_holds(trial, "power", "ON");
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
        trial_put_to_bed(trial, "", boots[i]);
        trial_send_power(trial, "ON", &on);
        rig_write(trial->rig, 1, "volume", "11", &setting);
        rig_run(trial->rig, SECONDS(2));
        assert_int_equal(trial_set_power(trial, "OFF", SECONDS(i == 2 ? 12 : 1)), CHAIN_OK);
        assert_int_equal(setting.outcome, CHAIN_SUPERSEDED);
        trial_assert_nothing_more_is_written(trial);
        trial_assert_holds(trial, "power", "OFF");
        assert_string_not_equal(rig_value(trial->rig, 1, "volume"), "11");
    }
}

TEST(an_off_does_not_wait_for_what_a_boot_holds_back)
{
    for_each_trial(check_off_wins);
}

static void check_key(const struct trial *trial)
{
    trial_put_to_bed(trial, "", "warm-up 5s,refusing-warm-up on");
    assert_int_equal(trial_set_power(trial, "ON", SECONDS(2)), CHAIN_OK);
    assert_int_equal(rig_set(trial->rig, 1, "key", "menu"), CHAIN_REFUSED);
    trial_assert_nothing_more_is_written(trial);
    assert_int_equal(trial->rig->sim->panels[0].actions, 0);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_that_a_booting_display_drops_are_repeated),
        cmocka_unit_test(settings_that_a_booting_display_refuses_are_repeated),
        cmocka_unit_test(an_on_that_is_acknowledged_and_ignored_is_repeated),
        cmocka_unit_test(an_on_that_wakes_it_without_a_word_is_ok),
        cmocka_unit_test(all_of_that_at_once_is_borne),
        cmocka_unit_test(a_display_that_its_remote_switched_on_gets_its_warm_up_too),
        cmocka_unit_test(so_does_one_that_comes_back_from_a_mains_cut),
        cmocka_unit_test(the_phase_is_starting_until_it_answers_as_on),
        cmocka_unit_test(a_setting_that_was_taken_in_standby_does_not_show_that_the_boot_is_over),
        cmocka_unit_test(an_on_that_it_has_not_shown_yet_does_not_spare_the_next_its_repeat),
        cmocka_unit_test(a_display_that_cools_down_is_not_taken_to_be_on),
        cmocka_unit_test(an_off_does_not_wait_for_what_a_boot_holds_back),
        cmocka_unit_test(a_key_is_not_repeated_even_for_a_booting_display),
        cmocka_unit_test(settings_have_their_result_though_power_is_sent_again_and_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
