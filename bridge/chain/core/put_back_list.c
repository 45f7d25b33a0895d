#include "put_back_list.h"

#include "notify.h"
#include "sicp/codec.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

void put_back_list_free(struct put_back_list *list)
{
    while (list->first) {
        struct put_back *put_back = list->first;
        list->first = put_back->next;
        free(put_back);
    }
}

struct put_back *put_back_list_find(const struct put_back_list *list, int id)
{
    struct put_back *put_back = list->first;
    while (put_back && put_back->frame.id != id) {
        put_back = put_back->next;
    }
    return put_back;
}

struct put_back *put_back_list_find_for(const struct put_back_list *list,
                                        const struct display *display,
                                        const struct sicp_property *property)
{
    struct put_back *put_back = list->first ? put_back_list_find(list, display_id(display)) : NULL;
    return put_back && sicp_decode_property(&put_back->frame, display_model(display)) == property
               ? put_back
               : NULL;
}

static void notify_if_known(const struct put_back_list *list, int id)
{
    if (display_table_find(list->displays, id)) {
        notify_change(list->listener, id);
    }
}

void put_back_list_set(struct put_back_list *list, const struct sicp_frame *frame)
{
    struct put_back *put_back = put_back_list_find(list, frame->id);
    bool is_same = put_back && strcmp(put_back->frame.command, frame->command) == 0 &&
                   memcmp(put_back->frame.data, frame->data, SICP_DATA_SIZE) == 0;
    if (!put_back) {
        put_back = memory_new(sizeof *put_back);
        put_back->next = list->first;
        list->first = put_back;
    }
    *put_back = (struct put_back){
        .next = put_back->next, .frame = *frame, .reads_next = true, .last_read = SICP_UNKNOWN};
    if (!is_same) {
        notify_if_known(list, frame->id);
    }
}

void put_back_list_remove(struct put_back_list *list, struct put_back *put_back)
{
    for (struct put_back **link = &list->first; *link; link = &(*link)->next) {
        if (*link == put_back) {
            int id = put_back->frame.id;
            *link = put_back->next;
            free(put_back);
            notify_if_known(list, id);
            return;
        }
    }
}

void put_back_list_note_write(struct put_back_list *list, const struct sicp_frame *frame)
{
    const struct display *display =
        list->first ? display_table_find(list->displays, frame->id) : NULL;
    const struct sicp_property *property =
        display ? sicp_decode_property(frame, display_model(display)) : NULL;
    struct put_back *put_back = property ? put_back_list_find_for(list, display, property) : NULL;
    if (!put_back || !sicp_property_has_state(property)) {
        return;
    }
    /* An acknowledgment does not prove that the blink is gone, so a read checks the new value. */
    if (property->read && sicp_decode_value(frame, property) != SICP_UNKNOWN) {
        put_back_list_set(list, frame);
    } else {
        put_back_list_remove(list, put_back);
    }
}

int put_back_list_real_value(const struct put_back_list *list, const struct display *display,
                             const struct sicp_property *property)
{
    const struct put_back *put_back = put_back_list_find_for(list, display, property);
    return put_back && sicp_property_has_state(property)
               ? sicp_decode_value(&put_back->frame, property)
               : display_value(display, property);
}
