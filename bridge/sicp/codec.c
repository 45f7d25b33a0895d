#include "sicp/codec.h"

#include "sicp/value.h"
#include "util/text.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

#define AT_INDEX SICP_CODE_SIZE

/* `filler` ends the data where the value leaves the last byte free. */
static void put_value(uint8_t *data, const struct sicp_property *property, int value, char filler)
{
    assert(value >= 0);
    data[AT_INDEX] = (uint8_t)(property->index == SICP_NO_INDEX ? filler : '0' + property->index);
    if (sicp_property_is_time(property)) {
        data[0] = (uint8_t)(value / 3600);
        data[1] = (uint8_t)(value / 60 % 60);
        data[2] = (uint8_t)(value % 60);
        data[AT_INDEX] = '0';
    } else if (property->type == SICP_NUMBER) {
        for (int i = property->digits - 1; i >= 0; i--, value /= 10) {
            data[i] = (uint8_t)('0' + value % 10);
        }
    } else {
        memcpy(data, property->options.items[value].code, SICP_CODE_SIZE);
    }
}

struct sicp_frame sicp_encode_read(int id, const struct sicp_property *property)
{
    const char *data = property->read_data ? property->read_data : "0000";
    struct sicp_frame frame = sicp_frame_make(id, property->read, SICP_READ, data);
    if (property->index != SICP_NO_INDEX) {
        frame.data[AT_INDEX] = (uint8_t)('0' + property->index);
    }
    return frame;
}

struct sicp_frame sicp_encode_write(int id, const struct sicp_property *property, int value)
{
    struct sicp_frame frame = sicp_frame_make(id, property->write, SICP_WRITE, "0000");
    put_value(frame.data, property, value, '0');
    return frame;
}

struct sicp_frame sicp_encode_reply(const struct sicp_frame *request,
                                    const struct sicp_property *property, int value)
{
    struct sicp_frame frame = *request;
    frame.mode = SICP_REPLY;
    put_value(frame.data, property, value, '#');
    if (request->mode == SICP_WRITE && property->ack) {
        memcpy(frame.data, property->ack, SICP_CODE_SIZE);
    }
    return frame;
}

static int decode_time(const uint8_t *data)
{
    bool valid = data[0] < 24 && data[1] < 60 && data[2] < 60;
    return valid ? data[0] * 3600 + data[1] * 60 + data[2] : SICP_UNKNOWN;
}

static int decode_number(const uint8_t *data, const struct sicp_property *property)
{
    int value = 0;
    for (int i = 0; i < property->digits; i++) {
        if (!isdigit(data[i])) {
            return SICP_UNKNOWN;
        }
        value = value * 10 + (data[i] - '0');
    }
    return value >= property->min && value <= property->max ? value : SICP_UNKNOWN;
}

static int find_code(const struct sicp_options *options, const uint8_t *data)
{
    for (size_t i = 0; i < options->count; i++) {
        if (memcmp(options->items[i].code, data, SICP_CODE_SIZE) == 0) {
            return (int)i;
        }
    }
    return SICP_UNKNOWN;
}

static int decode_option(const struct sicp_frame *frame, const struct sicp_property *property)
{
    int value = find_code(&property->options, frame->data);
    int other = find_code(&property->also_reads, frame->data);
    if (value == SICP_UNKNOWN && other != SICP_UNKNOWN && frame->mode == SICP_REPLY) {
        return sicp_options_find(&property->options, property->also_reads.items[other].name);
    }
    return value;
}

bool sicp_has_index_of(const struct sicp_frame *frame, const struct sicp_property *property)
{
    return property->index == SICP_NO_INDEX || frame->data[AT_INDEX] == '0' + property->index;
}

int sicp_decode_value(const struct sicp_frame *frame, const struct sicp_property *property)
{
    if ((frame->mode != SICP_WRITE && frame->mode != SICP_REPLY) ||
        !sicp_has_index_of(frame, property)) {
        return SICP_UNKNOWN;
    }
    if (sicp_property_is_time(property)) {
        return decode_time(frame->data);
    }
    return property->type == SICP_NUMBER ? decode_number(frame->data, property)
                                         : decode_option(frame, property);
}

bool sicp_acknowledges(const struct sicp_frame *reply, const struct sicp_property *property,
                       int value)
{
    if (reply->mode != SICP_REPLY) {
        return false;
    }
    return property->ack ? memcmp(reply->data, property->ack, SICP_CODE_SIZE) == 0
                         : sicp_decode_value(reply, property) == value;
}

bool sicp_may_acknowledge(const struct sicp_property *property, int value)
{
    return value == SICP_UNKNOWN || (property->type == SICP_SWITCH && value == SICP_ON);
}

static bool is_command(const struct sicp_frame *frame, const char *command)
{
    return command && strcmp(frame->command, command) == 0;
}

const struct sicp_property *sicp_decode_property(const struct sicp_frame *frame,
                                                 const struct sicp_model *model)
{
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        bool written = frame->mode != SICP_READ && is_command(frame, property->write);
        bool read = frame->mode != SICP_WRITE && is_command(frame, property->read);
        if ((written || read) && sicp_has_index_of(frame, property)) {
            return property;
        }
    }
    return NULL;
}

struct sicp_meaning sicp_explain(const struct sicp_frame *frame, const struct sicp_model *model)
{
    const struct sicp_property *property = model ? sicp_decode_property(frame, model) : NULL;
    const char *subject = property ? property->name : frame->command;
    int value = property ? sicp_decode_value(frame, property) : SICP_UNKNOWN;
    struct sicp_value_text shown = {"?"};
    if (value != SICP_UNKNOWN) {
        shown = sicp_value_format(property, value, NULL);
    }

    struct sicp_meaning meaning;
    if (frame->mode == SICP_READ) {
        text_format(meaning.text, sizeof meaning.text, "get %s", subject);
    } else if (frame->mode == SICP_WRITE) {
        text_format(meaning.text, sizeof meaning.text, "set %s %s", subject, shown.text);
    } else {
        text_format(meaning.text, sizeof meaning.text, "%s is %s", subject,
                    frame->mode == SICP_REFUSAL ? "refused" : shown.text);
    }
    return meaning;
}
