#include "trial.h"

static const char *const models[] = {"pa", "poe", "pa-g", "dk-ts", "sirius", "ctouch"};

bool trial_reads(const struct trial *trial, const char *property)
{
    return sicp_model_find(trial->model, property, NULL)->read != NULL;
}

void for_each_trial(void (*check)(const struct trial *trial))
{
    for (size_t i = 0; i < 2 * COUNT_OF(models); i++) {
        char cable[32];
        text_format(cable, sizeof cable, "1=%s", models[i / 2]);
        struct trial trial = {rig_settled(cable), rig_model(models[i / 2]), i % 2, NULL};
        const struct sicp_options *sources = &sicp_model_find(trial.model, "source", NULL)->options;
        trial.source = sources->items[sources->count - 1].name;
        print_message("%s, by %s\n", cable, trial.by_broadcast ? "broadcast" : "address");
        check(&trial);
    }
}

void trial_give(const struct trial *trial, const char *faults)
{
    char copy[128];
    text_format(copy, sizeof copy, "%s", faults);
    for (char *rest = copy; rest && *rest;) {
        rig_sim(trial->rig, "fault 1 %s", strsep(&rest, ","));
    }
}

void trial_send_power(const struct trial *trial, const char *value, struct fate *fate)
{
    if (trial->by_broadcast) {
        fate->completions = -1; /* the frame itself completes too */
        chain_broadcast_power(trial->rig->chain, strcmp(value, "ON") == 0, fate);
    } else {
        rig_write(trial->rig, 1, "power", value, fate);
    }
}

enum chain_outcome trial_await(const struct trial *trial, const struct fate *fate, usec_t limit)
{
    rig_until(trial->rig, fate->completions == 1, limit);
    return fate->outcome;
}

enum chain_outcome trial_set_power(const struct trial *trial, const char *value, usec_t limit)
{
    struct fate fate = {0};
    trial_send_power(trial, value, &fate);
    return trial_await(trial, &fate, limit);
}

void trial_assert_holds(const struct trial *trial, const char *property, const char *value)
{
    assert_string_equal(rig_sim(trial->rig, "get 1 %s", property), value);
    assert_string_equal(rig_value(trial->rig, 1, property), value);
}

void trial_put_to_bed(const struct trial *trial, const char *standby, const char *faults)
{
    trial_give(trial, standby);
    assert_int_equal(rig_set(trial->rig, 1, "power", "OFF"), CHAIN_OK);
    rig_run(trial->rig, SECONDS(60));
    trial_give(trial, faults);
    rig_forget(trial->rig);
}

void trial_assert_nothing_more_is_written(const struct trial *trial)
{
    rig_forget(trial->rig);
    rig_run(trial->rig, SECONDS(90));
    for (const char *frame = trial->rig->sent.data; *frame; frame = strchr(frame, ' ') + 1) {
        assert_int_equal(frame[6], 'R');
    }
}
