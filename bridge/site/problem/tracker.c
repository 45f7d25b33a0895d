/*
 * A record goes from NONE through SUSPECTED to ACTIVE, which is the problem's beginning, and back
 * to NONE, which is its end. A graver problem that leaves nothing to check, such as a port that is
 * down, makes it HIDDEN. It is then ACTIVE again, or ends, as soon as its cause can be checked.
 */
#include "tracker.h"

#include "devices/device_list.h"
#include "devices/observers.h"
#include "devices/wall.h"
#include "rules.h"
#include "site/device.h"

#include <stdlib.h>

/* A problem that has come back twice, each time within the period, ends only after as long without
 * its cause. So a loose cable is one problem, and a single fault still ends at once. */
#define FLAP_PERIOD SECONDS(60)
#define FLAP_RECURRENCES 2

#define RECHECK_SUSPECTED_PLACE SECONDS(3)
#define RECHECK_WRONG_PLACE SECONDS(15)

static struct problem_record **records_of(struct site *site, struct device *device)
{
    return device ? &device->problems : &site->problems;
}

/* ---- Changing a record ---- */

/* The displays of a chain show its port_down, so they change with it. */
static void mark_changed(struct site *site, struct device *device)
{
    site->problems_revision++;
    observers_notify_changed(site);
    if (device && device->kind == DEVICE_CHAIN && device->chain) {
        site_mark_chain_changed(device->chain);
    } else if (device) {
        device_mark_changed(device);
    }
}

static void set_stage(struct site *site, struct device *device, struct problem_record *record,
                      enum problem_stage stage)
{
    bool had_begun = problem_has_begun(record);
    bool was_active = record->stage == STAGE_ACTIVE;
    record->stage = stage;
    if (was_active != (stage == STAGE_ACTIVE)) {
        mark_changed(site, device);
    }
    if (had_begun != problem_has_begun(record)) {
        observers_notify_event(
            site, &(struct site_event){.kind = had_begun ? SITE_PROBLEM_ENDED : SITE_PROBLEM_BEGAN,
                                       .path = problem_path(&record->problem),
                                       .problem = &record->problem});
    }
}

static void describe(struct site *site, struct problem_record *record, const struct cause *cause)
{
    struct problem *problem = &record->problem;
    if (text_equals(problem->text, cause->description.text) && problem->wall == cause->wall) {
        return;
    }
    free(problem->text);
    problem->text = memory_copy_string(cause->description.text);
    problem->wall = cause->wall;
    if (record->stage == STAGE_ACTIVE) {
        mark_changed(site, NULL);
    }
}

/* Notes that the cause is there, and returns its record, which is then at least SUSPECTED. */
static struct problem_record *suspect(struct site *site, struct device *device,
                                      enum problem_kind kind, const struct cause *cause, usec_t now)
{
    struct problem_record **records = records_of(site, device);
    *records = *records ? *records : memory_new(PROBLEM_NONE * sizeof **records);
    struct problem_record *record = &(*records)[kind];
    if (record->stage == STAGE_NONE ||
        (record->stage == STAGE_SUSPECTED && record->variant != cause->variant)) {
        record->stage = STAGE_SUSPECTED;
        record->first_seen_at = now;
        record->variant = cause->variant;
        record->problem.kind = kind;
        record->problem.device = device;
        record->problem.since = site_date_time(site, now);
        record->problem.is_restored = false;
    }
    record->last_seen_at = now;
    describe(site, record, cause);
    return record;
}

static void on_present(struct site *site, struct device *device, enum problem_kind kind,
                       const struct cause *cause, usec_t now)
{
    struct problem_record *record = suspect(site, device, kind, cause, now);
    if (record->stage == STAGE_SUSPECTED) {
        if (cause->delay && cause->seen_at - record->first_seen_at < cause->delay) {
            return;
        }
        bool recurs = record->ended_at && now - record->ended_at < FLAP_PERIOD;
        record->recurrences = recurs ? record->recurrences + 1 : 0;
    }
    set_stage(site, device, record, STAGE_ACTIVE);
}

static void on_absent(struct site *site, struct device *device, struct problem_record *record,
                      usec_t now)
{
    bool is_off =
        device && device->kind == DEVICE_DISPLAY && device_phase(device) == DISPLAY_PHASE_OFF;
    bool ends_at_once =
        (device && device_is_gone(device)) || (is_off && record->problem.kind != PROBLEM_NO_ANSWER);
    bool is_flapping = record->stage == STAGE_ACTIVE && record->recurrences >= FLAP_RECURRENCES;
    if (is_flapping && !ends_at_once && now - record->last_seen_at < FLAP_PERIOD) {
        return;
    }
    if (problem_has_begun(record)) {
        record->ended_at = is_flapping ? 0 : now;
    }
    set_stage(site, device, record, STAGE_NONE);
}

/* ---- Judging ---- */

static bool applies(const struct problem_rule *rule, const struct device *device)
{
    static const enum problem_scope scopes[] = {[DEVICE_CHAIN] = SCOPE_CHAIN,
                                                [DEVICE_DISPLAY] = SCOPE_DISPLAY,
                                                [DEVICE_GROUP] = SCOPE_WALL};
    return rule->scope == (device ? scopes[device->kind] : SCOPE_BRIDGE);
}

static enum cause_state judge(const struct problem_rule *rule,
                              const struct problem_subject *subject, struct cause *cause,
                              usec_t now)
{
    cause->delay = rule->delay;
    cause->seen_at = now;
    cause->variant = 0;
    cause->wall = NULL;
    cause->description.text[0] = '\0';
    bool is_gone = subject->device && device_is_gone(subject->device);
    enum cause_state state = is_gone ? CAUSE_ABSENT : rule->judge(subject, cause);
    if (state != CAUSE_ABSENT && !*cause->description.text) {
        error_set(&cause->description, "%s", rule->text);
    }
    return state;
}

static bool is_behind_dead_port(const struct device *device)
{
    return device && device->kind == DEVICE_DISPLAY && !device_is_gone(device) &&
           problem_is_active(device->chain->device->problems, PROBLEM_PORT_DOWN);
}

static struct problem_record *find_record(struct site *site, struct device *device,
                                          enum problem_kind kind)
{
    struct problem_record *records = *records_of(site, device);
    return records ? &records[kind] : NULL;
}

static void apply(struct site *site, struct device *device, const struct problem_rule *rule,
                  usec_t now)
{
    struct problem_record *record = find_record(site, device, rule->kind);
    struct cause cause;
    enum cause_state state = judge(
        rule, &(struct problem_subject){site, device, problem_has_begun(record)}, &cause, now);
    if (state == CAUSE_PRESENT) {
        on_present(site, device, rule->kind, &cause, now);
    } else if (state == CAUSE_ABSENT && record) {
        on_absent(site, device, record, now);
    }
}

static enum problem_kind *reported_of(struct site *site, struct device *device)
{
    return device ? &device->reported_problem : &site->reported_problem;
}

static enum problem_kind gravest_begun(const struct problem_record *records)
{
    enum problem_kind kind = records ? 0 : PROBLEM_NONE;
    while (kind < PROBLEM_NONE && !problem_has_begun(&records[kind])) {
        kind++;
    }
    return kind;
}

/* Only the device's own problems count, so a port that is down is one change, of its chain. */
static void report_change(struct site *site, struct device *device, usec_t now)
{
    enum problem_kind *reported = reported_of(site, device);
    enum problem_kind gravest = gravest_begun(*records_of(site, device));
    if (gravest == *reported) {
        return;
    }
    cJSON *from = cJSON_CreateString(problem_kind_name(*reported));
    cJSON *to = cJSON_CreateString(problem_kind_name(gravest));
    *reported = gravest;
    observers_report_change(
        site, &(struct change){site_date_time(site, now), device ? device->path : "bridge",
                               "problem", from, to, change_cause_name(CHANGE_FROM_OUTSIDE)});
    cJSON_Delete(from);
    cJSON_Delete(to);
}

void problems_judge(struct site *site, struct device *device, usec_t now)
{
    bool is_hidden = is_behind_dead_port(device);
    for (const struct problem_rule *rule = problem_rules; rule->judge; rule++) {
        struct problem_record *record = find_record(site, device, rule->kind);
        if (!applies(rule, device)) {
            continue;
        }
        if (!is_hidden) {
            apply(site, device, rule, now);
            is_hidden =
                rule->hides_rest && problem_is_active(*records_of(site, device), rule->kind);
        } else if (record) {
            set_stage(site, device, record, problem_has_begun(record) ? STAGE_HIDDEN : STAGE_NONE);
        }
    }
    report_change(site, device, now);
}

/* ---- Restoring ---- */

static void resume(struct site *site, struct device *device, const struct problem_rule *rule)
{
    usec_t now = site->date_time_at;
    struct cause cause;
    if (judge(rule, &(struct problem_subject){site, device, true}, &cause, now) == CAUSE_ABSENT) {
        return;
    }
    struct problem_record *record = suspect(site, device, rule->kind, &cause, now);
    record->problem.is_restored = true;
    set_stage(site, device, record, STAGE_ACTIVE);
    *reported_of(site, device) = gravest_begun(*records_of(site, device));
}

void problems_restore(struct site *site, struct device *device, enum problem_kind kind,
                      usec_t since)
{
    for (const struct problem_rule *rule = problem_rules; rule->judge; rule++) {
        if (rule->kind == kind && applies(rule, device) &&
            !problem_has_begun(find_record(site, device, kind))) {
            resume(site, device, rule);
        }
    }
    struct problem_record *record = kind == PROBLEM_NONE ? NULL : find_record(site, device, kind);
    if (problem_has_begun(record) && record->problem.is_restored && date_time_is_set(since)) {
        record->problem.since.since_epoch = since;
        mark_changed(site, NULL);
    }
}

void problems_restore_reported(struct site *site, struct device *device, enum problem_kind kind)
{
    enum problem_kind *reported = reported_of(site, device);
    *reported = kind < *reported ? kind : *reported;
}

void problems_redate(struct site *site, struct device *device, usec_t jump)
{
    struct problem_record *records = *records_of(site, device);
    for (size_t i = 0; records && i < PROBLEM_NONE; i++) {
        if (!date_time_is_set(records[i].problem.since.since_epoch)) {
            records[i].problem.since.since_epoch += jump;
            mark_changed(site, NULL);
        }
    }
}

/* ---- Other upkeep ---- */

bool problems_recheck_place(const struct device *display, usec_t now)
{
    enum problem_stage stage =
        display->problems ? display->problems[PROBLEM_WRONG_TILE].stage : STAGE_NONE;
    if (stage == STAGE_NONE || device_is_gone(display)) {
        return false;
    }
    usec_t period = stage == STAGE_SUSPECTED ? RECHECK_SUSPECTED_PLACE : RECHECK_WRONG_PLACE;
    usec_t read_at = now;
    if (!wall_place_is_current(display, &read_at) || now - read_at < period) {
        return false;
    }
    const struct sicp_model *model = device_model(display);
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (property->read && sicp_wall_is_place(property)) {
            chain_mark_stale(display->chain->engine, display->id, property, now);
        }
    }
    return true;
}

void problems_free(struct problem_record *records)
{
    for (size_t i = 0; records && i < PROBLEM_NONE; i++) {
        free(records[i].problem.text);
    }
    free(records);
}
