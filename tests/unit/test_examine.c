/* Examinations of simulated displays in simulated time, judged by what those really did. */
#include "examine/examine.h"
#include "rig.h"

static const char *const models[] = {"pa", "poe", "pa-g", "dk-ts", "sirius", "ctouch"};

static struct bench {
    struct sim_chain *sim;
    struct sim_panel *panel;
    struct examine_options options;
    struct sicp_reader reader;
    usec_t now;
    usec_t interrupt_at;
    usec_t abandon_at;
    usec_t port_down_at;
    usec_t port_up_at;
    int writes;
    struct text sent;
    struct text about; /* the display and its faults, for a failure's message */
    enum examine_outcome outcome;
    cJSON *report;
    char *text;
} bench;

static usec_t now(void *context)
{
    (void)context;
    return bench.now;
}

static usec_t send_frame(void *context, const struct sicp_frame *frame)
{
    uint8_t bytes[SICP_FRAME_SIZE];
    (void)context;
    if (bench.now >= bench.port_down_at && bench.now < bench.port_up_at) {
        return NEVER;
    }
    assert_int_equal(frame->id, 1);
    assert_true((frame->mode == SICP_WRITE) == (strcmp(frame->command, "PWR") == 0));
    bench.writes += frame->mode == SICP_WRITE;
    text_append(&bench.sent, "%s ", sicp_frame_format(frame).text);
    sicp_frame_encode(frame, bytes);
    sim_chain_receive(bench.sim, bytes, sizeof bytes, bench.now);
    return bench.now;
}

static usec_t receive_frame(void *context, usec_t until, struct sicp_frame *frame)
{
    uint8_t byte = 0;
    (void)context;
    while (sim_chain_deadline(bench.sim) <= until) {
        bench.now = usec_max(bench.now, sim_chain_deadline(bench.sim));
        sim_chain_pop(bench.sim, bench.now, &byte, 1);
        if (sicp_reader_push(&bench.reader, byte, frame)) {
            return bench.now;
        }
    }
    bench.now = usec_max(bench.now, until);
    return NEVER;
}

static uint64_t noise(void *context)
{
    (void)context;
    return bench.reader.noise + bench.reader.length;
}

static int interruptions(void *context)
{
    (void)context;
    return (bench.now >= bench.interrupt_at) + (bench.now >= bench.abandon_at);
}

static void progress(void *context, const char *step, const char *detail)
{
    (void)context;
    (void)step;
    (void)detail;
}

#define check(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("%s: not %s\n%s", bench.about.data, #condition, bench.text);                  \
        }                                                                                          \
    } while (0)

static void control(const char *line)
{
    struct error answer;
    text_append(&bench.about, "; %s", line);
    assert_true(sim_control(bench.sim, rig_library(), line, bench.now, &answer));
}

/* `faults` is a list such as "warm-up 4s,silent-warm-up on". */
static void add_faults(const char *faults)
{
    for (size_t length = 0; *faults; faults += length + (faults[length] == ',')) {
        char line[64];
        length = strcspn(faults, ",");
        text_format(line, sizeof line, "fault 1 %.*s", (int)length, faults);
        control(line);
    }
}

static void set_up(const char *model, int power, const char *faults)
{
    struct error error;
    free(bench.sim);
    free(bench.sent.data);
    free(bench.about.data);
    free(bench.text);
    cJSON_Delete(bench.report);
    bench = (struct bench){
        .sim = sim_chain_new(9600, 1),
        .options = {.id = 1,
                    .library = rig_library(),
                    .baud = 9600,
                    .reply_timeout = MILLISECONDS(300),
                    .settle = SECONDS(10),
                    .default_baud = 9600,
                    .default_reply_timeout = MILLISECONDS(300),
                    .default_warm_up = SECONDS(20)},
        .now = SECONDS(1000),
        .interrupt_at = NEVER,
        .abandon_at = NEVER,
        .port_down_at = NEVER,
    };
    text_append(&bench.about, "1=%s", model);
    assert_true(sim_chain_add(bench.sim, bench.about.data, rig_library(), &error));
    bench.panel = &bench.sim->panels[0];
    control(power == SICP_ON ? "set 1 power ON" : "set 1 power OFF");
    add_faults(faults);
}

/* --is-off is needed only where a display that is off answers like one that is on. */
static void set_up_cycle(const char *model, int power, const char *faults)
{
    set_up(model, power, faults);
    const struct sim_faults *all = &bench.panel->faults;
    bench.options.power_cycle = true;
    bench.options.is_off = power == SICP_OFF && !sicp_model_power(bench.panel->model)->read &&
                           !all->silent_standby && !all->refusing_standby;
}

static void run(void)
{
    struct examine_port port = {NULL,  now,           send_frame, receive_frame,
                                noise, interruptions, progress};
    struct examination *examination = examine(&bench.options, &port);
    bench.outcome = examine_outcome(examination);
    bench.report = examine_json(examination);
    bench.text = examine_text(examination);
    free(examination);
}

/* The item of the report at a path such as "power_cycle.on.took_ms". */
static const cJSON *item_at(const char *path)
{
    const cJSON *item = bench.report;
    for (size_t length = 0; *path; path += length + (path[length] == '.')) {
        char key[32];
        length = strcspn(path, ".");
        text_format(key, sizeof key, "%.*s", (int)length, path);
        item = cJSON_GetObjectItem(item, key);
    }
    return item;
}

static bool says(const char *path, const char *expected)
{
    const char *string = cJSON_GetStringValue(item_at(path));
    return string && strcmp(string, expected) == 0;
}

static bool is_within(const char *path, double least, double most)
{
    const cJSON *item = item_at(path);
    return cJSON_IsNumber(item) && item->valuedouble >= least && item->valuedouble <= most;
}

static bool finds(const char *code)
{
    for (const cJSON *finding = item_at("findings")->child; finding; finding = finding->next) {
        if (strcmp(json_get_string(finding, "code"), code) == 0) {
            return true;
        }
    }
    return false;
}

static bool names_its_model(void)
{
    const char *name = bench.panel->model->name;
    return name[0] == 'p' ? says("model", "pa-g") && finds("model_assumed") : says("model", name);
}

static bool has_power(int power)
{
    return bench.panel->values[0] == power;
}

static const char *const fault_cases[] = {
    "delay 400ms",
    "loss 20",
    "noise 30",
    "echo on",
    "min-gap 25ms",
    "silent-standby on",
    "refusing-standby on",
    "forgetful-standby on",
    "warm-up 15s",
    "warm-up 15s,silent-warm-up on",
    "warm-up 15s,refusing-warm-up on",
    "warm-up 15s,forgetful-warm-up on",
    "cool-down 12s",
    "ignore-first-on on",
    "unacknowledged-power on",
    "stale-ack on",
    "volume-limit 50",
    "silent-unknown on",
    "ignore-wildcard on",
    "reset-from-wildcard on",
    "ack-from-old-id on",
};

static void check_every_read(void)
{
    const struct sicp_model *model = bench.panel->model;
    const cJSON *read = item_at("reads")->child;
    for (const struct sicp_property *at = model->properties;
         at < model->properties + model->property_count; at++) {
        if (at->read) {
            check(read && strcmp(json_get_string(read, "property"), at->name) == 0);
            check(strcmp(json_get_string(read, "result"), "answered") == 0);
            read = read->next;
        }
    }
    check(!read);
}

TEST(reading_is_reported_correctly_on_every_model_and_switch)
{
    for (size_t model = 0; model < COUNT_OF(models); model++) {
        for (size_t i = 0; i < COUNT_OF(fault_cases); i++) {
            set_up(models[model], SICP_ON, fault_cases[i]);
            const struct sim_panel before = *bench.panel;
            const struct sim_faults *faults = &before.faults;
            double pause = usec_to_seconds(faults->min_gap) * 1000;
            double time = usec_to_seconds(faults->delay) * 1000 + 13.5;
            run();
            check(bench.outcome == EXAMINE_COMPLETE && !bench.writes && names_its_model());
            check(memcmp(before.values, bench.panel->values, sizeof before.values) == 0);
            check_every_read();
            check(is_within("least_pause_ms", pause, pause));
            check(says("settings.frame_gap", faults->min_gap ? "30ms" : "0ms"));
            check(is_within("reply_ms.min", time - 0.1, time + 0.1));
            check(says("settings.reply_timeout", faults->delay ? "900ms" : "300ms"));
            check(!item_at("settings.warm_up") && !finds("stray_replies"));
            check(finds("needs_pause") == (faults->min_gap > 0) &&
                  finds("slow") == (faults->delay > 0));
            check(finds("loses_frames") == (faults->loss > 0) &&
                  finds("noise") == (faults->noise > 0));
            check(finds("echo") == faults->echo);
        }
    }
}

static void check_times(const struct sim_faults *faults)
{
    bool reads_power = sicp_model_power(bench.panel->model)->read;
    bool shows_standby = reads_power || faults->silent_standby || faults->refusing_standby;
    bool shows_boot = faults->warm_up && !faults->refusing_warm_up && !faults->forgetful_warm_up;
    double boot = shows_boot ? 15000 : 0;
    double cooling = usec_to_seconds(faults->cool_down) * 1000;
    double slack = faults->loss || faults->delay || faults->unacknowledged_power ? 3500 : 1000;
    check(shows_standby || shows_boot
              ? is_within("power_cycle.on.took_ms", boot - 100, boot + slack)
              : cJSON_IsNull(item_at("power_cycle.on.took_ms")));
    check(shows_standby
              ? is_within("power_cycle.off.took_ms", cooling - 100, cooling + slack)
              : cJSON_IsNull(item_at("power_cycle.off.took_ms")) && finds("power_unseen"));
    check(shows_boot ? says("settings.warm_up", "25s")
                     : says("settings.warm_up", "20s") == shows_standby);
    check(finds("first_power_ignored") == (faults->ignore_first_on && shows_standby));
}

TEST(a_power_cycle_is_reported_correctly_on_every_model_and_switch)
{
    for (size_t model = 0; model < COUNT_OF(models); model++) {
        for (size_t i = 0; i < 2 * COUNT_OF(fault_cases); i++) {
            int power = i % 2 ? SICP_ON : SICP_OFF;
            set_up_cycle(models[model], power, fault_cases[i / 2]);
            const struct sim_faults *faults = &bench.panel->faults;
            run();
            check(bench.outcome == EXAMINE_COMPLETE && has_power(power) && names_its_model());
            check_every_read();
            check_times(faults);
            check(finds("silent_in_standby") == faults->silent_standby);
            check(finds("power_not_echoed") == faults->stale_ack);
            check(faults->loss || finds("power_unacknowledged") == faults->unacknowledged_power);
            check(!finds("settings_changed") && !finds("not_restored"));
        }
    }
}

TEST(any_mix_is_left_as_it_was_whenever_it_is_interrupted)
{
    struct sim_chain *generator = sim_chain_new(9600, 7);
    for (unsigned round = 0; round < 1500; round++) {
        struct text faults = {0};
        for (int i = 0; i < 1 + (int)(round % 8); i++) {
            text_append(&faults, "%s,",
                        fault_cases[sim_chain_random(generator, COUNT_OF(fault_cases))]);
        }
        int power = (int)sim_chain_random(generator, 2);
        set_up_cycle(models[sim_chain_random(generator, COUNT_OF(models))], power, faults.data);
        free(faults.data);
        bench.sim->random = round;
        bench.interrupt_at = bench.now + MILLISECONDS(sim_chain_random(generator, 80000));
        text_append(&bench.about, "; round %u", round);
        run();
        check(has_power(power));
        check(bench.outcome ==
              (bench.now >= bench.interrupt_at ? EXAMINE_CUT_SHORT : EXAMINE_COMPLETE));
        check(bench.now - bench.interrupt_at < SECONDS(60));
        check(!item_at("reply_ms.max") || is_within("reply_ms.max", 13, 430));
        check(bench.outcome == EXAMINE_CUT_SHORT || bench.panel->faults.loss || names_its_model());
    }
    free(generator);
}

TEST(a_lossy_line_is_not_taken_for_a_need_to_pause)
{
    for (unsigned seed = 0; seed < 60; seed++) {
        double pause = seed % 2 ? 40 : 0;
        set_up("dk-ts", SICP_ON, seed % 2 ? "loss 15,min-gap 40ms" : "loss 15");
        bench.sim->random = seed;
        run();
        check(is_within("least_pause_ms", pause, pause) && finds("loses_frames"));
    }
}

TEST(a_very_long_pause_is_found_and_a_given_one_is_the_floor)
{
    set_up("dk-ts", SICP_ON, "min-gap 250ms");
    run();
    check(names_its_model() && is_within("least_pause_ms", 300, 300) && !finds("loses_frames"));
    set_up("dk-ts", SICP_ON, "min-gap 25ms");
    bench.options.frame_gap = MILLISECONDS(60);
    run();
    check(says("settings.frame_gap", "60ms") && strstr(bench.text, "no shorter pause was tried"));
}

TEST(a_display_that_is_found_off_is_reported_so)
{
    set_up("dk-ts", SICP_OFF, "refusing-standby on");
    run();
    check(says("power", "OFF") && finds("standby") && finds("unknown_model"));
    check(cJSON_IsNull(item_at("model")) && strstr(bench.text, "001TPSERROR") && !bench.writes);
    set_up("sirius", SICP_OFF, "");
    run();
    check(cJSON_IsNull(item_at("power")) && strstr(bench.text, "it did not say"));
    set_up("pa", SICP_OFF, "silent-standby on");
    run();
    check(bench.outcome == EXAMINE_UNANSWERED && !item_at("settings")->child && !bench.writes);
}

TEST(a_display_that_finishes_booting_meanwhile_is_read_afresh)
{
    for (size_t model = 0; model < COUNT_OF(models); model++) {
        set_up(models[model], SICP_OFF, "warm-up 1s");
        control("set 1 power ON");
        run();
        check(finds("changed_meanwhile") && names_its_model());
        check_every_read();
    }
}

TEST(no_off_goes_to_a_display_that_may_have_been_on_all_along)
{
    set_up_cycle("pa", SICP_ON, "");
    control("unplug 1");
    run();
    check(bench.outcome == EXAMINE_UNANSWERED && finds("not_restored"));
    check(bench.writes && !strstr(bench.sent.data, "PWRWOFF"));
}

TEST(a_display_that_cannot_say_is_left_on_and_the_report_says_so)
{
    set_up_cycle("ctouch", SICP_OFF, "");
    bench.options.is_off = false;
    run();
    check(has_power(SICP_ON) && finds("assumed_on") && strstr(bench.text, "told to switch"));
}

TEST(a_slow_boot_is_not_taken_for_an_ignored_on)
{
    set_up_cycle("pa", SICP_ON, "warm-up 45s,refusing-standby on");
    run();
    check(is_within("power_cycle.on.took_ms", 45000, 45500) && says("settings.warm_up", "70s"));
    check(finds("power_repeated") && !finds("first_power_ignored"));
}

TEST(a_display_that_does_not_come_back_is_a_failure)
{
    set_up_cycle("dk-ts", SICP_ON, "warm-up 10m");
    run();
    check(bench.outcome == EXAMINE_NOT_RESTORED && finds("not_restored"));
    set_up_cycle("dk-ts", SICP_ON, "cool-down 1m");
    bench.interrupt_at = bench.now + SECONDS(10);
    bench.abandon_at = bench.now + SECONDS(20);
    run();
    check(bench.outcome == EXAMINE_NOT_RESTORED && bench.now < bench.abandon_at + SECONDS(1));
}

TEST(power_is_put_back_once_a_lost_port_returns)
{
    set_up_cycle("dk-ts", SICP_ON, "");
    bench.port_down_at = bench.now + SECONDS(8);
    bench.port_up_at = bench.now + SECONDS(40);
    run();
    check(bench.outcome == EXAMINE_CUT_SHORT && bench.writes == 2 && has_power(SICP_ON));
    check(!finds("silent_in_standby"));
}

TEST(odd_replies_are_named)
{
    set_up("dk-ts", SICP_ON, "");
    control("force 1 ADS AUT#");
    run();
    check(finds("unlisted_values") && strstr(bench.text, "auto_dimming (001ADS#AUT#)"));
    set_up("ctouch", SICP_ON, "");
    control("force 1 FCP 1202");
    run();
    check(finds("other_index") && !finds("unlisted_values"));
    set_up("pa", SICP_ON, "");
    bench.options.model = rig_model("dk-ts");
    run();
    check(finds("failed_reads") && !strstr(bench.sent.data, "CTS"));
    set_up("pa", SICP_ON, "");
    control("add 1=pa");
    run();
    check(bench.outcome == EXAMINE_UNANSWERED && finds("noise") && strstr(bench.text, "(garbled)"));
}

static void set_up_tile(const char *faults)
{
    set_up("sirius", SICP_ON, faults);
    control("set 1 wall_position 4");
}

TEST(reads_that_may_have_written_are_named_and_can_be_left_out)
{
    set_up_tile("");
    run();
    check(!item_at("findings")->child);
    set_up_tile("read-as-write on");
    run();
    check(finds("read_may_write") && strstr(bench.text, "wall_position is 1"));
    set_up_tile("read-as-write on,stale-ack on");
    run();
    check(finds("read_was_obeyed") && strstr(bench.text, "(it was 4)"));
    set_up("ctouch", SICP_ON, "read-as-write on");
    run();
    check(finds("read_may_write"));
    set_up_tile("read-as-write on");
    const struct sim_panel before = *bench.panel;
    bench.options.plain_reads = bench.options.power_cycle = true;
    run();
    check(finds("reads_left_out") &&
          !memcmp(before.values, bench.panel->values, sizeof before.values));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_is_reported_correctly_on_every_model_and_switch),
        cmocka_unit_test(a_power_cycle_is_reported_correctly_on_every_model_and_switch),
        cmocka_unit_test(any_mix_is_left_as_it_was_whenever_it_is_interrupted),
        cmocka_unit_test(a_lossy_line_is_not_taken_for_a_need_to_pause),
        cmocka_unit_test(a_very_long_pause_is_found_and_a_given_one_is_the_floor),
        cmocka_unit_test(a_display_that_is_found_off_is_reported_so),
        cmocka_unit_test(a_display_that_finishes_booting_meanwhile_is_read_afresh),
        cmocka_unit_test(no_off_goes_to_a_display_that_may_have_been_on_all_along),
        cmocka_unit_test(a_display_that_cannot_say_is_left_on_and_the_report_says_so),
        cmocka_unit_test(a_slow_boot_is_not_taken_for_an_ignored_on),
        cmocka_unit_test(a_display_that_does_not_come_back_is_a_failure),
        cmocka_unit_test(power_is_put_back_once_a_lost_port_returns),
        cmocka_unit_test(odd_replies_are_named),
        cmocka_unit_test(reads_that_may_have_written_are_named_and_can_be_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
