/* A request, what came back, and what that means. */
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

struct answer {
    enum answer_kind kind;
    struct sicp_frame reply; /* if refused or given */
    usec_t asked_at;
    usec_t time; /* from the end of the request to that of the reply, as reply_timeout counts */
};

struct reading {
    const struct sicp_property *property; /* NULL if no model says what it means */
    struct sicp_frame request;
    struct answer answer;
    int tries;
};

struct readings {
    struct reading items[SICP_MAX_PROPERTIES];
    size_t count;
};

bool answer_is_reply(const struct answer *answer);

/* The reply as it came, or a word for the lack of one. */
struct sicp_frame_text answer_format(const struct answer *answer);

/* The read of a property that has one, not asked yet. */
struct reading reading_of(int id, const struct sicp_property *property);

/* SICP_UNKNOWN unless the reply has a value that the model lists. */
int reading_value(const struct reading *reading);

bool reading_is_of_power(const struct reading *reading);

/* Whether the reply has a value, but none that the model lists for what was asked. */
bool reading_is_unlisted(const struct reading *reading);
bool reading_has_other_index(const struct reading *reading);

/* The value that firmware would take from this read if it ignored the R, or SICP_UNKNOWN. */
int reading_value_as_write(const struct reading *reading);

/* Whether that value is data of the read's own, as in SDSR0010, and not just its zeros. */
bool reading_looks_like_write(const struct reading *reading);

/* Whether two answers to it show different states: another kind of answer, or another power. */
bool reading_shows_change(const struct reading *reading, const struct answer *later);

/* The property's name, or else the command. */
const char *reading_name(const struct reading *reading);

size_t readings_count(const struct readings *readings, enum answer_kind kind);

#endif
