/* Displays that refuse or ignore reads: while they boot, in standby, or without a signal. */
#include "scenario.h"

#define assert_shows(rig, id, property, value)                                                     \
    assert_string_equal(rig_value(rig, id, property), value)

static int lines(const struct rig *rig)
{
    return rig_count(&rig->notices, "\n");
}

static void assert_logged_once(const struct rig *rig, const char *part)
{
    assert_contains(rig->notices.data, part);
    assert_int_equal(lines(rig), 1);
    assert_int_equal(rig_count(&rig->notices, "model"), 0);
}

/* A setting of the model that can be read, and is not its liveness read. */
static const char *setting_of(const struct sicp_model *model)
{
    return sicp_model_find(model, "volume", NULL)->read ? "volume" : "color_av_contrast";
}

static void keeps_its_setting(struct rig *rig)
{
    assert_string_not_equal(rig_value(rig, 1, setting_of(rig->sim->panels[0].model)), "null");
    assert_false(rig->was_offline[1]);
}

static void stays_on(struct rig *rig)
{
    keeps_its_setting(rig);
    assert_shows(rig, 1, "power", "ON");
}

static void stays_off(struct rig *rig)
{
    keeps_its_setting(rig);
    assert_shows(rig, 1, "power", "OFF");
}

/* Ends the display's condition with `line`, and expects a changed setting to be read within
 * `limit`. */
static void assert_read_again(struct rig *rig, const char *line, usec_t limit)
{
    const char *setting = setting_of(rig->sim->panels[0].model);
    rig_sim(rig, "set 1 %s 9", setting);
    rig_sim(rig, "%s", line);
    rig_until(rig, rig_shows(rig, 1, setting, "9"), limit);
}

/* Gives display 1 an equal model at another address, as a reload does. */
static void reload_model(struct rig *rig)
{
    static struct sicp_model model;
    static struct sicp_property properties[SICP_MAX_PROPERTIES];
    model = *rig->sim->panels[0].model;
    memcpy(properties, model.properties, model.property_count * sizeof *properties);
    model.properties = properties;
    chain_configure_display(rig->chain, 1, &model);
}

/* ---- Every read is refused ---- */

static void check_mains_cut(const struct scenario *scenario)
{
    struct rig *rig = scenario->rig;
    scenario_set_faults(scenario, "warm-up 8s,error-warm-up on");
    rig->after_step = keeps_its_setting;
    for (int round = 0; round < 2; round++) {
        assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(rig, SECONDS(30));
        rig_forget(rig);
        rig_sim(rig, "set 1 %s %d", setting_of(scenario->model), 8 + round);
        rig_sim(rig, "cut 1");
        rig_until(rig, rig_shows(rig, 1, "power", "null"), SECONDS(3));
        rig_until(rig, rig_shows(rig, 1, setting_of(scenario->model), round ? "9" : "8"),
                  SECONDS(11));
        rig_run(rig, SECONDS(60));
        assert_logged_once(rig, "booting or in standby");
        assert_shows(rig, 1, "power", scenario_reads(scenario, "power") ? "ON" : "null");
    }
}

TEST(a_boot_after_a_mains_cut_is_one_line_and_all_is_read_again)
{
    for_each_scenario(check_mains_cut);
}

static void check_remote_off(const struct scenario *scenario)
{
    struct rig *rig = scenario->rig;
    scenario_set_faults(scenario, "error-standby on");
    for (int round = 0; round < 2; round++) { /* the second ON finds the display on */
        assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(2)), CHAIN_OK);
        rig_run(rig, SECONDS(round ? 3 : 30));
    }
    rig->after_step = keeps_its_setting;
    rig_forget(rig);
    rig_sim(rig, "set 1 power OFF");
    rig_until(rig, rig_shows(rig, 1, "power", "null"), SECONDS(3));
    rig_run(rig, SECONDS(3600));
    assert_logged_once(rig, "booting or in standby");
    assert_in_range(rig_count(&rig->sent, " "), 1800, 2300);
    assert_read_again(rig, "set 1 power ON", SECONDS(4));
    assert_int_equal(lines(rig), 1);
}

TEST(a_display_that_its_remote_switched_off_has_unknown_power_and_keeps_its_settings)
{
    for_each_scenario(check_remote_off);
}

TEST(sensors_are_unknown_while_every_read_is_refused)
{
    struct rig *rig = rig_settled("1=sirius");
    rig_sim(rig, "fault 1 error-standby on");
    rig_sim(rig, "set 1 power OFF");
    rig_until(rig, rig_shows(rig, 1, "temperature", "null"), SECONDS(3));
    assert_shows(rig, 1, "source", "HDMI1");
}

static void check_error_standby(const struct scenario *scenario)
{
    struct rig *rig = scenario->rig;
    scenario_set_faults(scenario, "error-standby on,warm-up 8s,error-warm-up on");
    assert_int_equal(scenario_set_power(scenario, "OFF", MILLISECONDS(200)), CHAIN_OK);
    rig->after_step = stays_off;
    scenario_assert_nothing_more_is_written(scenario);
    assert_int_equal(scenario_set_power(scenario, "OFF", MILLISECONDS(200)), CHAIN_OK);
    rig_run(rig, SECONDS(1000));
    assert_string_equal(rig_phase(rig, 1), "off");
    rig->after_step = keeps_its_setting;
    assert_int_equal(scenario_set_power(scenario, "ON", SECONDS(10)), CHAIN_OK);
    rig->after_step = stays_on;
    rig_run(rig, SECONDS(60));
    assert_string_equal(rig->notices.data, "");
}

TEST(a_display_that_refuses_every_read_in_standby_stays_off_quietly)
{
    for_each_scenario(check_error_standby);
}

TEST(an_off_from_the_last_run_explains_refusals_and_an_on_does_not_outlast_them)
{
    for (int delay = 0; delay <= 3000; delay += 150) {
        struct rig *rig = rig_new("1=dk-ts,2=sirius");
        rig_sim(rig, "fault 1-2 error-standby on");
        rig_sim(rig, "set 1-2 power OFF");
        rig_start(rig, RIG_CONFIGURED);
        rig_run(rig, MILLISECONDS(delay));
        chain_restore_value(rig->chain, 1, sicp_model_power(rig_model("dk-ts")), SICP_OFF);
        chain_restore_value(rig->chain, 2, sicp_model_power(rig_model("sirius")), SICP_ON);
        rig_run(rig, SECONDS(60));
        assert_shows(rig, 1, "power", "OFF");
        assert_shows(rig, 2, "power", "null");
        assert_int_equal(rig_count(&rig->notices, "1: "), 0);
    }
}

TEST(one_refusal_changes_nothing)
{
    struct rig *rig = rig_settled("1=sirius");
    assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
    rig_run(rig, SECONDS(30));
    rig->after_step = stays_on;
    rig_sim(rig, "force 1 MIS ERROR");
    rig_until(rig, chain_stats(rig->chain).refusals == 1, SECONDS(3));
    rig_sim(rig, "force 1 XYZ ERROR");
    rig_run(rig, SECONDS(30));
    assert_int_equal(lines(rig), 0);
}

static void check_slow_boot(const struct scenario *scenario)
{
    struct rig *rig = scenario->rig;
    struct rig_result result = {0};
    scenario_leave_off(scenario, "", "warm-up 50s,error-warm-up on");
    scenario_send_power(scenario, "ON", &result);
    rig_run(rig, SECONDS(49));
    assert_shows(rig, 1, "power", "null");
    rig_until(rig, rig_shows(rig, 1, "power", "ON"), SECONDS(4));
    bool reads_power = scenario_reads(scenario, "power");
    assert_int_equal(result.outcome, reads_power ? CHAIN_REFUSED : CHAIN_OK);
    assert_int_equal(rig_count(&rig->notices, "raise warm_up"), 1 + reads_power);
    assert_int_equal(lines(rig), 1 + reads_power);
}

TEST(a_boot_that_outlasts_the_warm_up_ends_as_on)
{
    for_each_scenario(check_slow_boot);
}

/* ---- Nothing has worked yet ---- */

#define MIXED "1=dk-ts,2=pa-g,3=sirius,4=ctouch"

TEST(a_start_while_the_displays_boot_logs_nothing)
{
    struct rig *rig = rig_new(MIXED);
    rig_sim(rig, "fault 1-4 warm-up 15s");
    rig_sim(rig, "fault 1 error-warm-up on");
    rig_sim(rig, "cut 1-4");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(21));
    assert_shows(rig, 1, "fan_hysteresis", "3");
    assert_shows(rig, 3, "fan_hysteresis", "3");
    assert_shows(rig, 4, "color_av_blue_gain", "127");
    rig_run(rig, SECONDS(600));
    assert_string_equal(rig->notices.data, "");
}

TEST(a_start_while_the_displays_are_in_standby_is_one_line_for_each)
{
    struct rig *rig = rig_new(MIXED);
    rig_sim(rig, "fault 1-4 error-standby on");
    rig_sim(rig, "set 1-4 power OFF");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(1000));
    assert_int_equal(rig_count(&rig->notices, "probably booting or in standby"), 4);
    assert_read_again(rig, "set 1-4 power ON", SECONDS(5));
    rig_run(rig, SECONDS(600));
    assert_int_equal(lines(rig), 4);
}

TEST(a_read_that_starts_to_work_within_the_warm_up_is_not_blamed)
{
    struct rig *rig = rig_new("1=dk-ts");
    rig_sim(rig, "force 1 VOS ERROR");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(15));
    assert_read_again(rig, "force 1 XYZ ERROR", SECONDS(6));
    assert_string_equal(rig->notices.data, "");
}

TEST(a_read_that_never_worked_is_blamed_on_the_model_once_and_is_rare)
{
    static const char *const answers[] = {"ERROR", "-"};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        struct rig *rig = rig_new("1=dk-ts");
        rig_sim(rig, "force 1 MIS %s", answers[i]);
        rig_start(rig, RIG_CONFIGURED);
        rig_until(rig, lines(rig), SECONDS(22));
        rig_run(rig, SECONDS(1000));
        assert_contains(rig->notices.data, "source is unknown");
        assert_contains(rig->notices.data, "check its model (now dk-ts)");
        assert_int_equal(lines(rig), 1);
        assert_in_range(rig_count(&rig->sent, "MISR"), 4, 10);
    }
}

TEST(a_model_whose_liveness_read_does_not_fit_is_blamed_and_its_other_reads_work)
{
    struct rig *rig = rig_new("1=dk-ts");
    rig_start(rig, RIG_CONFIGURED);
    rig_sim(rig, "swap 1 sirius");
    rig_until(rig, rig_shows(rig, 1, "fan_hysteresis", "3"), SECONDS(3));
    rig_run(rig, SECONDS(60));
    assert_contains(rig->notices.data, "power is unknown: the display refuses to read it");
    assert_int_equal(lines(rig), 1);
}

TEST(a_display_that_answers_no_read_of_its_model_is_warned_of_once_it_is_switched_on)
{
    struct rig *rig = rig_new("1=sirius");
    rig_start(rig, RIG_CONFIGURED);
    rig_sim(rig, "swap 1 ctouch");
    rig_run(rig, SECONDS(60));
    rig_forget(rig);
    assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
    rig_run(rig, SECONDS(600));
    assert_contains(rig->notices.data, "it was switched on");
    assert_contains(rig->notices.data, "it may be no sirius");
    assert_int_equal(lines(rig), 1);
    assert_shows(rig, 1, "power", "ON");
    assert_int_equal(rig_set(rig, 1, "volume", "11"), CHAIN_OK);
}

/* ---- Some reads are refused or ignored ---- */

TEST(a_display_without_a_signal_keeps_its_settings_and_is_read_again_with_one)
{
    static const char *const faults[] = {"refusing-no-signal", "silent-no-signal"};
    for (size_t i = 0; i < 2 * COUNT_OF(faults); i++) {
        struct rig *rig = rig_settled(i < 2 ? "1=dk-ts" : "1-30=dk-ts");
        const struct sicp_model *model = rig_model("dk-ts");
        struct rig_result reads = {0};
        rig->after_step = stays_on;
        rig_sim(rig, "fault 1 %s on", faults[i % 2]);
        rig_sim(rig, "set 1 signal no_signal");
        rig_run(rig, SECONDS(10));
        for (size_t j = 0; j < model->property_count; j++) {
            if (model->properties[j].read) {
                chain_read(rig->chain, 1, &model->properties[j], &reads);
            }
        }
        rig_run(rig, SECONDS(i < 2 ? 3600 : 100));
        assert_logged_once(rig, "while it has no signal");
        assert_shows(rig, 1, "temperature", "null");
        assert_read_again(rig, "set 1 signal normal", SECONDS(5));
        rig_until(rig, rig_shows(rig, 1, "temperature", "41"), SECONDS(3));
        assert_int_equal(lines(rig), 1);
    }
}

TEST(a_signal_that_is_back_after_one_refusal_has_everything_read_again)
{
    struct rig *rig = rig_settled("1=dk-ts");
    struct rig_result result = {0};
    const struct sicp_property *signal = sicp_model_find(rig_model("dk-ts"), "signal", NULL);
    rig_sim(rig, "fault 1 refusing-no-signal on");
    rig_sim(rig, "set 1 signal no_signal");
    chain_read(rig->chain, 1, signal, &result);
    rig_until(rig, chain_stats(rig->chain).refusals == 1, SECONDS(10));
    rig_sim(rig, "set 1 fan_hysteresis 9");
    rig_sim(rig, "set 1 signal normal");
    chain_read(rig->chain, 1, signal, &result);
    rig_until(rig, rig_shows(rig, 1, "fan_hysteresis", "9"), SECONDS(2));
}

TEST(a_display_that_is_unplugged_without_a_signal_goes_offline_as_soon)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "fault 1 silent-no-signal on");
    rig_sim(rig, "set 1 signal no_signal");
    rig_run(rig, SECONDS(11));
    rig_sim(rig, "unplug 1");
    rig_until(rig, !rig_is_online(rig, 1), SECONDS(5));
}

/* A panel of another model refuses some reads, and shows no cause for that. */
TEST(lost_reads_with_no_known_cause_are_one_line_and_are_watched)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_run(rig, SECONDS(30));
    rig_sim(rig, "swap 1 pa-g");
    rig_run(rig, SECONDS(400));
    assert_logged_once(rig, "If the panel was replaced");
    assert_shows(rig, 1, "mute", "OFF");
    assert_shows(rig, 1, "temperature", "null");
    rig_sim(rig, "swap 1 dk-ts");
    rig_sim(rig, "set 1 fan_hysteresis 9");
    rig_until(rig, rig_shows(rig, 1, "fan_hysteresis", "9"), SECONDS(12));
}

TEST(a_value_from_before_a_silence_is_not_kept_for_a_panel_that_may_be_new)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "unplug 1");
    rig_run(rig, SECONDS(10));
    rig_sim(rig, "swap 1 pa-g");
    rig_until(rig, rig_shows(rig, 1, "mute", "null"), SECONDS(35));
    assert_contains(rig->notices.data, "If the panel was replaced");
}

TEST(a_read_that_depends_on_the_source_is_tried_again_when_that_changes)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "force 1 VOS ERROR");
    rig_run(rig, SECONDS(20));
    rig_sim(rig, "force 1 XYZ ERROR");
    assert_int_equal(rig_set(rig, 1, "source", "DP1"), CHAIN_OK);
    assert_read_again(rig, "get 1 source", SECONDS(1));
}

TEST(a_display_that_refuses_only_its_liveness_read_is_still_polled_and_can_be_on)
{
    struct rig *rig = rig_settled("1=sirius");
    rig_sim(rig, "force 1 MIS ERROR");
    assert_read_again(rig, "get 1 source", SECONDS(25));
    assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
    rig_run(rig, SECONDS(600));
    reload_model(rig);
    rig_run(rig, SECONDS(60));
    assert_shows(rig, 1, "power", "ON");
    rig_sim(rig, "fault 1 error-standby on");
    rig_sim(rig, "set 1 power OFF");
    rig_until(rig, rig_shows(rig, 1, "power", "null"), SECONDS(13));
    assert_int_equal(rig_count(&rig->notices, "model"), 0);
}

TEST(a_bad_cable_does_not_fill_the_log_nor_blame_the_model)
{
    struct rig *rig = rig_settled("1=dk-ts");
    rig_sim(rig, "fault 1 loss 25");
    rig_run(rig, SECONDS(7200));
    assert_in_range(rig_count(&rig->notices, "now ignores"), 1, 2);
    assert_int_equal(rig_count(&rig->notices, "is unknown"), 0);
}

/* ---- A full chain ---- */

static void none_loses_its_volume(struct rig *rig)
{
    int id = rig->request.id;
    assert_string_not_equal(rig_value(rig, id, "volume"), "null");
    assert_false(rig->was_offline[id]);
}

TEST(a_full_chain_that_boots_or_loses_its_player_keeps_its_values_and_stays_online)
{
    struct rig *rig = rig_new("1-100=dk-ts");
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(80));
    rig->after_step = none_loses_its_volume;
    rig_sim(rig, "fault 1-100 warm-up 15s");
    rig_sim(rig, "fault 1-100 error-warm-up on");
    rig_sim(rig, "cut 1-100");
    rig_sim(rig, "set 100 volume 9");
    rig_until(rig, rig_shows(rig, 100, "volume", "9"), SECONDS(120));
    assert_int_equal(rig_count(&rig->notices, "booting or in standby"), 100);
    assert_int_equal(lines(rig), 100);
    rig_forget(rig);
    rig_sim(rig, "fault 1-100 silent-no-signal on");
    rig_sim(rig, "set 1-100 signal no_signal");
    rig_run(rig, SECONDS(60));
    rig_sim(rig, "set 1-100 signal normal");
    rig_until(rig, rig_shows(rig, 100, "signal", "normal"), SECONDS(10));
    assert_int_equal(rig_count(&rig->notices, "while it has no signal"), lines(rig));
}

/* ---- A new panel ---- */

TEST(a_new_panel_of_another_model_is_identified_though_it_boots_at_first)
{
    static const char *const models[] = {"dk-ts", "pa-g", "sirius", "ctouch"};
    for (size_t i = 0; i < 2 * COUNT_OF(models) * COUNT_OF(models); i++) {
        const char *from = models[i / 2 % COUNT_OF(models)];
        const char *to = models[i / 2 / COUNT_OF(models)];
        bool is_unplugged_first = i % 2;
        struct rig *rig = rig_new("1=pa");
        rig_sim(rig, "swap 1 %s", from);
        rig_start(rig, RIG_SCANNED);
        rig_run(rig, SECONDS(60));
        rig_sim(rig, "fault 1 warm-up 15s");
        rig_sim(rig, "fault 1 error-warm-up on");
        rig_sim(rig, "unplug 1");
        rig_run(rig, SECONDS(is_unplugged_first ? 60 : 0));
        rig_sim(rig, "swap 1 %s", to);
        rig_run(rig, SECONDS(45));
        assert_string_equal(chain_view(rig->chain, 1).model->name, to);
        assert_string_not_equal(rig_value(rig, 1, setting_of(rig_model(to))), "null");
        assert_int_equal(rig_count(&rig->notices, "is unknown"), 0);
    }
}

TEST(a_display_that_shows_no_model_in_standby_is_probed_ever_more_rarely)
{
    struct rig *rig = rig_new("1=sirius");
    rig_start(rig, RIG_SCANNED);
    rig_run(rig, SECONDS(60));
    rig_sim(rig, "fault 1 error-standby on");
    rig_sim(rig, "set 1 power OFF");
    rig_forget(rig);
    rig_run(rig, SECONDS(3600));
    assert_in_range(rig_count(&rig->sent, "001FCDR"), 12, 18);
    assert_string_equal(chain_view(rig->chain, 1).model->name, "sirius");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_boot_after_a_mains_cut_is_one_line_and_all_is_read_again),
        cmocka_unit_test(
            a_display_that_its_remote_switched_off_has_unknown_power_and_keeps_its_settings),
        cmocka_unit_test(sensors_are_unknown_while_every_read_is_refused),
        cmocka_unit_test(a_display_that_refuses_every_read_in_standby_stays_off_quietly),
        cmocka_unit_test(
            an_off_from_the_last_run_explains_refusals_and_an_on_does_not_outlast_them),
        cmocka_unit_test(one_refusal_changes_nothing),
        cmocka_unit_test(a_boot_that_outlasts_the_warm_up_ends_as_on),
        cmocka_unit_test(a_start_while_the_displays_boot_logs_nothing),
        cmocka_unit_test(a_start_while_the_displays_are_in_standby_is_one_line_for_each),
        cmocka_unit_test(a_read_that_starts_to_work_within_the_warm_up_is_not_blamed),
        cmocka_unit_test(a_read_that_never_worked_is_blamed_on_the_model_once_and_is_rare),
        cmocka_unit_test(
            a_model_whose_liveness_read_does_not_fit_is_blamed_and_its_other_reads_work),
        cmocka_unit_test(
            a_display_that_answers_no_read_of_its_model_is_warned_of_once_it_is_switched_on),
        cmocka_unit_test(a_display_without_a_signal_keeps_its_settings_and_is_read_again_with_one),
        cmocka_unit_test(a_signal_that_is_back_after_one_refusal_has_everything_read_again),
        cmocka_unit_test(a_display_that_is_unplugged_without_a_signal_goes_offline_as_soon),
        cmocka_unit_test(lost_reads_with_no_known_cause_are_one_line_and_are_watched),
        cmocka_unit_test(a_value_from_before_a_silence_is_not_kept_for_a_panel_that_may_be_new),
        cmocka_unit_test(a_read_that_depends_on_the_source_is_tried_again_when_that_changes),
        cmocka_unit_test(
            a_display_that_refuses_only_its_liveness_read_is_still_polled_and_can_be_on),
        cmocka_unit_test(a_bad_cable_does_not_fill_the_log_nor_blame_the_model),
        cmocka_unit_test(
            a_full_chain_that_boots_or_loses_its_player_keeps_its_values_and_stays_online),
        cmocka_unit_test(a_new_panel_of_another_model_is_identified_though_it_boots_at_first),
        cmocka_unit_test(a_display_that_shows_no_model_in_standby_is_probed_ever_more_rarely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
