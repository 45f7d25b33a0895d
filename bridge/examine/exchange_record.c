#include "exchange_record.h"

#include "sicp/codec.h"

#include <string.h>

bool answer_is_reply(const struct answer *answer)
{
    return answer->kind == ANSWER_REFUSED || answer->kind == ANSWER_GIVEN;
}

struct sicp_frame_text answer_format(const struct answer *answer)
{
    static const struct sicp_frame_text words[] = {
        [ANSWER_UNASKED] = {"(not asked)"},
        [ANSWER_SILENT] = {"(silence)"},
        [ANSWER_GARBLED] = {"(garbled)"},
    };
    return answer_is_reply(answer) ? sicp_frame_format(&answer->reply) : words[answer->kind];
}

struct reading reading_of(int id, const struct sicp_property *property)
{
    return (struct reading){.property = property, .request = sicp_encode_read(id, property)};
}

static bool has_value(const struct reading *reading)
{
    return reading->property && reading->answer.kind == ANSWER_GIVEN;
}

int reading_value(const struct reading *reading)
{
    return has_value(reading) ? sicp_decode_value(&reading->answer.reply, reading->property)
                              : SICP_UNKNOWN;
}

bool reading_is_of_power(const struct reading *reading)
{
    return reading->property && sicp_property_is_power(reading->property);
}

bool reading_is_unlisted(const struct reading *reading)
{
    return has_value(reading) && reading_value(reading) == SICP_UNKNOWN;
}

bool reading_has_other_index(const struct reading *reading)
{
    return has_value(reading) && reading->property->index != SICP_NO_INDEX &&
           reading->answer.reply.data[SICP_CODE_SIZE] != reading->request.data[SICP_CODE_SIZE];
}

int reading_value_as_write(const struct reading *reading)
{
    const struct sicp_property *property = reading->property;
    struct sicp_frame write = reading->request;
    write.mode = SICP_WRITE;
    return property && property->write && strcmp(property->write, write.command) == 0
               ? sicp_decode_value(&write, property)
               : SICP_UNKNOWN;
}

bool reading_looks_like_write(const struct reading *reading)
{
    return reading_value_as_write(reading) != SICP_UNKNOWN && reading->property->read_data;
}

bool reading_shows_change(const struct reading *reading, const struct answer *later)
{
    const struct answer *earlier = &reading->answer;
    if (!answer_is_reply(earlier) && !answer_is_reply(later)) {
        return false;
    }
    return earlier->kind != later->kind ||
           (reading_is_of_power(reading) &&
            memcmp(earlier->reply.data, later->reply.data, SICP_DATA_SIZE) != 0);
}

const char *reading_name(const struct reading *reading)
{
    return reading->property ? reading->property->name : reading->request.command;
}

size_t readings_count(const struct readings *readings, enum answer_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < readings->count; i++) {
        count += readings->items[i].answer.kind == kind;
    }
    return count;
}
