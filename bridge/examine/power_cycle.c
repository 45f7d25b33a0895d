#include "power_cycle.h"

static void decide_start(struct power_cycle *cycle, const struct exchanger *exchanger,
                         const struct power_monitor *monitor)
{
    cycle->start = power_monitor_power(monitor);
    if (cycle->start != SICP_UNKNOWN) {
        return;
    }
    cycle->is_assumed = !exchanger->options->is_off;
    cycle->start = cycle->is_assumed && power_monitor_gets_values(monitor) ? SICP_ON : SICP_OFF;
    if (cycle->is_assumed && cycle->start == SICP_ON) {
        exchange_progress(exchanger, "it does not say whether it is on, so it will be left on",
                          "%s", "");
    }
}

static const struct power_change *change_to(struct power_cycle *cycle, struct exchanger *exchanger,
                                            struct power_monitor *monitor, int target,
                                            enum change_direction direction)
{
    struct power_change *change = &cycle->changes[cycle->change_count++];
    power_change_run(change, exchanger, monitor, target, direction);
    return change;
}

static const struct power_change *
change_back(struct power_cycle *cycle, struct exchanger *exchanger, struct power_monitor *monitor)
{
    bool early = cycle->changes[0].proof == PROOF_NONE;
    return change_to(cycle, exchanger, monitor, cycle->start,
                     early ? CHANGE_BACK_EARLY : CHANGE_BACK);
}

static void read_in_standby(struct power_cycle *cycle, struct exchanger *exchanger,
                            const struct power_monitor *monitor, const struct readout *readout)
{
    read_all_again(exchanger, readout, "trying every read in standby",
                   !power_monitor_gets_replies(monitor), &cycle->standby);
}

static void off_and_on(struct power_cycle *cycle, struct exchanger *exchanger,
                       struct power_monitor *monitor, const struct readout *readout)
{
    if (change_to(cycle, exchanger, monitor, SICP_OFF, CHANGE_AWAY)->proof != PROOF_NONE) {
        read_in_standby(cycle, exchanger, monitor, readout);
    }
    if (cycle->changes[0].writes && change_back(cycle, exchanger, monitor)->proof != PROOF_NONE) {
        read_all_again(exchanger, readout, "checking that it kept its settings", false,
                       &cycle->afterwards);
    }
}

static void on_and_off(struct power_cycle *cycle, struct exchanger *exchanger,
                       struct power_monitor *monitor, struct readout *readout)
{
    const struct power_change *away = change_to(
        cycle, exchanger, monitor, SICP_ON, cycle->is_assumed ? CHANGE_AWAY_UNSURE : CHANGE_AWAY);
    if (!away->writes || (cycle->is_assumed && !away->changed)) {
        return; /* The display may have been on all along, with a bad cable or other commands. */
    }
    if (away->proof != PROOF_NONE && !exchange_is_stopping(exchanger)) {
        read_all(exchanger, readout);
    }
    if (away->proof != PROOF_NONE && !exchange_is_stopping(exchanger)) {
        power_monitor_start(monitor, exchanger, readout);
    }
    if (change_back(cycle, exchanger, monitor)->proof != PROOF_NONE) {
        read_in_standby(cycle, exchanger, monitor, readout);
    }
}

void power_cycle_run(struct power_cycle *cycle, struct exchanger *exchanger,
                     struct readout *readout)
{
    struct power_monitor monitor = {0};
    power_monitor_start(&monitor, exchanger, readout);
    decide_start(cycle, exchanger, &monitor);
    if (exchange_is_stopping(exchanger)) {
        return;
    }
    if (cycle->start == SICP_ON) {
        off_and_on(cycle, exchanger, &monitor, readout);
    } else {
        on_and_off(cycle, exchanger, &monitor, readout);
    }
}

bool power_cycle_is_restored(const struct power_cycle *cycle)
{
    return !cycle->changes[0].writes ||
           (cycle->change_count == 2 && cycle->changes[1].proof != PROOF_NONE);
}
