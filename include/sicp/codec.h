/*
 * Values in frames. The four data bytes hold one of:
 *
 *     kind       write         reply
 *     code       HD10          HD1#
 *     3 digits   0500          050#          50
 *     4 digits   0700          0700          700
 *     indexed    1004          1004          100 at index 4; the read for it sends 0004
 *     time       h m s 0       h m s 0|#     three raw bytes
 *
 * Replies may carry codes that their own manual does not list.
 */
#ifndef SICP2MQTT_SICP_CODEC_H
#define SICP2MQTT_SICP_CODEC_H

#include "sicp/frame.h"
#include "sicp/model.h"

/* The property must have the command in question, and `value` must be valid for it. */
struct sicp_frame sicp_encode_read(int id, const struct sicp_property *property);
struct sicp_frame sicp_encode_write(int id, const struct sicp_property *property, int value);

/* What a display answers to `request` when the property has, or now takes, `value`. */
struct sicp_frame sicp_encode_reply(const struct sicp_frame *request,
                                    const struct sicp_property *property, int value);

/* The value in a write or a reply, or SICP_UNKNOWN if the property has no such value. */
int sicp_decode_value(const struct sicp_frame *frame, const struct sicp_property *property);

/* False only for a frame about another of the several numbers that share the property's command. */
bool sicp_has_index_of(const struct sicp_frame *frame, const struct sicp_property *property);

/* Whether `reply` acknowledges exactly the write of `value`. */
bool sicp_acknowledges(const struct sicp_frame *reply, const struct sicp_property *property,
                       int value);

/*
 * Whether `value`, decoded from the reply to a write, may acknowledge that write although it is not
 * the value written. That holds for a code that the property does not list, and for a switch's ON:
 * the PA manuals print ON as the acknowledgment of an OFF. ON may also be the value from before, so
 * a caller that cannot read the property back should believe it only when it is repeated.
 */
bool sicp_may_acknowledge(const struct sicp_property *property, int value);

/* The property of `model` that a frame is about, by its command and index, or NULL. */
const struct sicp_property *sicp_decode_property(const struct sicp_frame *frame,
                                                 const struct sicp_model *model);

/* What a frame means, such as "set volume 50", for traces. `model` may be NULL. */
struct sicp_meaning {
    char text[128];
};
struct sicp_meaning sicp_explain(const struct sicp_frame *frame, const struct sicp_model *model);

#endif
