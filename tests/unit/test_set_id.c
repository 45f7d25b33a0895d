/* Reading and writing the Set ID on a chain that is polled and scanned, in simulated time. */
#include "rig.h"

static int completed_id;

static void note_id(struct rig *rig, const struct chain_completion *completion)
{
    (void)rig;
    completed_id = completion->id;
}

static struct rig *running(const char *displays)
{
    struct rig *rig = rig_new(displays);
    rig->on_completion = note_id;
    rig_start(rig, RIG_SCANNED);
    return rig;
}

static struct rig_result set_id(struct rig *rig, int wanted)
{
    struct rig_result result = {0};
    chain_set_id(rig->chain, wanted, &result);
    rig_until(rig, result.completions == 1, SECONDS(15));
    return result;
}

TEST(a_lone_display_is_renumbered_and_found_at_once)
{
    static const char *const faults[] = {"echo on", "ack-from-old-id on", "delay 250ms",
                                         "silent-unknown on", "read-as-write on"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct rig *rig = running("100=dk-ts");
        rig_sim(rig, "fault 100 %s", faults[i]);
        rig_run(rig, SECONDS(30));
        assert_int_equal(set_id(rig, 0).outcome, CHAIN_OK);
        assert_int_equal(completed_id, 100);
        assert_int_equal(set_id(rig, 7).outcome, CHAIN_OK);
        assert_int_equal(completed_id, 7);
        assert_int_equal(rig_count(&rig->sent, "SIDW"), 1);
        assert_contains(rig->sent.data, "FFFSIDW0070");
        assert_non_null(chain_view(rig->chain, 7).model);
        rig_until(rig, rig_is_online(rig, 7) && !rig_is_online(rig, 100), SECONDS(15));
    }
}

TEST(a_display_that_has_the_id_is_not_written_to)
{
    struct rig *rig = running("7=pa");
    assert_int_equal(set_id(rig, 7).outcome, CHAIN_OK);
    assert_int_equal(rig_count(&rig->sent, "SIDW"), 0);
}

TEST(a_display_with_the_id_zero_can_be_given_another)
{
    struct rig *rig = running("1=pa");
    rig->sim->panels[0].id = 0;
    struct rig_result result = {0};
    chain_set_id(rig->chain, 7, &result);
    rig_until(rig, result.completions == 1, SECONDS(15));
    assert_int_equal(result.outcome, CHAIN_OK);
    assert_contains(rig->sent.data, "100PWSR0000");
    assert_int_equal(rig->sim->panels[0].id, 7);
}

TEST(a_second_display_that_ignores_fff_stops_the_write_however_slow_it_is)
{
    static const char *const cables[] = {"50=pa,1=ctouch", "50=pa,51=sirius", "50=pa,100=ctouch",
                                         "50=pa,9=pa,9=pa"};
    for (size_t i = 0; i < COUNT_OF(cables); i++) {
        for (int delay = 0; delay <= 280; delay += 20) {
            struct rig *rig = running(cables[i]);
            int other = rig->sim->panels[1].id;
            rig_sim(rig, "force %d SID -", other);
            rig_sim(rig, "fault %d silent-unknown on", other);
            rig_sim(rig, "fault %d delay %dms", other, delay);
            struct rig_result result = set_id(rig, 7);
            assert_int_equal(result.outcome, CHAIN_REFUSED);
            assert_contains(result.explanation, "more than one display");
            assert_int_equal(rig_count(&rig->sent, "SIDW"), 0);
        }
    }
}

TEST(commands_pass_and_a_second_renumbering_is_busy)
{
    struct rig *rig = running("1=dk-ts");
    struct rig_result result = {0};
    rig_run(rig, SECONDS(1));
    chain_set_id(rig->chain, 7, &result);
    rig_run(rig, SECONDS(1));
    assert_int_equal(rig_set(rig, 1, "volume", "5"), CHAIN_OK);
    assert_int_equal(set_id(rig, 8).outcome, CHAIN_BUSY);
    assert_in_range(chain_set_id_progress(rig->chain), 1, 20);
    rig_until(rig, result.completions == 1, SECONDS(15));
    assert_int_equal(result.outcome, CHAIN_OK);
    assert_int_equal(rig->sim->panels[0].id, 7);
}

TEST(a_lost_port_ends_the_change_and_says_whether_the_id_was_sent)
{
    for (int sent = 0; sent <= 1; sent++) {
        struct rig *rig = running("1=dk-ts");
        struct rig_result result = {0};
        chain_set_id(rig->chain, 7, &result);
        rig_until(rig, strstr(rig->sent.data, sent ? "SIDW" : "050PWS"), SECONDS(15));
        chain_port_closed(rig->chain);
        assert_int_equal(result.outcome, CHAIN_UNAVAILABLE);
        assert_int_equal(strstr(result.explanation, "ID 7 was sent") != NULL, sent);
        rig_run(rig, SECONDS(1));
        chain_port_opened(rig->chain, rig->now);
        rig_run(rig, SECONDS(15));
        assert_int_equal(rig_count(&rig->sent, "SIDW"), sent);
        assert_int_equal(result.completions, 1);
    }
}

static void keep_id(struct rig *rig)
{
    rig->sim->panels[0].id = 3;
}

static void refuse(struct rig *rig, const struct sicp_frame *request)
{
    if (request->id == SICP_ID_ANY) {
        rig_sim(rig, "say 003SIDERROR");
    }
}

TEST(a_display_that_keeps_its_id_or_refuses_is_a_refusal)
{
    struct rig *rig = running("3=dk-ts");
    rig_sim(rig, "fault 3 ack-from-old-id on");
    rig->after_step = keep_id;
    struct rig_result result = set_id(rig, 7);
    assert_int_equal(result.outcome, CHAIN_REFUSED);
    assert_contains(result.explanation, "still answers as 3");

    rig_sim(rig, "force 3 SID -");
    rig->on_request = refuse;
    result = set_id(rig, 7);
    assert_int_equal(result.outcome, CHAIN_REFUSED);
    assert_contains(result.explanation, "003SIDERROR");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lone_display_is_renumbered_and_found_at_once),
        cmocka_unit_test(a_display_that_has_the_id_is_not_written_to),
        cmocka_unit_test(a_display_with_the_id_zero_can_be_given_another),
        cmocka_unit_test(a_second_display_that_ignores_fff_stops_the_write_however_slow_it_is),
        cmocka_unit_test(commands_pass_and_a_second_renumbering_is_busy),
        cmocka_unit_test(a_lost_port_ends_the_change_and_says_whether_the_id_was_sent),
        cmocka_unit_test(a_display_that_keeps_its_id_or_refuses_is_a_refusal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
