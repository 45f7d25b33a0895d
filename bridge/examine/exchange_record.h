/* The record of one exchange: the request, its answer, and what that answer means. */
#ifndef SICP2MQTT_EXAMINE_EXCHANGE_RECORD_H
#define SICP2MQTT_EXAMINE_EXCHANGE_RECORD_H

#include "sicp/frame.h"
#include "sicp/model.h"

enum answer_kind {
    ANSWER_UNASKED,
    ANSWER_SILENT,
    ANSWER_GARBLED, /* bytes came, but no reply */
    ANSWER_REFUSED,
    ANSWER_GIVEN,
};

struct exchange_answer {
    enum answer_kind kind;
    struct sicp_frame reply; /* if refused or given */
    usec_t asked_at;
    usec_t time; /* from the end of the request to that of the reply, as reply_timeout counts */
};

struct exchange_record {
    const struct sicp_property *property; /* NULL if no model says what it means */
    struct sicp_frame request;
    struct exchange_answer answer;
    int tries;
};

struct exchange_records {
    struct exchange_record items[SICP_MAX_PROPERTIES];
    size_t count;
};

bool answer_is_reply(const struct exchange_answer *answer);

/* The reply as it came, or a word for the lack of one. */
struct sicp_frame_text answer_format(const struct exchange_answer *answer);

/* A record for the read of `property`, which must be readable. The read is not sent yet. */
struct exchange_record record_for_read(int id, const struct sicp_property *property);

/* SICP_UNKNOWN unless the reply has a value that the model lists. */
int record_value(const struct exchange_record *record);

bool record_is_of_power(const struct exchange_record *record);

/* SICP_ON or SICP_OFF if the record is of power and its reply says so, or else SICP_UNKNOWN. */
int record_power(const struct exchange_record *record);

/* Whether the reply has a value, but none that the model lists for what was asked. */
bool record_is_unlisted(const struct exchange_record *record);
bool record_has_other_index(const struct exchange_record *record);

/* The value that firmware would take from this read if it ignored the R, or SICP_UNKNOWN. */
int record_value_as_write(const struct exchange_record *record);

/* Whether the read carries data that would be a valid write, as SDSR0010 does. Zeros do not
 * count. */
bool record_looks_like_write(const struct exchange_record *record);

/* Whether `later` shows another state than the record: another kind of answer, or another power. */
bool record_shows_change(const struct exchange_record *record, const struct exchange_answer *later);

/* The property's name, or else the command. */
const char *record_name(const struct exchange_record *record);

size_t records_count(const struct exchange_records *records, enum answer_kind kind);

#endif
