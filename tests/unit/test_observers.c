/* Several front ends on one site, in simulated time. */
#include "rig.h"

#include "site/command.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/raw.h"
#include "site/restore.h"

static struct {
    struct config *config;
    struct site *site;
    struct sim_chain *sim;
    usec_t now;
    int wakes;
} world;

struct front_end {
    struct observer *observer;
    bool told;         /* since it last looked */
    char seen[8192];   /* "path=volume " for each device that it took */
    char results[256]; /* "tag path outcome;" for each */
    struct text events;
};

static void look(struct front_end *end)
{
    end->told = false;
    for (const struct device *device = observer_next(end->observer); device;
         device = observer_next(end->observer)) {
        cJSON *state = device_model(device) ? payload_state(device, false) : NULL;
        const cJSON *volume = cJSON_GetObjectItem(state, "volume");
        size_t used = strlen(end->seen);
        text_format(end->seen + used, sizeof end->seen - used, "%s%s=%d ",
                    device->forgotten ? "-" : "", device->path, volume ? volume->valueint : -1);
        cJSON_Delete(state);
    }
}

static void on_changed(void *context)
{
    ((struct front_end *)context)->told = true;
}

static void on_result(void *context, const struct observer_result *result)
{
    struct front_end *end = context;
    size_t used = strlen(end->results);
    text_format(end->results + used, sizeof end->results - used, "%d %s %s;", (int)result->tag,
                result->path, chain_outcome_name(result->outcome));
}

static void on_event(void *context, const struct site_event *event)
{
    struct text *events = &((struct front_end *)context)->events;
    text_append(events, "%s ", event->path);
    if (event->kind == SITE_CHANGE) {
        text_append(events, "%s is %s;", event->change->what, event->change->to->valuestring);
    } else if (event->kind == SITE_NOTICE) {
        text_append(events, "%s;", event->notice->kind == NOTICE_OFFLINE ? "offline" : "notice");
    } else if (event->kind == SITE_PROBLEM_BEGAN || event->kind == SITE_PROBLEM_ENDED) {
        text_append(events, "%c%s;", event->kind == SITE_PROBLEM_BEGAN ? '+' : '-',
                    problem_kind_name(event->problem->kind));
    } else if (event->kind == SITE_PORT_FAULT) {
        text_append(events, "%s;", fault_code_name(event->fault->code));
    } else if (event->kind == SITE_PORT_OPENED || event->kind == SITE_PORT_REOPENED) {
        text_append(events, "%s %s;", event->kind == SITE_PORT_OPENED ? "opened" : "reopened",
                    event->port);
    } else if (event->kind == SITE_COMMAND_FAILED) {
        text_append(events, "%s;", chain_outcome_name(event->command.outcome));
    } else {
        text_append(events, "%s;", event->kind == SITE_FORGOTTEN ? "forgotten" : "removed");
    }
}

static void on_wake(void *context)
{
    (void)context;
    world.wakes++;
}

static struct front_end quick;
static struct front_end slow;

static void join(struct front_end *end)
{
    *end = (struct front_end){
        .observer = observer_new(
            world.site, "test",
            (struct observer_listener){
                .context = end, .changed = on_changed, .result = on_result, .event = on_event})};
}

static void leave(struct front_end *end)
{
    observer_free(end->observer);
    end->observer = NULL;
    free(end->events.data);
}

/* Only the quick one looks meanwhile. */
static void run(usec_t duration)
{
    struct chain *chain = world.site->chains[0].engine;
    uint8_t bytes[256];
    for (usec_t end = world.now + duration; world.now < end; world.now += MILLISECONDS(1)) {
        size_t count = sim_chain_pop(world.sim, world.now, bytes, sizeof bytes);
        if (count) {
            chain_receive(chain, bytes, count, world.now);
        }
        if (chain_advance(chain, world.now, bytes)) {
            sim_chain_receive(world.sim, bytes, SICP_FRAME_SIZE, world.now);
        }
        if (quick.told) {
            look(&quick);
        }
    }
}

static void command(const struct front_end *end, uint64_t tag, const char *topic,
                    const char *payload)
{
    command_execute(end->observer, &(struct command_message){.topic = topic,
                                                             .payload = payload,
                                                             .length = strlen(payload),
                                                             .tag = tag,
                                                             .now = world.now});
}

/* Both front ends have seen displays 1 and 2. The group's other member, 3, is not on the cable. */
static int set_up(void **unused __attribute__((unused)))
{
    static const char text[] =
        "mqtt: {url: localhost}\n"
        "chains: [{name: a, port: /a, displays: [{id: 1-2, model: dk-ts}, 3]}]\n"
        "groups: [{name: g, displays: [2-3]}]\n";
    struct error error;
    world.config = config_parse("test", text, strlen(text), CONFIG_WHOLE, &error);
    assert_non_null(world.config);
    world.now = SECONDS(1000);
    world.sim = sim_chain_new(9600, 1);
    assert_true(sim_chain_add(world.sim, "1-2=dk-ts", &world.config->library, &error));
    world.site = site_new(world.config, world.now);
    join(&quick);
    join(&slow);
    chain_port_opened(world.site->chains[0].engine, world.now);
    site_port_changed(&world.site->chains[0], NULL, world.now);
    run(SECONDS(30));
    look(&slow);
    quick.seen[0] = slow.seen[0] = '\0';
    return 0;
}

static int tear_down(void **unused __attribute__((unused)))
{
    leave(&quick);
    if (slow.observer) {
        leave(&slow);
    }
    site_free(world.site);
    free(world.sim);
    config_free(world.config);
    return 0;
}

TEST(a_slow_front_end_holds_nobody_up_and_sees_only_the_newest_state)
{
    static const char *const volumes[] = {"11", "12", "13"};
    for (size_t i = 0; i < COUNT_OF(volumes); i++) {
        command(&quick, i, "a/1/set/volume", volumes[i]);
        run(SECONDS(1));
    }
    assert_string_equal(quick.seen, "a/001=11 a/001=12 a/001=13 ");
    assert_true(slow.told);
    look(&slow);
    assert_string_equal(slow.seen, "a/001=13 ");
    assert_null(observer_next(slow.observer));
}

TEST(a_busy_device_does_not_starve_the_rest_of_a_slow_front_end)
{
    struct site_chain *chain = &world.site->chains[0];
    bool taken[8] = {false};
    for (size_t i = 0; i < world.site->device_count; i++) {
        site_port_changed(chain, NULL, world.now);
        size_t index = observer_next(slow.observer)->index;
        assert_false(taken[index]);
        taken[index] = true;
    }
}

TEST(each_gets_the_results_of_its_own_commands)
{
    command(&quick, 1, "a/1/set/volume", "20");
    command(&slow, 2, "a/1/set/volume", "21");
    command(&slow, 3, "a/9/get", "");
    command(&quick, 4, "a/2/set/mute", "ON");
    run(SECONDS(1));
    assert_string_equal(quick.results, "1 a/001 superseded;4 a/002 ok;");
    assert_string_equal(slow.results, "3 a/009 invalid;2 a/001 ok;");
}

TEST(one_may_leave_while_its_commands_are_under_way)
{
    command(&slow, 1, "a/1/set/volume", "37");
    command(&slow, 2, "a/3/set/power", "ON");
    leave(&slow);
    join(&slow); /* perhaps at the same address */
    run(SECONDS(10));
    assert_contains(quick.seen, "a/001=37 ");
    assert_string_equal(quick.results, "");
    assert_string_equal(slow.results, "");

    command(&slow, 3, "a/1/set/volume", "31"); /* this one is still waiting when the site ends */
    leave(&slow);
}

TEST(each_learns_once_and_in_its_own_time_that_a_device_is_forgotten)
{
    assert_non_null(restore_device(world.site, "old/001"));
    command(&quick, 1, "old/001/forget", "");
    run(SECONDS(1));
    command(&quick, 2, "old/001/forget", "");
    assert_string_equal(quick.results, "1 old/001 ok;2 old/001 invalid;");
    assert_string_equal(quick.seen, "-old/001=-1 ");
    look(&slow);
    assert_string_equal(slow.seen, "-old/001=-1 ");

    leave(&slow);
    join(&slow);
    look(&slow);
    assert_contains(slow.seen, "a/001=");
    assert_null(strstr(slow.seen, "old"));
}

TEST(a_group_is_rebuilt_when_a_member_changes_though_nobody_looks)
{
    const struct device *device = world.site->groups[0];
    unsigned revision = device->info_revision;
    assert_non_null(sicp_model_find(&device->group->model, "temperature", NULL));
    chain_restore_model(world.site->chains[0].engine, 3,
                        sicp_library_find(&world.config->library, "ctouch", NULL));
    assert_int_equal(device->info_revision, revision + 1);
    assert_null(sicp_model_find(&device->group->model, "temperature", NULL));
}

TEST(every_observer_hears_what_happens_as_typed_events)
{
    struct site_chain *chain = &world.site->chains[0];
    assert_contains(slow.events.data, "a opened /a;");
    leave(&slow);
    join(&slow);
    sim_chain_find(world.sim, 2)->unplugged = true;
    run(SECONDS(30));
    command(&quick, 1, "a/1/set/volume", "101");
    restore_device(world.site, "old/001");
    command(&quick, 2, "old/001/forget", "");
    site_port_changed(chain, &(struct error){.code = FAULT_PORT_LOST}, world.now);
    site_port_changed(chain, &(struct error){.code = FAULT_PORT_MISSING}, world.now);
    site_port_changed(chain, NULL, world.now);
    site_port_replaced(chain);
    site_port_changed(chain, NULL, world.now);
    assert_string_equal(slow.events.data,
                        "a/002 +no_answer;a/002 problem is no_answer;a/002 offline;a/001 invalid;"
                        "old/001 forgotten;a +port_down;a problem is port_down;a port_missing;"
                        "a reopened /a;a -port_down;a problem is none;a opened /a;");
}

TEST(the_site_asks_for_its_lines_to_be_woken_whoever_sends)
{
    struct sicp_frame frame = sicp_frame_make(1, "PWS", SICP_READ, "0000");
    struct observer *silent = observer_new(world.site, "test", (struct observer_listener){0});
    world.wakes = 0;
    site_set_host(world.site, (struct site_host){.wake_lines = on_wake});
    command(&quick, 1, "a/1/set/volume", "5");
    assert_int_equal(world.wakes, 1);
    site_send_raw(silent, &world.site->chains[0], &frame);
    assert_int_equal(world.wakes, 2);
    site_set_id(silent, &world.site->chains[0], 0);
    assert_int_equal(world.wakes, 3);
    run(SECONDS(5));
    assert_int_equal(world.wakes, 3); /* never from within a chain's listener */
    observer_free(silent);
}

TEST(the_site_counts_on_from_the_date_and_time_that_it_was_handed)
{
    /* 2026-12-24 18:14:59.5 in UTC is half a second before midnight in Kathmandu. */
    struct date_time handed = {SECONDS(1798136099) + MILLISECONDS(500), 5 * 3600 + 45 * 60};
    site_set_date_time(world.site, handed, world.now);
    assert_int_equal(date_time_of_day(site_date_time(world.site, world.now)), 86399);
    struct date_time later = site_date_time(world.site, world.now + MILLISECONDS(500));
    assert_int_equal(later.since_epoch, SECONDS(1798136100));
    assert_int_equal(date_time_of_day(later), 0);
    /* A clock that is not set yet, west of Greenwich. */
    assert_int_equal(date_time_of_day((struct date_time){0, -5 * 3600}), 19 * 3600);
}

#define IN_A_WORLD(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_A_WORLD(a_slow_front_end_holds_nobody_up_and_sees_only_the_newest_state),
        IN_A_WORLD(a_busy_device_does_not_starve_the_rest_of_a_slow_front_end),
        IN_A_WORLD(each_gets_the_results_of_its_own_commands),
        IN_A_WORLD(one_may_leave_while_its_commands_are_under_way),
        IN_A_WORLD(each_learns_once_and_in_its_own_time_that_a_device_is_forgotten),
        IN_A_WORLD(a_group_is_rebuilt_when_a_member_changes_though_nobody_looks),
        IN_A_WORLD(every_observer_hears_what_happens_as_typed_events),
        IN_A_WORLD(the_site_asks_for_its_lines_to_be_woken_whoever_sends),
        IN_A_WORLD(the_site_counts_on_from_the_date_and_time_that_it_was_handed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
