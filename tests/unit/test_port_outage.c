/* What the bridge still knows of displays with write-only power after their port was down. */
#include "rig.h"

static void check_outage(usec_t duration, const char *power_afterwards)
{
    struct rig *rig = rig_settled("1=sirius,2=ctouch");
    for (int id = 1; id <= 2; id++) {
        assert_int_equal(rig_set(rig, id, "power", "ON"), CHAIN_OK);
        assert_int_equal(rig_set(rig, id, "wall_rows", "2"), CHAIN_OK);
    }
    rig_forget(rig);
    chain_port_closed(rig->chain);
    rig_run(rig, duration);
    chain_port_opened(rig->chain, rig->now);
    rig_until(rig, rig_is_online(rig, 1), SECONDS(10));
    for (int id = 1; id <= 2; id++) {
        assert_int_equal(rig_set(rig, id, "wall_columns", "3"), CHAIN_OK);
        rig_run(rig, SECONDS(10));
        assert_string_equal(rig_value(rig, id, "power"), power_afterwards);
        assert_string_equal(rig_value(rig, id, "wall_rows"), "2");
        assert_string_equal(rig_value(rig, id, "wall_columns"), "3");
    }
    assert_int_equal(rig_count(&rig->sent, "PWRW"), 0);
}

TEST(a_short_outage_forgets_nothing)
{
    check_outage(SECONDS(1), "ON");
}

TEST(a_long_outage_forgets_the_power_but_no_setting)
{
    check_outage(SECONDS(32), "null");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_outage_forgets_nothing),
        cmocka_unit_test(a_long_outage_forgets_the_power_but_no_setting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
