/*
 * How fresh state is, in simulated time. Each figure is printed, and held to a bound that is a
 * little above it. An exchange takes 27.08 ms.
 *
 * Every poll weighs all values of all displays, so a chain of 100 is slow to simulate. Its longest
 * runs are made only with SICP2MQTT_SOAK=1 in the environment.
 */
#include "rig.h"

#include "sicp/value.h"

/* Fails if `time` is over `bound` seconds. */
#define expect_within(time, bound, ...)                                                            \
    do {                                                                                           \
        double seconds = usec_to_seconds(time);                                                    \
        print_message("%6.2f s: ", seconds);                                                       \
        print_message(__VA_ARGS__);                                                                \
        print_message("\n");                                                                       \
        assert_true(seconds <= (bound));                                                           \
    } while (0)

static const char *const everyday[] = {"power", "source", "signal", "volume", "mute", "backlight"};

/* ---- The age of values: a change can hide for as long as the gap between two reads ---- */

static struct {
    usec_t at[SICP_ID_MAX + 1][SICP_MAX_PROPERTIES];
    usec_t status_read_at[SICP_ID_MAX + 1]; /* by its own read, or by the signal's */
    usec_t longest[SICP_ID_MAX + 1][SICP_MAX_PROPERTIES];
    usec_t longest_status;
} gaps;

static size_t position_of(const char *name)
{
    return sicp_model_position(rig_model("dk-ts"), sicp_model_find(rig_model("dk-ts"), name, NULL));
}

static void note_gap(usec_t *last, usec_t *longest, usec_t now)
{
    *longest = usec_max(*longest, now - *last);
    *last = now;
}

static void note_read(struct rig *rig, const struct sicp_frame *request)
{
    const struct sicp_model *model = rig->sim->panels[0].model;
    for (size_t i = 0; i < model->property_count && request->mode == SICP_READ; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (property->read && strcmp(property->read, request->command) == 0) {
            note_gap(&gaps.at[request->id][i], &gaps.longest[request->id][i], rig->now);
            if (i == 0 || strcmp(property->name, "signal") == 0) {
                note_gap(&gaps.status_read_at[request->id], &gaps.longest_status, rig->now);
            }
        }
    }
}

static void start_noting_gaps(struct rig *rig)
{
    memset(&gaps, 0, sizeof gaps);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        gaps.status_read_at[id] = rig->now;
        for (size_t i = 0; i < SICP_MAX_PROPERTIES; i++) {
            gaps.at[id][i] = rig->now;
        }
    }
    rig->on_request = note_read;
}

static usec_t longest_gap(const struct rig *rig, int first, int last, const char *property)
{
    size_t position = position_of(property);
    usec_t longest = 0;
    for (int id = first; id <= last; id++) {
        longest = usec_max(longest,
                           usec_max(gaps.longest[id][position], rig->now - gaps.at[id][position]));
    }
    return longest;
}

static struct rig *chain_of(int count, int think)
{
    char displays[32];
    text_format(displays, sizeof displays, "1-%d=dk-ts", count);
    struct rig *rig = rig_new(displays);
    rig_sim(rig, "fault 1-%d delay %dms", count, think);
    rig_start(rig, RIG_CONFIGURED);
    return rig;
}

static struct rig *steady_chain_of(int count, int think)
{
    struct rig *rig = chain_of(count, think);
    rig_run(rig, SECONDS(think ? 200 : 120));
    rig_forget(rig);
    return rig;
}

/* ---- After start ---- */

static void run_until_known(struct rig *rig, int count, const char *name)
{
    const struct sicp_property *property = sicp_model_find(rig_model("dk-ts"), name, NULL);
    for (int id = 1; id <= count && property->read; id++) {
        rig_until(rig, chain_value(rig->chain, id, property) != SICP_UNKNOWN, SECONDS(200));
    }
}

TEST(what_was_never_read_goes_first)
{
    static const struct {
        int count, think;
        double everyday, all, status;
    } cases[] = {{10, 0, 1.9, 5.3, 4.5},
                 {20, 0, 3.8, 11.2, 5.2},
                 {30, 0, 5.9, 17, 5.6},
                 {100, 0, 23.5, 70, 9.5},
                 {100, 20, 42, 127, 17}};
    const struct sicp_model *model = rig_model("dk-ts");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int count = cases[i].count;
        struct rig *rig = chain_of(count, cases[i].think);
        usec_t start = rig->now;
        start_noting_gaps(rig);
        print_message("%d displays that think for %d ms\n", count, cases[i].think);
        for (size_t j = 0; j < COUNT_OF(everyday); j++) {
            run_until_known(rig, count, everyday[j]);
        }
        expect_within(rig->now - start, cases[i].everyday, "everyday values known");
        for (size_t j = 0; j < model->property_count; j++) {
            run_until_known(rig, count, model->properties[j].name);
        }
        expect_within(rig->now - start, cases[i].all, "all known");
        expect_within(gaps.longest_status, cases[i].status, "power, meanwhile");
    }
}

/* Returns once display 1 has a first setting that the engine has not reported. */
static struct rig *chain_amid_its_settings(void)
{
    struct rig *rig = chain_of(2, 0);
    run_until_known(rig, 1, "backlight");
    rig_until(rig, rig_count(&rig->sent, "001FASR"), SECONDS(5));
    rig->changes[1] = 0;
    run_until_known(rig, 1, "fan");
    assert_int_equal(rig->changes[1], 0);
    return rig;
}

TEST(the_first_values_of_settings_are_reported_together)
{
    const struct sicp_model *model = rig_model("dk-ts");
    struct rig *rig = chain_amid_its_settings();
    for (size_t i = 0; i < model->property_count; i++) {
        if (model->properties[i].read &&
            chain_value(rig->chain, 1, &model->properties[i]) == SICP_UNKNOWN) {
            assert_in_range(rig->changes[1], 0, 2); /* its two sensors do not wait */
            rig->changes[1] = 0;
            run_until_known(rig, 1, model->properties[i].name);
        }
    }
    assert_int_equal(rig->changes[1], 1);
}

TEST(first_values_are_reported_before_the_result_of_a_command)
{
    struct rig_result result = {0};
    struct rig *rig = chain_amid_its_settings();
    chain_read(rig->chain, 1, sicp_model_find(rig_model("dk-ts"), "fan", NULL), &result);
    rig_until(rig, result.completions, SECONDS(1));
    assert_int_equal(rig->changes[1], 1);

    rig = chain_amid_its_settings();
    assert_int_equal(rig_set(rig, 1, "fan", rig_sim(rig, "get 1 fan")), CHAIN_OK);
    assert_int_equal(rig->changes[1], 1);
}

/* ---- At rest ---- */

TEST(each_value_is_as_fresh_as_it_is_worth)
{
    static const char *const names[] = {"signal", "power", "source", "volume", "fan"};
    static const struct {
        int count, think;
        double bounds[COUNT_OF(names)];
    } cases[] = {{10, 0, {2.1, 2.1, 10.2, 10.2, 301}},
                 {20, 0, {2.2, 2.2, 11, 11, 305}},
                 {30, 0, {2.2, 7, 11, 13, 305}},
                 {100, 0, {4.1, 62, 26, 130, 1850}},
                 {100, 20, {7.6, 310, 53, 500, 2150}}};
    int full_chain_duration = rig_soaks() ? 2300 : 350;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rig *rig = steady_chain_of(cases[i].count, cases[i].think);
        start_noting_gaps(rig);
        int duration = cases[i].count < 100 ? 700 : full_chain_duration;
        rig_run(rig, SECONDS(duration));
        print_message("%d displays that think for %d ms\n", cases[i].count, cases[i].think);
        /* A run that is shorter than a bound says nothing about that bound, or the later ones. */
        for (size_t j = 0; j < COUNT_OF(names) && cases[i].bounds[j] < duration; j++) {
            expect_within(longest_gap(rig, 1, cases[i].count, names[j]), cases[i].bounds[j], "%s",
                          names[j]);
        }
    }
}

/* Changes a value on all 100 displays, `pause` apart and in a scattered order. Returns the longest
 * time until state showed one. */
static usec_t slowest_to_show(struct rig *rig, const char *property, const char *value,
                              usec_t pause)
{
    struct error error;
    const struct sicp_property *changing = sicp_model_find(rig_model("dk-ts"), property, NULL);
    int awaited = sicp_value_parse(changing, value, NULL, &error);
    usec_t changed_at[SICP_ID_MAX + 1] = {0};
    usec_t start = rig->now;
    usec_t slowest = 0;
    for (int changed = 0, shown = 0; shown < SICP_ID_MAX; rig_run(rig, MILLISECONDS(30))) {
        for (; changed < SICP_ID_MAX && rig->now >= start + changed * pause; changed++) {
            int id = 1 + changed * 37 % SICP_ID_MAX;
            rig_sim(rig, "set %d %s %s", id, property, value);
            changed_at[id] = rig->now;
        }
        for (int id = 1; id <= SICP_ID_MAX; id++) {
            if (changed_at[id] && chain_value(rig->chain, id, changing) == awaited) {
                slowest = usec_max(slowest, rig->now - changed_at[id]);
                changed_at[id] = 0;
                shown++;
            }
        }
        assert_true(rig->now - start < SECONDS(600));
    }
    return slowest;
}

TEST(changes_show_in_time_whether_they_come_alone_or_together)
{
    static const int pauses[] = {0, 250, 60, 130, 900};
    size_t count = rig_soaks() ? COUNT_OF(pauses) : 2;
    for (size_t i = 0; i < count; i++) {
        usec_t pause = MILLISECONDS(pauses[i]);
        struct rig *rig = steady_chain_of(100, 0);
        print_message("100 changes, %d ms apart\n", pauses[i]);
        expect_within(slowest_to_show(rig, "signal", "no_signal", pause), 4.4, "signal lost");
        expect_within(slowest_to_show(rig, "signal", "normal", pause), 4.4, "signal back");
        expect_within(slowest_to_show(rig, "source", "DP1", pause), 28, "source");
        expect_within(slowest_to_show(rig, "power", "OFF", pause), 4.4, "off");
        expect_within(slowest_to_show(rig, "power", "ON", pause), 4.4, "on");
    }
}

/* ---- When somebody is there ---- */

static void command_all(struct rig *rig, const char *property, const char *value)
{
    struct rig_result result = {0};
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        rig_write(rig, id, property, value, &result);
    }
    rig_until(rig, result.completions == SICP_ID_MAX, SECONDS(10));
}

TEST(what_a_key_did_shows_within_a_second_even_on_a_slow_display)
{
    static const int lags[] = {0, 500};
    struct rig *rig = steady_chain_of(100, 0);
    for (size_t i = 0; i < COUNT_OF(lags); i++) {
        usec_t slowest[2] = {0};
        for (int id = 1; id <= 40; id++) {
            const char *property = id % 2 ? "backlight" : "source";
            const char *value = id % 2 ? (i ? "1" : "2") : (i ? "DP1" : "DP2");
            usec_t start = rig->now;
            assert_int_equal(rig_set(rig, id, "key", "enter"), CHAIN_OK);
            rig_run(rig, MILLISECONDS(lags[i]));
            rig_sim(rig, "set %d %s %s", id, property, value);
            rig_until(rig, rig_shows(rig, id, property, value), SECONDS(30));
            slowest[id % 2] = usec_max(slowest[id % 2], rig->now - start);
            rig_run(rig, SECONDS(1) + MILLISECONDS(37) * id);
        }
        expect_within(slowest[0], 1, "source, changed %d ms after a key", lags[i]);
        expect_within(slowest[1], i ? 1.5 : 0.9, "backlight, likewise");
    }
}

TEST(the_few_displays_that_were_commanded_are_polled_closely)
{
    static const struct {
        int count;
        double bound;
    } cases[] = {{1, 2.5}, {3, 2.7}, {4, 3}, {8, 5.5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int count = cases[i].count;
        struct rig *rig = steady_chain_of(100, 0);
        command_all(rig, "mute", "ON"); /* which must not distract from them */
        rig_run(rig, SECONDS(i ? 5 : 35));
        for (int id = 1; id <= count; id++) {
            assert_int_equal(rig_set(rig, id, "volume", "5"), CHAIN_OK);
        }
        start_noting_gaps(rig);
        rig_run(rig, SECONDS(29));
        usec_t longest = 0;
        for (size_t j = 1; j < COUNT_OF(everyday); j++) {
            longest = usec_max(longest, longest_gap(rig, 1, count, everyday[j]));
        }
        print_message("%d of 100 commanded\n", count);
        expect_within(longest, cases[i].bound, "their everyday values");
        if (count == 1) {
            expect_within(longest_gap(rig, 1, 1, "wall_position"), 3, "its other settings");
        }
        expect_within(longest_gap(rig, 1, 100, "signal"), 4.4, "the signal of all");
    }
}

TEST(a_command_to_all_does_not_starve_the_status_reads)
{
    static const char *const commands[][2] = {{"volume", "5"}, {"key", "source"}, {"power", "ON"}};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        struct rig *rig = steady_chain_of(100, 0);
        command_all(rig, commands[i][0], commands[i][1]);
        start_noting_gaps(rig);
        rig_run(rig, SECONDS(60));
        expect_within(longest_gap(rig, 1, 100, "signal"), 4.4, "signal, after %s to all",
                      commands[i][0]);
        expect_within(longest_gap(rig, 1, 100, "source"), 30, "source, likewise");
    }
}

TEST(a_display_that_wakes_or_changes_is_read_afresh)
{
    struct rig *rig = steady_chain_of(100, 0);
    rig_sim(rig, "set 7 power OFF");
    rig_until(rig, rig_shows(rig, 7, "power", "OFF"), SECONDS(5));
    rig_sim(rig, "set 7 wall_position 4");
    rig_sim(rig, "set 7 power ON");
    rig_until(rig, rig_shows(rig, 7, "power", "ON"), SECONDS(5));
    usec_t start = rig->now;
    rig_until(rig, rig_shows(rig, 7, "wall_position", "4"), SECONDS(60));
    expect_within(rig->now - start, 10, "all read after waking");

    rig_sim(rig, "set 50 source DP1");
    rig_until(rig, rig_shows(rig, 50, "source", "DP1"), SECONDS(30));
    start_noting_gaps(rig);
    rig_run(rig, SECONDS(29));
    expect_within(longest_gap(rig, 50, 50, "volume"), 4, "volume, after a change of source");
}

TEST(close_polling_ends_half_a_minute_after_a_command)
{
    struct rig *rig = steady_chain_of(1, 0);
    assert_int_equal(rig_set(rig, 1, "key", "menu"), CHAIN_OK);
    rig_run(rig, SECONDS(30));
    assert_in_range(rig_count(&rig->sent, "VOSR"), 15, 17);
    rig_forget(rig);
    rig_run(rig, SECONDS(100));
    assert_in_range(rig_count(&rig->sent, "VOSR"), 9, 10);
    assert_int_equal(rig_count(&rig->sent, "FASR"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_was_never_read_goes_first),
        cmocka_unit_test(the_first_values_of_settings_are_reported_together),
        cmocka_unit_test(first_values_are_reported_before_the_result_of_a_command),
        cmocka_unit_test(each_value_is_as_fresh_as_it_is_worth),
        cmocka_unit_test(changes_show_in_time_whether_they_come_alone_or_together),
        cmocka_unit_test(what_a_key_did_shows_within_a_second_even_on_a_slow_display),
        cmocka_unit_test(the_few_displays_that_were_commanded_are_polled_closely),
        cmocka_unit_test(a_command_to_all_does_not_starve_the_status_reads),
        cmocka_unit_test(a_display_that_wakes_or_changes_is_read_afresh),
        cmocka_unit_test(close_polling_ends_half_a_minute_after_a_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
