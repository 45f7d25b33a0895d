/* The simulator's switches, frame by frame and with no engine. */
#include "rig.h"

static struct sim_chain *sim;
static usec_t now;

/* Executes a control line, and returns its answer. */
static const char *control(const char *line)
{
    static struct error answer;
    assert_true(sim_control(sim, rig_library(), line, now, &answer));
    return answer.text;
}

static void start(const char *displays, const char *fault)
{
    struct error error;
    char line[64];
    free(sim);
    sim = sim_chain_new(9600, 1);
    now = SECONDS(1000);
    assert_true(sim_chain_add(sim, displays, rig_library(), &error));
    text_format(line, sizeof line, "fault 1 %s", fault);
    control(line);
}

/* The reply, or "" for none. */
static const char *ask(const char *text)
{
    static struct sicp_frame_text shown;
    struct sicp_frame request;
    struct sicp_frame reply;
    assert_true(sicp_frame_parse(text, &request));
    if (!sim_panel_handle(&sim->panels[0], &request, now, &reply)) {
        return "";
    }
    shown = sicp_frame_format(&reply);
    return shown.text;
}

#define assert_reply(request, reply) assert_string_equal(ask(request), reply)
#define assert_holds(property, value) assert_string_equal(control("get 1 " property), value)

static void start_warming(const char *fault)
{
    start("1=dk-ts", fault);
    control("fault 1 warm-up 5s");
    control("set 1 power OFF");
    control("set 1 power ON");
    now += SECONDS(5) - 1;
}

static void assert_ready_next(void)
{
    assert_holds("volume", "30");
    assert_int_equal(sim->panels[0].actions, 0);
    now++;
    assert_reply("001PWSR0000", "001PWS#-ON#");
    assert_reply("001VOLW0500", "001VOL#050#");
    assert_reply("001RMTWMEN0", "001RMT#MEN#");
    assert_holds("volume", "50");
    assert_int_equal(sim->panels[0].actions, 1);
}

TEST(a_plain_warm_up_says_off_and_error)
{
    start_warming("loss 0");
    assert_reply("001PWSR0000", "001PWS#OFF#");
    assert_reply("001VOSR0000", "001VOSERROR");
    assert_reply("001VOLW0500", "001VOLERROR");
    assert_ready_next();
}

TEST(a_forgetful_warm_up_acknowledges_and_drops)
{
    start_warming("forgetful-warm-up on");
    assert_reply("001PWSR0000", "001PWS#-ON#");
    assert_reply("001VOLW0500", "001VOL#050#");
    assert_reply("001RMTWMEN0", "001RMT#MEN#");
    assert_reply("001VOSR0000", "001VOS#030#");
    assert_ready_next();
}

TEST(a_refusing_warm_up_answers_only_reads_and_silence_wins)
{
    start_warming("refusing-warm-up on");
    control("fault 1 forgetful-warm-up on");
    assert_reply("001PWSR0000", "001PWS#-ON#");
    assert_reply("001VOSR0000", "001VOS#030#");
    assert_reply("001VOLW0500", "001VOLERROR");
    assert_reply("001RMTWMEN0", "001RMTERROR");
    control("fault 1 silent-warm-up on");
    assert_reply("001PWSR0000", "");
    assert_ready_next();
}

TEST(a_forgetful_standby_acknowledges_and_drops)
{
    start("1=pa", "forgetful-standby on");
    assert_reply("001PWRWOFF0", "001PWR#OFF#");
    assert_reply("001VOLW0500", "001VOL#050#");
    assert_reply("001VOSR0000", "001VOS#030#");
    control("fault 1 refusing-standby on");
    assert_reply("001VOLW0500", "001VOLERROR");
    assert_reply("001VOSR0000", "001VOSERROR");
    assert_reply("001PWSR0000", "001PWS#OFF#");
}

TEST(the_first_on_of_each_standby_is_ignored)
{
    start("1=pa", "ignore-first-on on");
    assert_reply("001PWRW-ON0", "001PWR#-ON#");
    for (int round = 0; round < 2; round++) {
        assert_reply("001PWRWOFF0", "001PWR#OFF#");
        assert_reply(round ? "000PWRW-ON0" : "001PWRW-ON0", round ? "" : "001PWR#-ON#");
        assert_holds("power", "OFF");
        assert_reply("001PWRW-ON0", "001PWR#-ON#");
        assert_holds("power", "ON");
    }
}

TEST(only_a_change_of_power_goes_unacknowledged)
{
    start("1=sirius", "unacknowledged-power on");
    assert_reply("001PWRW-ON0", "001PWR#-ON#");
    assert_reply("001PWRWOFF0", "");
    assert_holds("power", "OFF");
    assert_reply("001PWRWOFF0", "001PWR#OFF#");
    assert_reply("001PWRW-ON0", "");
    assert_holds("power", "ON");
}

TEST(a_stale_acknowledgment_has_the_value_from_before)
{
    start("1=pa", "stale-ack on");
    assert_reply("001VOLW0500", "001VOL#030#");
    assert_reply("001VOSR0000", "001VOS#050#");
    assert_reply("001RMTWDOW0", "001RMT#DOW#");
    assert_reply("001PWRWOFF0", "001PWR#-ON#");
    assert_holds("power", "OFF");
}

TEST(the_volume_stops_at_its_limit)
{
    start("1=pa", "volume-limit 60");
    assert_reply("001VOLW0590", "001VOL#059#");
    assert_reply("001VOLW1000", "001VOL#060#");
    assert_holds("volume", "60");
    assert_reply("001DIMW1000", "001DIM#100#");
    control("fault 1 volume-limit 0");
    assert_reply("001VOLW1000", "001VOL#100#");
}

TEST(a_cool_down_says_on_and_refuses_writes)
{
    start("1=dk-ts", "cool-down 3s");
    control("fault 1 silent-standby on");
    assert_reply("001PWRWOFF0", "001PWR#OFF#");
    now += SECONDS(3) - 1;
    assert_reply("001PWSR0000", "001PWS#-ON#");
    assert_reply("001SGSR0000", "001SGS#001#");
    assert_reply("001VOLW0500", "001VOLERROR");
    assert_reply("001PWRW-ON0", "001PWRERROR");
    assert_reply("000PWRW-ON0", "");
    assert_holds("power", "OFF");
    now++;
    assert_reply("001PWSR0000", "");
    assert_reply("001PWRW-ON0", "001PWR#-ON#");
}

TEST(a_reset_and_a_new_id_are_acknowledged_from_other_ids)
{
    start("1=pa", "reset-from-wildcard on");
    control("set 1 volume 9");
    assert_reply("001RSTW0000", "000RST#-ON#");
    assert_holds("volume", "30");
    control("fault 1 ack-from-old-id on");
    assert_reply("FFFSIDW0070", "001SID#007#");
    assert_reply("FFFSIDR0000", "007SID#007#");
}

TEST(a_read_with_a_value_can_be_taken_for_a_write)
{
    start("1=sirius", "read-as-write off");
    control("set 1 wall_position 4");
    assert_reply("001SDSR0010", "001SDS#004#");
    assert_reply("FFFSIDR0070", "001SID#001#");
    control("fault 1 read-as-write on");
    assert_reply("001SDSR0010", "001SDS#001#");
    assert_reply("001FTAR-ON0", "001FTA#-ON#");
    assert_reply("001MUTR0000", "001MUT#OFF#");
    assert_holds("wall_position", "1");
    assert_holds("off_timer", "ON");
    assert_reply("FFFSIDR0000", "001SID#001#");
    assert_reply("FFFSIDR0070", "007SID#007#");
}

TEST(a_mains_cut_restarts_the_clock_and_keeps_settings)
{
    start("1=sirius", "warm-up 5s");
    control("set 1 clock 12:00");
    control("set 1 volume 9");
    control("cut 1");
    assert_reply("001VOSR0000", "001VOSERROR");
    now += SECONDS(5);
    assert_reply("001VOSR0000", "001VOS#009#");
    assert_holds("clock", "00:00:05");
    control("set 1 power OFF");
    control("cut 1");
    assert_holds("power", "OFF");
    assert_holds("clock", "00:00:00");
}

TEST(error_wins_over_refusing_and_forgetful_but_a_write_of_power_works)
{
    start_warming("error-warm-up on");
    control("fault 1 forgetful-warm-up on");
    assert_reply("001PWSR0000", "001PWSERROR");
    assert_reply("001VOLW0500", "001VOLERROR");
    assert_reply("001PWRW-ON0", "001PWR#-ON#");
    assert_ready_next();
    control("fault 1 error-standby on");
    control("fault 1 refusing-standby on");
    assert_reply("001PWRWOFF0", "001PWR#OFF#");
    assert_reply("001PWSR0000", "001PWSERROR");
    assert_reply("001SGSR0000", "001SGSERROR");
    assert_reply("001PWRW-ON0", "001PWR#-ON#");
    assert_holds("power", "ON");
}

TEST(without_a_signal_only_power_signal_and_source_work)
{
    start("1=dk-ts", "refusing-no-signal on");
    assert_reply("001VOSR0000", "001VOS#030#");
    control("set 1 signal no_signal");
    assert_reply("001VOSR0000", "001VOSERROR");
    assert_reply("001VOLW0500", "001VOLERROR");
    control("fault 1 silent-no-signal on");
    assert_reply("001VOSR0000", "");
    assert_reply("001PWSR0000", "001PWS#-ON#");
    assert_reply("001SGSR0000", "001SGS#002#");
    assert_reply("001MINWHD20", "001MIN#HD2#");
    control("set 1 signal normal");
    assert_reply("001VOSR0000", "001VOS#030#");
}

TEST(a_new_panel_has_factory_settings_and_boots)
{
    struct error error;
    start("1=dk-ts", "warm-up 5s");
    control("set 1 volume 9");
    control("unplug 1");
    control("swap 1");
    assert_reply("001VOSR0000", "001VOSERROR");
    now += SECONDS(5);
    assert_reply("001VOSR0000", "001VOS#030#");
    control("fault 1 warm-up 0s");
    control("swap 1 sirius");
    assert_reply("001PWSR0000", "001PWSERROR");
    control("swap 1 7");
    assert_reply("007PWSR0000", "007PWSERROR");
    control("swap 7 pa 2");
    assert_false(sim_control(sim, rig_library(), "swap 2 dk-ts 101", now, &error));
    assert_false(sim_control(sim, rig_library(), "swap 2 sirus", now, &error));
    assert_reply("002PWSR0000", "002PWS#-ON#");
    assert_reply("002TPSR0000", "002TPSERROR");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plain_warm_up_says_off_and_error),
        cmocka_unit_test(a_forgetful_warm_up_acknowledges_and_drops),
        cmocka_unit_test(a_refusing_warm_up_answers_only_reads_and_silence_wins),
        cmocka_unit_test(a_forgetful_standby_acknowledges_and_drops),
        cmocka_unit_test(the_first_on_of_each_standby_is_ignored),
        cmocka_unit_test(only_a_change_of_power_goes_unacknowledged),
        cmocka_unit_test(a_stale_acknowledgment_has_the_value_from_before),
        cmocka_unit_test(the_volume_stops_at_its_limit),
        cmocka_unit_test(a_cool_down_says_on_and_refuses_writes),
        cmocka_unit_test(a_reset_and_a_new_id_are_acknowledged_from_other_ids),
        cmocka_unit_test(a_read_with_a_value_can_be_taken_for_a_write),
        cmocka_unit_test(a_mains_cut_restarts_the_clock_and_keeps_settings),
        cmocka_unit_test(error_wins_over_refusing_and_forgetful_but_a_write_of_power_works),
        cmocka_unit_test(without_a_signal_only_power_signal_and_source_work),
        cmocka_unit_test(a_new_panel_has_factory_settings_and_boots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
