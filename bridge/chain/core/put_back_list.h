/*
 * What blinks have changed on a chain's displays, and the chain has yet to put back. A put-back is
 * kept as the frame that does it, so that it outlasts a change of the display's model.
 */
#ifndef SICP2MQTT_CHAIN_CORE_PUT_BACK_LIST_H
#define SICP2MQTT_CHAIN_CORE_PUT_BACK_LIST_H

#include "chain/chain.h"
#include "display_table.h"

struct put_back {
    struct put_back *next;
    struct sicp_frame frame;
    bool reads_next; /* the display may hold the value already */
    int last_read;   /* the value that the last try left, or SICP_UNKNOWN */
    unsigned tries;  /* that have failed */
    usec_t due;
};

/* A display has one put-back at most. The list starts zeroed but for the first two fields. */
struct put_back_list {
    const struct chain_listener *listener;
    const struct display_table *displays;
    struct put_back *first;
};

void put_back_list_free(struct put_back_list *list);

/* Returns NULL if the display has no put-back. */
struct put_back *put_back_list_find(const struct put_back_list *list, int id);

/* Returns NULL unless the display's put-back is a write of `property`. */
struct put_back *put_back_list_find_for(const struct put_back_list *list,
                                        const struct display *display,
                                        const struct sicp_property *property);

/* These two tell the listener of a change. A new frame replaces the display's put-back. Removing
 * frees the put-back, which may be NULL. */
void put_back_list_set(struct put_back_list *list, const struct sicp_frame *frame);
void put_back_list_remove(struct put_back_list *list, struct put_back *put_back);

/* The display has taken somebody's own write, which wins over a put-back of the same setting. */
void put_back_list_note_write(struct put_back_list *list, const struct sicp_frame *frame);

/* The display's value as it will be once its put-back is done. May return SICP_UNKNOWN. */
int put_back_list_real_value(const struct put_back_list *list, const struct display *display,
                             const struct sicp_property *property);

#endif
