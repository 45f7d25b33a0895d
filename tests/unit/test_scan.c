/* Finding displays and identifying their models, in simulated time. */
#include "rig.h"

#define MIXED "1=pa,2=poe,3=pa-g,40=dk-ts,77=sirius,100=ctouch"

static bool is_model(const struct rig *rig, int id, const char *name)
{
    return chain_view(rig->chain, id).model == rig_model(name);
}

static void scan(struct rig *rig)
{
    rig_start(rig, RIG_SCANNED);
    rig_until(rig, chain_scan_progress(rig->chain) == 100, SECONDS(20));
}

static void assert_mixed_is_identified(const struct rig *rig)
{
    assert_true(is_model(rig, 1, "pa-g") && is_model(rig, 2, "pa-g") && is_model(rig, 3, "pa-g"));
    assert_true(is_model(rig, 40, "dk-ts"));
    assert_true(is_model(rig, 77, "sirius"));
    assert_true(is_model(rig, 100, "ctouch"));
    assert_int_equal(rig_count_online(rig), 6);
}

TEST(all_models_are_identified_whether_they_refuse_or_ignore_probes)
{
    for (int silent = 0; silent <= 1; silent++) {
        struct rig *rig = rig_new(MIXED);
        rig_sim(rig, "fault 1-100 silent-unknown %d", silent);
        scan(rig);
        assert_mixed_is_identified(rig);
        assert_contains(rig->notices.data, "pa-g is assumed");
        assert_int_equal(rig_count(&rig->sent, "PWR"), 0);
    }
}

TEST(a_scan_takes_under_twenty_seconds_however_many_answer)
{
    static const char *const chains[] = {"", "1-20=dk-ts", "1-50=dk-ts", "1-100=dk-ts",
                                         "1-30=pa,31-60=ctouch"};
    for (size_t i = 0; i < COUNT_OF(chains); i++) {
        struct rig *rig = rig_new(chains[i]);
        scan(rig);
        assert_int_equal(rig_count_online(rig), rig->sim->panel_count);
    }
}

TEST(a_slow_display_is_found_whatever_its_delay)
{
    for (int delay = 20; delay <= 280; delay += 3) {
        for (int silent = 0; silent <= 1; silent++) {
            struct rig *rig = rig_new(MIXED);
            rig_sim(rig, "fault 2,40,77,100 delay %dms", delay);
            rig_sim(rig, "fault 1-100 silent-unknown %d", silent);
            rig->settings.polling = delay % 2;
            rig_start(rig, RIG_SCANNED);
            rig_until(rig, chain_scan_progress(rig->chain) == 100, SECONDS(25));
            assert_mixed_is_identified(rig);
        }
    }
}

TEST(commands_work_while_the_scan_runs)
{
    struct rig *rig = rig_new("1=dk-ts");
    rig_start(rig, RIG_SCANNED);
    rig_until(rig, rig_is_online(rig, 1), MILLISECONDS(100));
    usec_t start = rig->now;
    assert_int_equal(rig_set(rig, 1, "source", "DP2"), CHAIN_OK);
    assert_true(rig->now - start < MILLISECONDS(70));
    rig_until(rig, rig_shows(rig, 1, "illuminance", "320"), SECONDS(2));
    assert_true(chain_scan_progress(rig->chain) < 50);
}

TEST(a_display_plugged_in_later_is_found)
{
    struct rig *rig = rig_new("1=dk-ts");
    scan(rig);
    rig_sim(rig, "add 93=sirius");
    rig_until(rig, is_model(rig, 93, "sirius"), SECONDS(25));
    rig_sim(rig, "add 50=ctouch");
    rig_sim(rig, "fault 50 silent-unknown on");
    rig_until(rig, is_model(rig, 50, "ctouch"), SECONDS(65));
}

TEST(a_display_found_in_standby_is_identified_once_it_is_on)
{
    struct rig *rig = rig_new("1=dk-ts,2=sirius");
    rig_sim(rig, "fault 1-2 refusing-standby on");
    rig_sim(rig, "set 1-2 power OFF");
    scan(rig);
    for (int id = 1; id <= 2; id++) {
        assert_true(rig_is_online(rig, id));
        assert_false(chain_view(rig->chain, id).identified);
        assert_int_equal(rig_set(rig, id, "power", "ON"), CHAIN_OK);
    }
    rig_until(rig, is_model(rig, 1, "dk-ts") && is_model(rig, 2, "sirius"),
              rig->settings.warm_up + SECONDS(1));
}

TEST(a_display_swapped_for_another_model_is_identified_again)
{
    struct rig *rig = rig_new("1=dk-ts");
    scan(rig);
    rig_sim(rig, "unplug 1");
    rig_until(rig, !rig_is_online(rig, 1), SECONDS(10));
    rig_sim(rig, "add 1=ctouch");
    rig_until(rig, is_model(rig, 1, "ctouch"), SECONDS(30));
}

TEST(lost_frames_do_not_mislead_the_identification)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        struct rig *rig = rig_new(MIXED);
        rig->sim->random = seed;
        rig_sim(rig, "fault 1-100 loss 10");
        rig_start(rig, RIG_SCANNED);
        rig_run(rig, SECONDS(60));
        assert_mixed_is_identified(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_models_are_identified_whether_they_refuse_or_ignore_probes),
        cmocka_unit_test(a_scan_takes_under_twenty_seconds_however_many_answer),
        cmocka_unit_test(a_slow_display_is_found_whatever_its_delay),
        cmocka_unit_test(commands_work_while_the_scan_runs),
        cmocka_unit_test(a_display_plugged_in_later_is_found),
        cmocka_unit_test(a_display_found_in_standby_is_identified_once_it_is_on),
        cmocka_unit_test(a_display_swapped_for_another_model_is_identified_again),
        cmocka_unit_test(lost_frames_do_not_mislead_the_identification),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
