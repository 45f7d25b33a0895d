/* Keeping the displays' clocks, in simulated time. */
#include "rig.h"

#define HOUR 3600

static int offset; /* of local time from the rig's, in seconds */

static int local_time(const struct rig *rig)
{
    return (int)((rig->now / SECONDS(1) + offset + SICP_SECONDS_PER_DAY) % SICP_SECONDS_PER_DAY);
}

static void run(struct rig *rig, int seconds)
{
    for (int i = 0; i < seconds; i += 2) {
        chain_sync_clocks(rig->chain, local_time(rig), rig->now);
        rig_run(rig, SECONDS(2));
    }
}

static int error_of(const struct rig *rig, int id)
{
    const struct sim_panel *panel = sim_chain_find(rig->sim, id);
    int shown = sim_panel_get(panel, sicp_model_find(panel->model, "clock", NULL), rig->now);
    return abs(shown - local_time(rig));
}

/* Both clocks are right, and it is just before two in the morning. */
static struct rig *kept_rig(void)
{
    struct rig *rig = rig_settled("1-2=sirius,3=dk-ts");
    offset = 2 * HOUR - (int)(rig->now / SECONDS(1)) - 10;
    run(rig, 4);
    assert_in_range(error_of(rig, 1) + error_of(rig, 2), 0, 2);
    assert_int_equal(rig_count(&rig->sent, "CTMW"), 2);
    rig_forget(rig);
    return rig;
}

TEST(a_clock_that_is_right_is_never_written)
{
    struct rig *rig = kept_rig();
    offset += 3;
    run(rig, 25 * HOUR);
    assert_int_equal(rig_count(&rig->sent, "CTMW"), 0);
    assert_int_equal(rig->changes[1], 0);
}

TEST(no_clock_is_written_unless_the_chain_is_given_the_time)
{
    struct rig *rig = rig_settled("1=sirius");
    rig_run(rig, SECONDS(HOUR));
    assert_int_equal(rig_count(&rig->sent, "CTMW"), 0);
}

TEST(both_changes_of_summer_time_are_followed_at_once)
{
    struct rig *rig = kept_rig();
    for (int change = HOUR; change >= -HOUR; change -= 2 * HOUR) {
        offset += change;
        run(rig, 2);
        assert_in_range(error_of(rig, 1) + error_of(rig, 2), 0, 2);
        assert_memory_equal(rig_value(rig, 1, "clock"), change > 0 ? "02:59" : "02:19", 5);
        run(rig, 1200);
    }
    assert_int_equal(rig_count(&rig->sent, "001CTMW"), 2);
}

TEST(a_mains_cut_is_made_good_whether_or_not_it_was_noticed)
{
    struct rig *rig = kept_rig();
    rig_sim(rig, "fault 1-2 warm-up 8s");
    rig_sim(rig, "fault 1-2 forgetful-warm-up on");
    rig_sim(rig, "unplug 1");
    run(rig, 10);
    rig_sim(rig, "plug 1");
    rig_sim(rig, "cut 1-2");
    run(rig, 14);
    assert_in_range(error_of(rig, 1), 0, 1);
    run(rig, 60);
    assert_in_range(error_of(rig, 2), 0, 1);
    assert_int_equal(rig_count(&rig->notices, "does not take"), 0);
}

TEST(a_clock_that_is_refused_in_standby_is_set_on_waking)
{
    struct rig *rig = kept_rig();
    assert_int_equal(rig_set(rig, 1, "power", "OFF"), CHAIN_OK);
    offset += HOUR;
    run(rig, 600);
    assert_in_range(rig_count(&rig->sent, "001CTMW"), 9, 11);
    assert_int_equal(rig_set(rig, 1, "power", "ON"), CHAIN_OK);
    run(rig, 2);
    assert_in_range(error_of(rig, 1), 0, 1);
    assert_int_equal(rig_count(&rig->notices, "does not take"), 0);
}

TEST(a_clock_that_cannot_be_set_is_logged_once)
{
    struct rig *rig = kept_rig();
    rig_sim(rig, "force 1 CTM ERROR");
    offset += HOUR;
    run(rig, 600);
    assert_int_equal(rig_count(&rig->notices, "1: its clock is wrong"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clock_that_is_right_is_never_written),
        cmocka_unit_test(no_clock_is_written_unless_the_chain_is_given_the_time),
        cmocka_unit_test(both_changes_of_summer_time_are_followed_at_once),
        cmocka_unit_test(a_mains_cut_is_made_good_whether_or_not_it_was_noticed),
        cmocka_unit_test(a_clock_that_is_refused_in_standby_is_set_on_waking),
        cmocka_unit_test(a_clock_that_cannot_be_set_is_logged_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
