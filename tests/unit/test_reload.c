/* Reloads of a site, in simulated time. Old configurations are freed as the daemon frees them. */
#include "rig.h"

#include "site/command.h"
#include "site/config_versions.h"
#include "site/device.h"
#include "site/restore.h"
#include "site/topic.h"

#define MAX_COMMANDS 256
#define STEP MILLISECONDS(2)

/* Port /0 has the first of these, and /1 the second. */
static const char *const simulated_displays[] = {"1-2=dk-ts,3=sirius", "1=ctouch,2=pa-g"};

struct world {
    struct config_versions *config_versions;
    struct site *site;
    struct observer *observer;
    struct sim_chain *sims[COUNT_OF(simulated_displays)];
    usec_t now;
    struct text sent;
    size_t commands;
    int results[MAX_COMMANDS];
    enum chain_outcome outcomes[MAX_COMMANDS];
};

static struct config *parse(const char *sections)
{
    struct text text = {0};
    struct error error;
    text_append(&text, "mqtt: {url: localhost}\n%s", sections);
    struct config *config = config_parse("test", text.data, text.length, CONFIG_WHOLE, &error);
    if (!config) {
        fail_msg("%s in\n%s", error.text, text.data);
    }
    free(text.data);
    return config;
}

/* A front end may look at everything whenever it is called. */
static void on_result(void *context, const struct observer_result *result)
{
    struct world *world = context;
    world->results[result->tag]++;
    world->outcomes[result->tag] = result->outcome;
    FOR_EACH_DEVICE (device, world->site) {
        cJSON_Delete(topic_payload(device, TOPIC_STATE));
    }
}

static void open_ports(const struct world *world)
{
    for (size_t i = 0; i < world->site->config->chain_count; i++) {
        struct site_chain *chain = &world->site->chains[i];
        if (!chain_port_is_open(chain->engine)) {
            chain_port_opened(chain->engine, world->now);
            site_port_changed(chain, NULL, world->now);
        }
    }
}

static void run(struct world *world, usec_t duration)
{
    uint8_t bytes[256];
    for (usec_t begun = world->now; world->now < begun + duration; world->now += STEP) {
        for (size_t i = 0; i < world->site->config->chain_count; i++) {
            const struct site_chain *chain = &world->site->chains[i];
            struct sim_chain *sim = world->sims[chain->config->port[1] - '0'];
            size_t count = sim_chain_pop(sim, world->now, bytes, sizeof bytes);
            if (count) {
                chain_receive(chain->engine, bytes, count, world->now);
            }
            bool is_due =
                count || world->now == begun || world->now >= chain_deadline(chain->engine);
            if (is_due && chain_advance(chain->engine, world->now, bytes)) {
                sim_chain_receive(sim, bytes, SICP_FRAME_SIZE, world->now);
                text_append(&world->sent, "%.*s ", SICP_FRAME_SIZE - 2, (const char *)bytes + 1);
            }
        }
    }
}

static void start(struct world *world, const char *sections)
{
    struct config *config = parse(sections);
    struct error error;
    *world = (struct world){.config_versions = config_versions_new(config), .now = SECONDS(1000)};
    for (size_t i = 0; i < COUNT_OF(simulated_displays); i++) {
        world->sims[i] = sim_chain_new(9600, 1);
        assert_true(sim_chain_add(world->sims[i], simulated_displays[i], rig_library(), &error));
    }
    world->site = site_new(config, world->now);
    world->observer = observer_new(
        world->site, "test", (struct observer_listener){.context = world, .result = on_result});
    open_ports(world);
}

static void reload(struct world *world, const char *sections)
{
    struct config *config = parse(sections);
    config_versions_add(world->config_versions, config);
    site_reconfigure(world->site, config, world->now);
    config_versions_prune(world->config_versions);
    open_ports(world);
}

static void stop(struct world *world)
{
    observer_free(world->observer);
    site_free(world->site);
    config_versions_free(world->config_versions);
    free(world->sims[0]);
    free(world->sims[1]);
    free(world->sent.data);
}

static size_t command(struct world *world, const char *topic, const char *payload)
{
    assert_true(world->commands < MAX_COMMANDS);
    command_execute(world->observer, &(struct command_message){.topic = topic,
                                                               .payload = payload,
                                                               .length = strlen(payload),
                                                               .tag = world->commands,
                                                               .now = world->now});
    return world->commands++;
}

static const struct device *find(const struct world *world, const char *path)
{
    const struct device *device = topic_find_device(world->site, path);
    assert_non_null(device);
    return device;
}

/* The caller frees it. */
static char *shown(const struct device *device, enum topic_leaf leaf)
{
    cJSON *payload = topic_payload(device, leaf);
    return payload ? json_finish(payload) : memory_copy_string("");
}

static void assert_state(const struct world *world, const char *path, const char *part)
{
    char *state = shown(find(world, path), TOPIC_STATE);
    assert_contains(state, part);
    free(state);
}

static void clear_requests(struct world *world)
{
    world->sent.length = 0;
    text_append(&world->sent, " ");
}

static struct world world;

/* ---- Scenarios ---- */

TEST(reloading_the_same_file_changes_not_one_frame)
{
    static const char file[] =
        "chains: [{name: a, port: /0}, {name: b, port: /1, displays: [1-3]}]\n"
        "groups: [{name: g, displays: [a/1, b/1]}]";
    struct world reference;
    start(&world, file);
    start(&reference, file);
    for (int i = 0; i < 200; i++) {
        if (i % 20 == 0) {
            command(&world, "group/g/set/volume", i % 40 ? "5" : "6");
            command(&reference, "group/g/set/volume", i % 40 ? "5" : "6");
        }
        run(&world, MILLISECONDS(214));
        run(&reference, MILLISECONDS(214));
        reload(&world, file);
    }
    assert_string_equal(world.sent.data, reference.sent.data);
    assert_int_equal(find(&world, "group/g")->info_revision,
                     find(&reference, "group/g")->info_revision);
    stop(&reference);
    stop(&world);
}

TEST(new_timing_counts_at_once)
{
    start(&world, "chains: [{port: /0, displays: [1], poll: {fast: 1h, normal: 1h, slow: 1h}}]");
    run(&world, SECONDS(300));
    clear_requests(&world);
    reload(&world, "chains: [{port: /0, displays: [1], poll: {fast: 1h, normal: 1h, slow: 1s}}]");
    run(&world, SECONDS(5));
    assert_in_range(rig_count(&world.sent, "001TASR"), 4, 6);

    clear_requests(&world);
    reload(&world, "chains: [{port: /0, displays: [1], frame_gap: 1s, poll: {slow: 1s}}]");
    run(&world, SECONDS(10));
    assert_in_range(rig_count(&world.sent, "001"), 9, 10);

    sim_chain_find(world.sims[0], 1)->faults.delay = MILLISECONDS(600);
    reload(&world, "chains: [{port: /0, displays: [1], reply_timeout: 1s, poll: {fast: 1h}}]");
    size_t slow = command(&world, "main/001/set/key", "menu");
    run(&world, SECONDS(10));
    assert_true(world.results[slow] == 1 && world.outcomes[slow] == CHAIN_OK);
    stop(&world);
}

TEST(a_new_warm_up_counts_from_the_next_start)
{
    start(&world, "chains: [{port: /1, model: ctouch, displays: [1], warm_up: 10m}]");
    run(&world, SECONDS(5));
    reload(&world, "chains: [{port: /1, model: ctouch, displays: [1], warm_up: 1s}]");
    command(&world, "main/001/set/power", "OFF");
    run(&world, SECONDS(5));
    command(&world, "main/001/set/power", "ON");
    run(&world, SECONDS(5));
    assert_state(&world, "main/001", "\"phase\":\"on\"");
    stop(&world);
}

TEST(clocks_are_left_alone_once_sync_clock_is_off)
{
    for (int on = 0; on < 2; on++) {
        start(&world, "chains: [{port: /0, displays: [3], sync_clock: true}]");
        site_set_date_time(world.site, (struct date_time){.since_epoch = SECONDS(43200)},
                           world.now);
        reload(&world, on ? "chains: [{port: /0, displays: [3], sync_clock: true}]"
                          : "chains: [{port: /0, displays: [3]}]");
        run(&world, SECONDS(30));
        assert_int_equal(rig_count(&world.sent, "003CTMW"), on);
        stop(&world);
    }
}

TEST(an_edited_model_keeps_the_values_that_mean_the_same)
{
    start(&world, "models: [{name: own, extends: ctouch}]\n"
                  "chains: [{port: /1, model: own, displays: [1], warm_up: 1s}]");
    command(&world, "main/001/set",
            "{\"power\":\"ON\",\"source\":\"AV\",\"volume\":50,\"mute\":true}");
    run(&world, SECONDS(10));
    const struct sicp_property *source =
        sicp_model_find(device_model(find(&world, "main/001")), "source", NULL);
    char file[512];
    text_format(file, sizeof file,
                "models: [{name: own, extends: ctouch, properties: {volume: {max: 40},\n"
                "          source: {options: {Tape: \"%s\"}}}}]\n"
                "chains: [{port: /1, model: own, displays: [1]}]",
                source->options.items[sicp_options_find(&source->options, "AV")].code);
    reload(&world, file);
    assert_state(&world, "main/001", "\"power\":\"ON\",\"source\":\"Tape\"");
    assert_state(&world, "main/001", "\"volume\":null,\"mute\":\"ON\"");
    stop(&world);
}

TEST(a_display_that_a_scan_found_beside_the_list_stays)
{
    start(&world, "chains: [{port: /0, displays: [1-2]}]");
    command(&world, "main/scan", "");
    run(&world, SECONDS(60));
    reload(&world, "chains: [{port: /0, displays: [1]}]");
    assert_true(device_is_online(find(&world, "main/003")));
    assert_true(device_is_gone(find(&world, "main/002")));
    stop(&world);
}

TEST(a_scan_goes_on_under_a_new_list_but_brings_back_none_that_it_removed)
{
    for (usec_t after = STEP; after < MILLISECONDS(400); after += 9 * STEP) {
        bool was_found[4];
        start(&world, "chains: [{port: /0}]");
        run(&world, after);
        for (int id = 1; id <= 3; id++) {
            was_found[id] = chain_view(world.site->chains[0].engine, id).model;
        }
        reload(&world, "chains: [{port: /0, displays: [9]}]");
        assert_true(world.site->chains[0].scan_progress < 100);
        run(&world, SECONDS(25));
        for (int id = 1; id <= 3; id++) {
            assert_int_equal(!chain_view(world.site->chains[0].engine, id).model, was_found[id]);
        }
        assert_int_equal(world.site->chains[0].scan_progress, 100);
        assert_int_equal(rig_count(&world.sent, "100PWS"), 1);
        stop(&world);
    }
}

TEST(a_new_list_ends_the_background_scan)
{
    start(&world, "chains: [{port: /0}]");
    run(&world, SECONDS(25));
    reload(&world, "chains: [{port: /0, displays: [1]}]");
    world.sent.length = 0;
    run(&world, SECONDS(60));
    assert_int_equal(rig_count(&world.sent, " 001") + 1, rig_count(&world.sent, " "));
    stop(&world);
}

TEST(a_second_brokers_retained_state_does_not_replace_the_firsts)
{
    start(&world, "chains: [{port: /1, model: ctouch, displays: [1]}]");
    static const char *const retained[] = {"{\"volume\":5}", "{\"volume\":99,\"mute\":\"ON\"}"};
    for (size_t i = 0; i < COUNT_OF(retained); i++) {
        cJSON *state = cJSON_Parse(retained[i]);
        restore_state(restore_device(world.site, "main/001"), NULL, state, 0);
        cJSON_Delete(state);
    }
    assert_state(&world, "main/001", "\"volume\":5,\"mute\":\"ON\"");
    stop(&world);
}

TEST(a_broker_that_comes_late_does_not_restore_stale_values)
{
    start(&world, "chains: [{port: /1, model: ctouch, displays: [1], warm_up: 1s}]");
    command(&world, "main/001/set/power", "ON");
    run(&world, SECONDS(10));
    sim_chain_find(world.sims[1], 1)->faults.delay = SECONDS(3600);
    size_t unanswered = command(&world, "main/001/set/volume", "20");
    run(&world, SECONDS(60));
    assert_int_equal(world.outcomes[unanswered], CHAIN_TIMEOUT);

    cJSON *state = cJSON_Parse("{\"power\":\"OFF\",\"volume\":99,\"mute\":\"ON\"}");
    restore_state(restore_device(world.site, "main/001"), NULL, state, 0);
    cJSON_Delete(state);
    assert_state(&world, "main/001", "\"power\":null");
    assert_state(&world, "main/001", "\"volume\":null,\"mute\":\"ON\"");
    stop(&world);
}

/* ---- Random reloads ---- */

static struct sim_chain *generator;

#define PICK(...)                                                                                  \
    pick((const char *const[]){__VA_ARGS__}, COUNT_OF(((const char *const[]){__VA_ARGS__})))

static const char *pick(const char *const *choices, size_t count)
{
    return choices[sim_chain_random(generator, (unsigned)count)];
}

/* Display 1 is always there, for the groups. A model is at times the wrong one. */
static void append_random_chain(struct text *file, const char *name, int port)
{
    text_append(file, "- {name: %s, port: /%d, warm_up: 2s, %s%s%s", name, port,
                PICK("", "title: T, "), PICK("", "allow_factory_reset: true, "),
                PICK("", "frame_gap: 5ms, ", "reply_timeout: 100ms, "));
    if (sim_chain_random(generator, 4)) {
        text_append(file, "displays: [{id: 1, %s%s}, ",
                    port ? PICK("", "model: ctouch, ")
                         : PICK("", "model: own, ", "model: own, source_names: {DP1: PC}, "),
                    PICK("", "name: N", "area: A"));
        text_append(file, "%s%s]", PICK("", "2, ", "{id: 2, model: own}, ", "{id: 2, model: pa}, "),
                    port ? "" : PICK("", "3", "{id: 3, model: sirius}"));
    }
    text_append(file, "}\n");
}

static void random_file(struct text *file)
{
    const char *second = PICK("b", "c", NULL);
    file->length = 0;
    text_append(file, "models: [{name: own, extends: dk-ts, %s}%s]\nchains:\n",
                PICK("", "without: [mute]", "maker: M", "properties: {volume: {max: 60}}"),
                PICK("", "", ", {name: pa-g, extends: pa-g, without: [backlight]}"));
    bool a_is_first = sim_chain_random(generator, 2);
    for (int turn = 0; turn < 2; turn++) {
        if (turn != a_is_first) {
            append_random_chain(file, "a", 0);
        } else if (second) {
            append_random_chain(file, second, 1);
        }
    }
    if (sim_chain_random(generator, 4)) {
        text_append(file, "groups: [{name: %s, %sdisplays: [a/1, %s%s]}]", PICK("g", "h"),
                    PICK("", "title: G, ", "stagger: 1s, "), second ? second : "",
                    second ? "/1" : "");
    }
}

/* A front end reads a device's info again only when its revision has grown. */
static void reload_and_check_revisions(const char *file)
{
    struct {
        unsigned revision;
        char *info;
    } before[32] = {0};
    assert_true(world.site->device_count <= COUNT_OF(before));
    FOR_EACH_DEVICE (device, world.site) {
        before[device->index].revision = device->info_revision;
        before[device->index].info = shown(device, TOPIC_INFO);
    }
    reload(&world, file);
    for (const struct device *device = world.site->devices; device; device = device->next) {
        char *info = shown(device, TOPIC_INFO);
        if (before[device->index].info && before[device->index].revision == device->info_revision) {
            assert_string_equal(info, before[device->index].info);
        }
        free(before[device->index].info);
        free(info);
    }
}

static void send_any_command(void)
{
    char topic[64];
    const char *target = PICK("a/001", "a/002", "a/003", "b/001", "c/002", "group/g", "group/h");
    const char *verb = PICK("set", "set", "set", "get", "forget");
    text_format(topic, sizeof topic, "%s/%s", target, verb);
    command(&world, sim_chain_random(generator, 12) ? topic : "a/000/set",
            PICK("{\"volume\":7,\"mute\":true}", "{\"power\":\"ON\"}", "{\"key\":\"menu\"}",
                 "{\"power\":\"ON\",\"source\":\"DP1\"}", "{\"identify\":true}"));
}

/* Leaves out write-only values, and the clock, which the two sites read at different times. */
static void assert_same_device(const struct device *fresh, const struct device *reloaded)
{
    const struct sicp_model *model = device_model(fresh);
    for (enum topic_leaf leaf = 0; leaf < TOPIC_LEAF_COUNT; leaf++) {
        char *texts[2];
        for (int i = 0; i < 2; i++) {
            cJSON *payload = topic_payload(i ? reloaded : fresh, leaf);
            for (size_t j = 0; model && leaf == TOPIC_STATE && j < model->property_count; j++) {
                if (!model->properties[j].read || model->properties[j].type == SICP_CLOCK) {
                    cJSON_DeleteItemFromObject(payload, model->properties[j].name);
                }
            }
            if (model && !sicp_model_reads_power(model)) {
                cJSON_DeleteItemFromObject(payload, "phase");
            }
            texts[i] = json_finish(payload ? payload : cJSON_CreateNull());
        }
        assert_string_equal(texts[0], texts[1]);
        free(texts[0]);
        free(texts[1]);
    }
}

static void assert_as_if_fresh(const char *file)
{
    struct world fresh;
    start(&fresh, file);
    fresh.now = world.now;
    for (size_t i = 0; i < COUNT_OF(simulated_displays); i++) {
        *fresh.sims[i] = *world.sims[i];
    }
    run(&fresh, SECONDS(60));
    FOR_EACH_DEVICE (device, fresh.site) {
        assert_same_device(device, find(&world, device->path));
    }
    FOR_EACH_DEVICE (device, world.site) {
        assert_true(topic_find_device(fresh.site, device->path) || !device_is_online(device));
    }
    stop(&fresh);
}

TEST(after_any_reloads_under_commands_all_is_as_after_a_fresh_start)
{
    const char *asked = getenv("RELOAD_SEEDS");
    for (long seed = 1; seed <= (asked ? strtol(asked, NULL, 10) : 20); seed++) {
        struct text file = {0};
        generator = sim_chain_new(9600, (uint64_t)seed);
        random_file(&file);
        start(&world, file.data);
        for (int i = 0; i < 15; i++) {
            send_any_command();
            send_any_command();
            run(&world, STEP << sim_chain_random(generator, 12));
            random_file(&file);
            reload_and_check_revisions(file.data);
        }
        run(&world, SECONDS(90));
        for (size_t i = 0; i < world.commands; i++) {
            assert_int_equal(world.results[i], 1);
        }
        assert_as_if_fresh(file.data);
        stop(&world);
        free(file.data);
        free(generator);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reloading_the_same_file_changes_not_one_frame),
        cmocka_unit_test(new_timing_counts_at_once),
        cmocka_unit_test(a_new_warm_up_counts_from_the_next_start),
        cmocka_unit_test(clocks_are_left_alone_once_sync_clock_is_off),
        cmocka_unit_test(an_edited_model_keeps_the_values_that_mean_the_same),
        cmocka_unit_test(a_display_that_a_scan_found_beside_the_list_stays),
        cmocka_unit_test(a_scan_goes_on_under_a_new_list_but_brings_back_none_that_it_removed),
        cmocka_unit_test(a_new_list_ends_the_background_scan),
        cmocka_unit_test(a_second_brokers_retained_state_does_not_replace_the_firsts),
        cmocka_unit_test(a_broker_that_comes_late_does_not_restore_stale_values),
        cmocka_unit_test(after_any_reloads_under_commands_all_is_as_after_a_fresh_start),
    };
    log_set_level(LOG_ERROR);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
