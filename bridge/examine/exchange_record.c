#include "exchange_record.h"

#include "sicp/codec.h"

#include <string.h>

bool answer_is_reply(const struct exchange_answer *answer)
{
    return answer->kind == ANSWER_REFUSED || answer->kind == ANSWER_GIVEN;
}

struct sicp_frame_text answer_format(const struct exchange_answer *answer)
{
    static const struct sicp_frame_text words[] = {
        [ANSWER_UNASKED] = {"(not asked)"},
        [ANSWER_SILENT] = {"(silence)"},
        [ANSWER_GARBLED] = {"(garbled)"},
    };
    return answer_is_reply(answer) ? sicp_frame_format(&answer->reply) : words[answer->kind];
}

struct exchange_record record_for_read(int id, const struct sicp_property *property)
{
    return (struct exchange_record){.property = property,
                                    .request = sicp_encode_read(id, property)};
}

static bool has_value(const struct exchange_record *record)
{
    return record->property && record->answer.kind == ANSWER_GIVEN;
}

int record_value(const struct exchange_record *record)
{
    return has_value(record) ? sicp_decode_value(&record->answer.reply, record->property)
                             : SICP_UNKNOWN;
}

bool record_is_of_power(const struct exchange_record *record)
{
    return record->property && sicp_property_is_power(record->property);
}

int record_power(const struct exchange_record *record)
{
    return record_is_of_power(record) ? record_value(record) : SICP_UNKNOWN;
}

bool record_is_unlisted(const struct exchange_record *record)
{
    return has_value(record) && record_value(record) == SICP_UNKNOWN;
}

bool record_has_other_index(const struct exchange_record *record)
{
    return has_value(record) && !sicp_has_index_of(&record->answer.reply, record->property);
}

int record_value_as_write(const struct exchange_record *record)
{
    const struct sicp_property *property = record->property;
    struct sicp_frame write = record->request;
    write.mode = SICP_WRITE;
    return property && property->write && strcmp(property->write, write.command) == 0
               ? sicp_decode_value(&write, property)
               : SICP_UNKNOWN;
}

bool record_looks_like_write(const struct exchange_record *record)
{
    return record_value_as_write(record) != SICP_UNKNOWN && record->property->read_data;
}

bool record_shows_change(const struct exchange_record *record, const struct exchange_answer *later)
{
    const struct exchange_answer *earlier = &record->answer;
    if (!answer_is_reply(earlier) && !answer_is_reply(later)) {
        return false;
    }
    return earlier->kind != later->kind ||
           (record_is_of_power(record) &&
            memcmp(earlier->reply.data, later->reply.data, SICP_DATA_SIZE) != 0);
}

const char *record_name(const struct exchange_record *record)
{
    return record->property ? record->property->name : record->request.command;
}

size_t records_count(const struct exchange_records *records, enum answer_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < records->count; i++) {
        count += records->items[i].answer.kind == kind;
    }
    return count;
}
