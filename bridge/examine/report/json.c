/* The report as JSON, for programs. docs/examine.md lists its keys. */
#include "findings.h"
#include "settings_advice.h"
#include "sicp/value.h"

static void add_milliseconds(cJSON *object, const char *key, usec_t time)
{
    usec_t tenths = (time + 50) / 100;
    cJSON_AddNumberToObject(object, key, (double)tenths / 10);
}

static void add_power(cJSON *object, const char *key, int power)
{
    const char *word = power == SICP_ON ? "ON" : "OFF";
    json_add_nullable(object, key, power == SICP_UNKNOWN ? NULL : word);
}

static void add_exchange(cJSON *item, const struct exchange_record *record)
{
    static const char *const kinds[] = {
        [ANSWER_UNASKED] = "not_asked", [ANSWER_SILENT] = "silent",  [ANSWER_GARBLED] = "garbled",
        [ANSWER_REFUSED] = "refused",   [ANSWER_GIVEN] = "answered",
    };
    const struct exchange_answer *answer = &record->answer;
    struct sicp_frame_text reply = answer_format(answer);
    cJSON_AddStringToObject(item, "request", sicp_frame_format(&record->request).text);
    json_add_nullable(item, "reply", answer_is_reply(answer) ? reply.text : NULL);
    cJSON_AddStringToObject(item, "result",
                            record_is_unlisted(record) ? "unlisted" : kinds[answer->kind]);
    if (answer_is_reply(answer)) {
        add_milliseconds(item, "reply_ms", answer->time);
    }
}

static void add_records(cJSON *object, const char *key, const struct exchange_records *records)
{
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (size_t i = 0; i < records->count; i++) {
        const struct exchange_record *record = &records->items[i];
        int value = record_value(record);
        cJSON *item = json_append_object(array);
        json_add_nullable(item, "property", record->property ? record->property->name : NULL);
        add_exchange(item, record);
        cJSON_AddNumberToObject(item, "tries", record->tries);
        if (!record->property || value == SICP_UNKNOWN) {
            cJSON_AddNullToObject(item, "value");
        } else if (record->property->type == SICP_NUMBER) {
            cJSON_AddNumberToObject(item, "value", value);
        } else {
            cJSON_AddStringToObject(item, "value",
                                    sicp_value_format(record->property, value, NULL).text);
        }
    }
}

static void add_line(cJSON *report, const struct examination *examination)
{
    const struct traffic *traffic = &examination->traffic;
    cJSON *line = cJSON_AddObjectToObject(report, "line");
    cJSON_AddStringToObject(line, "kind", examination->options.over_tcp ? "tcp" : "serial");
    cJSON_AddNumberToObject(line, "baud", examination->options.baud);
    cJSON_AddNumberToObject(line, "requests", traffic->requests);
    cJSON_AddNumberToObject(line, "replies", traffic->replies);
    cJSON_AddNumberToObject(line, "strays", traffic->strays);
    cJSON_AddNumberToObject(line, "echoes", traffic->echoes);
    cJSON_AddNumberToObject(line, "noise_bytes", (double)traffic->noise);
    if (!traffic->replies) {
        cJSON_AddNullToObject(report, "reply_ms");
        return;
    }
    cJSON *times = cJSON_AddObjectToObject(report, "reply_ms");
    add_milliseconds(times, "min", traffic->times[0]);
    add_milliseconds(times, "median", traffic->times[traffic->time_count / 2]);
    add_milliseconds(times, "max", traffic->slowest);
}

static void add_pauses(cJSON *report, const struct gap_search *gaps)
{
    if (gaps->measured) {
        add_milliseconds(report, "least_pause_ms", gaps->samples[gaps->least].pause);
    } else {
        cJSON_AddNullToObject(report, "least_pause_ms");
    }
    cJSON *array = cJSON_AddArrayToObject(report, "pauses");
    for (size_t i = 0; i < gaps->count; i++) {
        cJSON *item = json_append_object(array);
        add_milliseconds(item, "pause_ms", gaps->samples[i].pause);
        cJSON_AddNumberToObject(item, "tries", gaps->samples[i].tries);
        cJSON_AddNumberToObject(item, "lost", gaps->samples[i].lost);
    }
}

static void add_change(cJSON *cycle, const struct power_change *change)
{
    static const char *const proofs[] = {
        [PROOF_NONE] = NULL,
        [PROOF_ACKNOWLEDGED] = "acknowledged",
        [PROOF_SAID] = "said",
        [PROOF_SEEN] = "seen",
    };
    cJSON *object = cJSON_AddObjectToObject(cycle, change->target == SICP_ON ? "on" : "off");
    json_add_nullable(object, "proof", proofs[change->proof]);
    if (change->took == NEVER || change->cut_short) {
        cJSON_AddNullToObject(object, "took_ms");
    } else {
        add_milliseconds(object, "took_ms", change->took);
    }
    cJSON_AddNumberToObject(object, "writes", change->writes);
    cJSON *events = cJSON_AddArrayToObject(object, "events");
    for (size_t i = 0; i < change->event_count; i++) {
        cJSON *item = json_append_object(events);
        add_milliseconds(item, "at_ms", change->events[i].answer.asked_at - change->started_at);
        add_exchange(item, &change->events[i]);
    }
    cJSON_AddNumberToObject(object, "events_dropped", (double)change->events_dropped);
}

static void add_cycle(cJSON *report, const struct power_cycle *cycle)
{
    if (!cycle->changes[0].writes) {
        cJSON_AddNullToObject(report, "power_cycle");
        return;
    }
    cJSON *object = cJSON_AddObjectToObject(report, "power_cycle");
    add_power(object, "start", cycle->start);
    cJSON_AddBoolToObject(object, "start_assumed", cycle->is_assumed);
    cJSON_AddBoolToObject(object, "restored", power_cycle_is_restored(cycle));
    for (size_t i = 0; i < cycle->change_count; i++) {
        add_change(object, &cycle->changes[i]);
    }
    add_records(object, "standby", &cycle->standby);
}

cJSON *examine_json(const struct examination *examination)
{
    const struct readout *readout = &examination->readout;
    struct settings_advice advice = settings_advice_for(examination);
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "version", SICP2MQTT_VERSION);
    cJSON_AddNumberToObject(report, "id", examination->options.id);
    json_add_nullable(report, "model", readout->model ? readout->model->name : NULL);
    cJSON_AddBoolToObject(report, "model_given", examination->options.model != NULL);
    add_power(report, "power", examination->found_power);
    cJSON_AddItemToObject(report, "findings", findings_list(examination));
    cJSON *settings = cJSON_AddObjectToObject(report, "settings");
    for (size_t i = 0; i < advice.count; i++) {
        cJSON_AddStringToObject(settings, advice.items[i].key, advice.items[i].value);
    }
    add_line(report, examination);
    add_pauses(report, &readout->gaps);
    add_records(report, "probes", &readout->probes);
    add_records(report, "reads", &readout->reads);
    add_cycle(report, &examination->cycle);
    return report;
}
