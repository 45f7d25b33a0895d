#include "scenario.h"

static const char *const models[] = {"pa", "poe", "pa-g", "dk-ts", "sirius", "ctouch"};

bool scenario_reads(const struct scenario *scenario, const char *property)
{
    return sicp_model_find(scenario->model, property, NULL)->read != NULL;
}

void for_each_scenario(void (*check)(const struct scenario *scenario))
{
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        char cable[32];
        text_format(cable, sizeof cable, "1=%s", models[i / 2]);
        struct scenario scenario = {rig_settled(cable), rig_model(models[i / 2]), i % 2, NULL};
        const struct sicp_options *sources =
            &sicp_model_find(scenario.model, "source", NULL)->options;
        scenario.source = sources->items[sources->count - 1].name;
        print_message("%s, by %s\n", cable, scenario.by_broadcast ? "broadcast" : "address");
        check(&scenario);
    }
}

void scenario_set_faults(const struct scenario *scenario, const char *faults)
{
    char copy[128];
    text_format(copy, sizeof copy, "%s", faults);
    for (char *rest = copy; rest && *rest;) {
        rig_sim(scenario->rig, "fault 1 %s", strsep(&rest, ","));
    }
}

void scenario_send_power(const struct scenario *scenario, const char *value,
                         struct rig_result *result)
{
    if (scenario->by_broadcast) {
        result->completions = -1; /* the frame itself completes too */
        chain_broadcast_power(scenario->rig->chain, strcmp(value, "ON") == 0, result);
    } else {
        rig_write(scenario->rig, 1, "power", value, result);
    }
}

enum chain_outcome scenario_await(const struct scenario *scenario, const struct rig_result *result,
                                  usec_t limit)
{
    rig_until(scenario->rig, result->completions == 1, limit);
    return result->outcome;
}

enum chain_outcome scenario_set_power(const struct scenario *scenario, const char *value,
                                      usec_t limit)
{
    struct rig_result result = {0};
    scenario_send_power(scenario, value, &result);
    return scenario_await(scenario, &result, limit);
}

void scenario_assert_holds(const struct scenario *scenario, const char *property, const char *value)
{
    assert_string_equal(rig_sim(scenario->rig, "get 1 %s", property), value);
    assert_string_equal(rig_value(scenario->rig, 1, property), value);
}

void scenario_leave_off(const struct scenario *scenario, const char *standby, const char *faults)
{
    scenario_set_faults(scenario, standby);
    assert_int_equal(rig_set(scenario->rig, 1, "power", "OFF"), CHAIN_OK);
    rig_run(scenario->rig, SECONDS(60));
    scenario_set_faults(scenario, faults);
    rig_forget(scenario->rig);
}

void scenario_assert_nothing_more_is_written(const struct scenario *scenario)
{
    rig_forget(scenario->rig);
    rig_run(scenario->rig, SECONDS(90));
    for (const char *frame = scenario->rig->sent.data; *frame; frame = strchr(frame, ' ') + 1) {
        assert_int_equal(frame[6], 'R');
    }
}
