#include "sim/faults.h"

#include "util/did_you_mean.h"
#include "util/parse.h"
#include "util/text.h"

#include <string.h>

#define AT(member) offsetof(struct sim_faults, member)

const struct sim_fault sim_fault_table[] = {
    {"delay", SIM_FAULT_DURATION, AT(delay), "think this long before each reply"},
    {"loss", SIM_FAULT_PERCENT, AT(loss), "lose the request or the reply of some exchanges"},
    {"noise", SIM_FAULT_PERCENT, AT(noise), "send junk or a broken frame before some replies"},
    {"echo", SIM_FAULT_SWITCH, AT(echo), "send each request back, as some converters do"},
    {"min-gap", SIM_FAULT_DURATION, AT(min_gap), "drop a request that follows a reply sooner"},
    {"silent-standby", SIM_FAULT_SWITCH, AT(silent_standby), "while off, heed only power-on"},
    {"error-standby", SIM_FAULT_SWITCH, AT(error_standby),
     "while off, refuse all but a write of power"},
    {"refusing-standby", SIM_FAULT_SWITCH, AT(refusing_standby), "while off, refuse all but power"},
    {"forgetful-standby", SIM_FAULT_SWITCH, AT(forgetful_standby),
     "while off, acknowledge settings but drop them"},
    {"stale-signal", SIM_FAULT_SWITCH, AT(stale_signal),
     "while off, report the input's signal, not power_off"},
    {"warm-up", SIM_FAULT_DURATION, AT(warm_up), "after power-on, say OFF and ERROR for this long"},
    {"silent-warm-up", SIM_FAULT_SWITCH, AT(silent_warm_up), "say nothing during that time"},
    {"error-warm-up", SIM_FAULT_SWITCH, AT(error_warm_up), "refuse a read of power too then"},
    {"refusing-warm-up", SIM_FAULT_SWITCH, AT(refusing_warm_up),
     "say ON then, but refuse settings and keys"},
    {"forgetful-warm-up", SIM_FAULT_SWITCH, AT(forgetful_warm_up),
     "say ON then, and acknowledge them but drop them"},
    {"silent-no-signal", SIM_FAULT_SWITCH, AT(silent_no_signal),
     "with no signal, heed only power, signal and source"},
    {"refusing-no-signal", SIM_FAULT_SWITCH, AT(refusing_no_signal),
     "with no signal, refuse all but those three"},
    {"cool-down", SIM_FAULT_DURATION, AT(cool_down),
     "after power-off, say ON and refuse writes this long"},
    {"ignore-first-on", SIM_FAULT_SWITCH, AT(ignore_first_on),
     "acknowledge the first ON, and stay off"},
    {"unacknowledged-power", SIM_FAULT_SWITCH, AT(unacknowledged_power),
     "switch on and off without a reply"},
    {"stale-ack", SIM_FAULT_SWITCH, AT(stale_ack),
     "obey a write, but reply with the value from before"},
    {"volume-limit", SIM_FAULT_NUMBER, AT(volume_limit),
     "go no louder, and reply with this; 0 is no limit"},
    {"silent-unknown", SIM_FAULT_SWITCH, AT(silent_unknown), "ignore unknown commands; no ERROR"},
    {"ignore-wildcard", SIM_FAULT_SWITCH, AT(ignore_wildcard), "do not obey ID 000"},
    {"reset-from-wildcard", SIM_FAULT_SWITCH, AT(reset_from_wildcard),
     "acknowledge a factory reset from ID 000"},
    {"ack-from-old-id", SIM_FAULT_SWITCH, AT(ack_from_old_id),
     "acknowledge a new Set ID from the old one"},
    {"read-as-write", SIM_FAULT_SWITCH, AT(read_as_write),
     "obey a read that would be a valid write with W"},
    {0},
};

static bool parse_value(enum sim_fault_kind kind, const char *value, void *target)
{
    if (kind == SIM_FAULT_PERCENT || kind == SIM_FAULT_NUMBER) {
        return parse_integer(value, 0, 100, target);
    }
    return kind == SIM_FAULT_SWITCH ? parse_boolean(value, target) : parse_duration(value, target);
}

bool sim_faults_set(struct sim_faults *faults, const char *name, const char *value,
                    struct error *error)
{
    static const char *const allowed[] = {
        [SIM_FAULT_SWITCH] = "on or off",
        [SIM_FAULT_PERCENT] = "a percentage from 0 to 100",
        [SIM_FAULT_NUMBER] = "a number from 0 to 100",
        [SIM_FAULT_DURATION] = "a duration such as 50ms or 15s",
    };
    struct did_you_mean nearest = {.word = name};
    for (const struct sim_fault *fault = sim_fault_table; fault->name; fault++) {
        if (strcmp(fault->name, name) == 0) {
            return parse_value(fault->kind, value, (char *)faults + fault->offset) ||
                   error_set(error, "%s takes %s, not \"%s\"", name, allowed[fault->kind],
                             text_excerpt(value).text);
        }
        did_you_mean_offer(&nearest, fault->name);
    }
    return error_set(error, "unknown fault \"%s\"; did you mean %s?", text_excerpt(name).text,
                     nearest.best);
}
