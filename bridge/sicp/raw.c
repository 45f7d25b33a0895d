#include "sicp/raw.h"

#include "sicp/codec.h"
#include "util/text.h"

#include <string.h>

bool sicp_raw_parse(const char *text, struct sicp_frame *request, struct error *error)
{
    if (sicp_frame_parse(text, request) && sicp_frame_is_request(request)) {
        return true;
    }
    return error_set(error,
                     "\"%s\" is not a request. That has 11 characters: the ID, the command, W "
                     "or R, and four of data, as in 001PWSR0000. Write a raw byte as \\x0d",
                     text_excerpt(text).text);
}

static bool has_command(const struct sicp_frame *frame, const char *command)
{
    return strcmp(frame->command, command) == 0;
}

/* Two manuals print the write of the Set ID with R, so only a read without data is a sure read. */
static bool may_renumber(const struct sicp_frame *frame)
{
    return has_command(frame, "SID") &&
           (frame->mode == SICP_WRITE || memcmp(frame->data, "0000", SICP_DATA_SIZE) != 0);
}

/* Checks every model, as the display's is not known. A read counts too: firmware may ignore the
 * R. */
bool sicp_raw_may_erase(const struct sicp_frame *frame, const struct sicp_library *library)
{
    struct sicp_frame write = *frame;
    write.mode = SICP_WRITE;
    for (size_t i = 0; i < library->count; i++) {
        const struct sicp_property *property = sicp_decode_property(&write, library->models[i]);
        if (property && property->destructive) {
            return true;
        }
    }
    return has_command(frame, "RST");
}

const char *sicp_raw_danger(const struct sicp_frame *frame, const struct sicp_library *library)
{
    bool to_all = frame->id == SICP_ID_ANY || frame->id == SICP_ID_WILDCARD;
    if (may_renumber(frame)) {
        return to_all ? "this may give every display on the cable the same Set ID (\"sicp2mqtt "
                        "id\" checks that there is only one)"
                      : "this may change the display's Set ID";
    }
    if (sicp_raw_may_erase(frame, library)) {
        return to_all ? "this may erase the settings of every display on the cable"
                      : "this may erase the display's settings";
    }
    if (frame->mode == SICP_READ) {
        return has_command(frame, "PWR") ? "the manuals forbid PWRR (read power with PWS)" : NULL;
    }
    return frame->id == SICP_ID_ANY ? "a write to FFF changes every display on the cable" : NULL;
}

/* A reset may be acknowledged from ID 000, and a new Set ID from the old one or the new. */
bool sicp_raw_is_answer(const struct sicp_frame *reply, const struct sicp_frame *request,
                        const struct sicp_library *library)
{
    bool from_elsewhere = may_renumber(request) ||
                          (sicp_raw_may_erase(request, library) && reply->id == SICP_ID_WILDCARD);
    return from_elsewhere ? has_command(reply, request->command)
                          : sicp_frame_concerns(reply, request);
}
