#include "power_monitor.h"

static bool is_other(const struct exchange_record *record)
{
    return !record_is_of_power(record) && !record_looks_like_write(record);
}

static void choose_others(struct power_monitor *monitor, const struct readout *readout)
{
    const struct exchange_records *reads = &readout->reads;
    for (size_t i = 0; i < reads->count; i++) {
        if (is_other(&reads->items[i]) && reads->items[i].answer.kind == ANSWER_GIVEN) {
            monitor->items[monitor->count++] = reads->items[i];
            return;
        }
    }
    /* No read got a value. If the display is not on, the first two may get one when it is. */
    size_t limit = monitor->count + (readout_power(readout) == SICP_ON ? 0 : 2);
    for (size_t i = 0; i < reads->count && monitor->count < limit; i++) {
        if (is_other(&reads->items[i])) {
            monitor->items[monitor->count++] = reads->items[i];
        }
    }
}

void power_monitor_start(struct power_monitor *monitor, struct exchanger *exchanger,
                         const struct readout *readout)
{
    monitor->count = 0;
    if (record_is_of_power(&readout->reads.items[0])) {
        monitor->items[monitor->count++] = readout->reads.items[0];
    }
    choose_others(monitor, readout);
    for (size_t i = 0; i < monitor->count; i++) {
        power_monitor_check(monitor, exchanger, i);
    }
}

bool power_monitor_check(struct power_monitor *monitor, struct exchanger *exchanger,
                         size_t position)
{
    struct exchange_record *record = &monitor->items[position];
    struct exchange_record fresh = *record;
    /* New silence may be a lost frame, and is tried again. Old silence needs no proof. */
    if (answer_is_reply(&record->answer)) {
        exchange_until_reply(exchanger, &fresh, WAIT_USUAL);
    } else {
        fresh.answer = exchange_once(exchanger, &fresh.request, exchanger->pause, WAIT_USUAL);
    }
    if (fresh.answer.kind == ANSWER_UNASKED) {
        return false;
    }
    bool changed = record_shows_change(record, &fresh.answer);
    *record = fresh;
    return changed;
}

int power_monitor_power(const struct power_monitor *monitor)
{
    return record_power(&monitor->items[0]);
}

bool power_monitor_has_others(const struct power_monitor *monitor)
{
    return monitor->count && is_other(&monitor->items[monitor->count - 1]);
}

bool power_monitor_gets_values(const struct power_monitor *monitor)
{
    for (size_t i = 0; i < monitor->count; i++) {
        if (is_other(&monitor->items[i]) && monitor->items[i].answer.kind == ANSWER_GIVEN) {
            return true;
        }
    }
    return false;
}

bool power_monitor_gets_replies(const struct power_monitor *monitor)
{
    for (size_t i = 0; i < monitor->count; i++) {
        if (answer_is_reply(&monitor->items[i].answer)) {
            return true;
        }
    }
    return false;
}
