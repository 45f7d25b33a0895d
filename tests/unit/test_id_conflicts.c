/* Noticing two displays with one Set ID, in simulated time. */
#include "rig.h"

#define SCAN_LIMIT SECONDS(25)

/* The garbled IDs, each followed by a space. Valid until the next call. */
static const char *garbled(const struct rig *rig)
{
    static char list[4 * SICP_ID_MAX + 1];
    *list = '\0';
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain_has_id_conflict(rig->chain, id)) {
            text_format(list + strlen(list), sizeof list - strlen(list), "%d ", id);
        }
    }
    return list;
}

static void scan(struct rig *rig)
{
    rig_start(rig, RIG_SCANNED);
    rig_until(rig, chain_scan_progress(rig->chain) == 100, SCAN_LIMIT);
}

static void assert_none(struct rig *rig)
{
    assert_string_equal(garbled(rig), "");
}

TEST(a_scan_names_the_shared_ids_alone_however_slow_their_displays_are)
{
    for (int delay = 0; delay <= 280; delay += 7) {
        for (int with_model = 0; with_model <= 1; with_model++) {
            struct rig *rig = rig_new("1=dk-ts,1=dk-ts,20=dk-ts,60=dk-ts,60=dk-ts,90=dk-ts");
            rig_sim(rig, "fault 1,60 delay %dms", delay);
            rig_sim(rig, "fault 1-100 silent-unknown %d", delay % 2);
            rig->settings.model = with_model ? rig_model("dk-ts") : NULL;
            scan(rig);
            assert_string_equal(garbled(rig), "1 60 ");
            assert_true(rig_is_online(rig, 20) && rig_is_online(rig, 90));
            assert_contains(rig->notices.data, "60: its replies are garbled");
        }
    }
}

TEST(the_background_scan_notices_a_pair_that_comes_and_goes)
{
    struct rig *rig = rig_new("1=pa");
    scan(rig);
    rig_sim(rig, "add 5=pa,5=pa");
    rig_until(rig, chain_has_id_conflict(rig->chain, 5), SECONDS(150));
    assert_string_equal(garbled(rig), "5 ");
    rig_sim(rig, "unplug 5");
    rig_until(rig, !*garbled(rig), SECONDS(150));
}

TEST(a_second_display_at_a_known_id_is_noticed_until_it_has_its_own)
{
    static const int delays[][2] = {{0, 0}, {100, 100}, {0, 60}, {0, 200}};
    for (size_t i = 0; i < COUNT_OF(delays); i++) {
        struct rig *rig = rig_settled("1-3=dk-ts");
        rig_sim(rig, "add 2=dk-ts");
        rig->sim->panels[1].faults.delay = MILLISECONDS(delays[i][0]);
        rig->sim->panels[3].faults.delay = MILLISECONDS(delays[i][1]);
        rig_until(rig, chain_has_id_conflict(rig->chain, 2), SECONDS(60));
        assert_string_equal(garbled(rig), "2 ");
        rig->sim->panels[3].id = 4;
        rig_until(rig, !*garbled(rig), SECONDS(60));
    }
}

TEST(slow_lossy_and_dead_displays_are_no_conflict)
{
    static const char *const faults[] = {"fault 1-100 loss 10", "fault 2,40 delay 200ms",
                                         "fault 1-100 noise 5", "fault 1-100 echo on"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct rig *rig = rig_new("1-3=dk-ts,40=sirius,41=pa");
        rig_sim(rig, "%s", faults[i]);
        rig->after_step = assert_none;
        scan(rig);
        rig_sim(rig, "unplug 3");
        rig_run(rig, SECONDS(120));
    }
}

static void answer_with_noise(struct rig *rig, const struct sicp_frame *request)
{
    (void)request;
    sim_chain_send(rig->sim, (const uint8_t *)"?\r\n", 3, rig->now + rig->sim->frame_time);
}

TEST(a_scan_ends_and_blames_no_id_where_every_request_draws_noise)
{
    struct rig *rig = rig_new("");
    rig->on_request = answer_with_noise;
    rig->after_step = assert_none;
    scan(rig);
    assert_contains(rig->notices.data, "found no display");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scan_names_the_shared_ids_alone_however_slow_their_displays_are),
        cmocka_unit_test(the_background_scan_notices_a_pair_that_comes_and_goes),
        cmocka_unit_test(a_second_display_at_a_known_id_is_noticed_until_it_has_its_own),
        cmocka_unit_test(slow_lossy_and_dead_displays_are_no_conflict),
        cmocka_unit_test(a_scan_ends_and_blames_no_id_where_every_request_draws_noise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
