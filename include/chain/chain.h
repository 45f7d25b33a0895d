/*
 * The engine for one chain of displays: what to send next, and what is known about each display.
 *
 * The engine does no I/O and has no clock. Its driver hands it received bytes and the time, calls
 * chain_advance() after anything has happened and whenever chain_deadline() comes, and writes the
 * frames that chain_advance() returns. Use a chain from one thread only.
 */
#ifndef SICP2MQTT_CHAIN_CHAIN_H
#define SICP2MQTT_CHAIN_CHAIN_H

#include "display/notice.h"
#include "display/phase.h"
#include "sicp/frame.h"
#include "sicp/ids.h"
#include "sicp/model.h"

#define CHAIN_MAX_WRITES_PER_DISPLAY 128
#define CHAIN_MAX_WRITES 5000

struct chain;

struct chain_settings {
    int baud;
    usec_t reply_timeout; /* counted from the last bit of the request */
    usec_t frame_gap;     /* quiet time before each request */
    usec_t warm_up;       /* how long a display may need after a power change */
    usec_t poll[SICP_POLL_CLASS_COUNT];
    bool polling;                   /* false: do only what is asked, as the command line does */
    const struct sicp_model *model; /* of displays that a scan finds, or NULL to identify them */
    const struct sicp_library *library; /* must outlive the chain */
};

struct chain_settings chain_default_settings(const struct sicp_library *library);

enum chain_outcome {
    CHAIN_OK,
    CHAIN_INVALID,     /* nothing was sent */
    CHAIN_REFUSED,     /* the display said ERROR, is off, or holds another value */
    CHAIN_TIMEOUT,     /* the display did not answer */
    CHAIN_SUPERSEDED,  /* a newer command took its place */
    CHAIN_UNAVAILABLE, /* the port is down */
    CHAIN_BUSY,        /* too many commands are waiting */
};

/* The outcome's word in results, and a clause that explains it. */
const char *chain_outcome_name(enum chain_outcome outcome);
const char *chain_outcome_explanation(enum chain_outcome outcome);

/* The end of one piece of work. */
struct chain_completion {
    void *token;
    int id;
    const char *property; /* NULL for a raw frame, and for the Set ID */
    enum chain_outcome outcome;
    const char *explanation; /* a better one than the outcome's own, or NULL; for the call only */
};

/* A write that is about to go out to one display, by its address or in a broadcast. A blink's
 * writes and put-backs are not told of. A raw write has only its `id`. */
struct chain_sent_write {
    void *token; /* of the work that it belongs to, which has yet to be completed */
    int id;
    const struct sicp_property *property;
    int value;
};

/* Callbacks may look at the chain, but must not change it. Any may be NULL. */
struct chain_listener {
    void *context;
    /* Something in chain_view(), chain_value() or chain_put_back() changed, or the display is new.
     */
    void (*changed)(void *context, int id);
    void (*writing)(void *context, const struct chain_sent_write *write); /* before any change */
    void (*completed)(void *context, const struct chain_completion *completion);
    void (*notice)(void *context, const struct notice *notice);
    void (*frame)(void *context, const struct sicp_frame *frame, bool sent);
};

/* The chain starts with its port closed. Freeing it completes all work as unavailable. */
struct chain *chain_new(const struct chain_settings *settings, struct chain_listener listener);
void chain_free(struct chain *chain);

/* Applies new settings. Work goes on, and what was learnt stays. The new library must have the same
 * fallback model. The old library's models must last until each display has been given to
 * chain_configure_display(). */
void chain_configure(struct chain *chain, const struct chain_settings *settings, usec_t now);

/* ---- Driving the chain ---- */

void chain_port_opened(struct chain *chain, usec_t now);

/* Completes all work as unavailable: nothing is replayed when the port returns. */
void chain_port_closed(struct chain *chain);
bool chain_port_is_open(const struct chain *chain);

void chain_receive(struct chain *chain, const uint8_t *bytes, size_t count, usec_t now);

/* Returns true if `frame` is to be written now. */
bool chain_advance(struct chain *chain, usec_t now, uint8_t frame[SICP_FRAME_SIZE]);

/* When chain_advance() is next needed, as of its last call. May be NEVER. */
usec_t chain_deadline(const struct chain *chain);

/* How many more bytes the frame that is arriving needs, or 0 if none has begun. */
size_t chain_bytes_missing(const struct chain *chain);

/* ---- Displays ---- */

/* With `model` NULL the display is identified. Does nothing if the ID is known already. */
void chain_add_display(struct chain *chain, int id, const struct sicp_model *model);
void chain_remove_display(struct chain *chain, int id);

/* Gives a known display its newly configured model. With `model` NULL the display is to be
 * identified, and meanwhile keeps the library's model of the same name as its present one. Under
 * another model, values and work stay as far as they mean the same. */
void chain_configure_display(struct chain *chain, int id, const struct sicp_model *model);

/* These two restore what an earlier run knew. They override nothing that this run has learnt. */
void chain_restore_model(struct chain *chain, int id, const struct sicp_model *model);
void chain_restore_value(struct chain *chain, int id, const struct sicp_property *property,
                         int value);

/* The last run sent an OFF, so silence now, or after a cool-down, may be the display's standby. */
void chain_restore_may_be_off(struct chain *chain, int id, usec_t now);

/* Returns true, and fills `frame`, while a blink may have left the display changed. The frame is
 * the write that puts the display back, and it appears half a second before the blink. */
bool chain_put_back(const struct chain *chain, int id, struct sicp_frame *frame);

/* An earlier run left this put-back undone. The chain does it once the display can take it. A frame
 * that chain_put_back() cannot have given for this ID is ignored. */
void chain_restore_put_back(struct chain *chain, int id, const struct sicp_frame *frame);

/* Looks for displays among `ids`. With `keep_looking`, a slow background scan follows for ever. */
void chain_scan(struct chain *chain, const struct sicp_ids *ids, bool keep_looking);

/* Ends the background scan. A first pass that is under way goes on, but leaves out the displays
 * that are removed meanwhile. */
void chain_stop_background_scan(struct chain *chain);

/* The progress is from 0 to 100. It is 100 once the scan is over and its finds are identified. */
int chain_scan_progress(const struct chain *chain);

/* Whether replies suggest that two displays have this ID, which the chain need not know. */
bool chain_has_id_conflict(const struct chain *chain, int id);

enum chain_presence {
    CHAIN_PENDING, /* not asked yet, or being identified for the first time */
    CHAIN_ONLINE,
    CHAIN_OFFLINE,
};

struct chain_view {
    const struct sicp_model *model; /* NULL if the chain has no such display */
    bool identified;                /* false while `model` is the library's fallback */
    enum chain_presence presence;
    enum display_phase phase;
    bool is_silent;     /* offline through its own misses, which no write of power may explain */
    bool refuses_reads; /* all of them, and its power is unknown */
    bool seems_off;     /* it has done so for longer than a boot takes */
    bool is_warming_up; /* within `warm_up` of being switched on, or of coming back */
};
struct chain_view chain_view(const struct chain *chain, int id);

/* `property` must belong to the display's present model. May return SICP_UNKNOWN. A blink never
 * shows here. */
int chain_value(const struct chain *chain, int id, const struct sicp_property *property);

/* The value once the waiting writes are done, which is what a toggle must reverse. */
int chain_intended_value(const struct chain *chain, int id, const struct sicp_property *property);

/* When a readable value was last read or written. NEVER while the value is stale or unread. */
usec_t chain_value_checked_at(const struct chain *chain, int id,
                              const struct sicp_property *property);

/* Has a readable value polled again soon. */
void chain_mark_stale(struct chain *chain, int id, const struct sicp_property *property,
                      usec_t now);

/* Says whether the display is in a video wall. If so, its place is the first stale value to be
 * read. */
void chain_set_in_wall(struct chain *chain, int id, bool in_wall);

/* The latest time that the chain was given, for its listener. */
usec_t chain_now(const struct chain *chain);

/* Keeps the displays' clocks on this time, in seconds since midnight. Call this again every few
 * seconds, so that the clocks follow summer time. SICP_UNKNOWN turns this off. */
void chain_sync_clocks(struct chain *chain, int time_of_day, usec_t now);

/* ---- Staggers ---- */

/* Keeps the starts of some displays apart. Every frame that may start such a display waits for a
 * turn, and the display's later writes wait behind it. The callbacks may look at any chain. */
struct chain_stagger {
    bool applies_to[SICP_ID_MAX + 1];
    void *context;

    /* Returns `now` if the display may be started, or else a later time at which to ask again. */
    usec_t (*turn_at)(void *context, int id, usec_t place, usec_t now);

    /* Called with NEVER as such a frame goes out, and then with the time at which its exchange
     * ended. The display may have started at any moment in between. */
    void (*on_turn)(void *context, int id, usec_t ended);
};

/* Copies `stagger`, which also applies to the writes that are waiting. */
void chain_set_stagger(struct chain *chain, const struct chain_stagger *stagger);

/* The place of a staggered display that waits for a turn, or NEVER if it does not. A place is a
 * time, and the earliest should go first. */
usec_t chain_place_in_stagger(const struct chain *chain, int id, usec_t now);

/* ---- Work. Each piece is completed exactly once, with its `token`, perhaps at once. ---- */

struct chain_write {
    const struct sicp_property *property; /* writable, and of the display's present model */
    int value;
    bool
        needs_earlier; /* fail too, with the same outcome, if an earlier write of its token fails */
    /* Changes the display for a moment only. The property is `backlight`, with its present value,
     * or else `key`, with the value `exit`: the display then shows its menu. */
    bool blinks;
};

/* Whether `count` more writes for this display, and `total` for the chain, are within limits. */
bool chain_has_room(const struct chain *chain, int id, size_t count, size_t total);

/* Queues a write. A display's writes go out in order, but ON first. A setting replaces a waiting
 * write of the same setting. CHAIN_OK means that the display holds the value, as far as its model
 * lets that be known. */
void chain_write(struct chain *chain, int id, struct chain_write write, void *token, usec_t now);
void chain_read(struct chain *chain, int id, const struct sicp_property *property, void *token);

/* Ends all blinks, for a program that is about to stop. Returns whether it is worth driving the
 * chain a moment longer, to put displays back. Call it again until it returns false. */
bool chain_end_blinks(struct chain *chain);

/* Sends power to the wildcard ID, then checks each display and writes to any that has not obeyed.
 * Completes once for the frame, as ID 0, and once for each display that the chain has now.
 * Unless every staggered display is on, each display gets an ON by its own ID instead. */
void chain_broadcast_power(struct chain *chain, int value, void *token);

/* Sends any frame, once. The listener gets the replies. A newer frame replaces a waiting one. An ON
 * to one staggered display waits for the next turn, unless an OFF supersedes it. */
void chain_send_raw(struct chain *chain, const struct sicp_frame *frame, void *token);

/* Reads the Set ID of the only display on the cable. Unless `wanted` is 0, the chain then makes
 * sure that no other ID answers, and writes `wanted`. Polling rests meanwhile. CHAIN_OK completes
 * with the ID that the display has now; after a write, a polling chain also adds the display there.
 * A second call meanwhile completes with CHAIN_BUSY. */
void chain_set_id(struct chain *chain, int wanted, void *token);
int chain_set_id_progress(const struct chain *chain); /* from 0 to 100, which it is when over */

/* The warning that a person must confirm first. The format takes `wanted`. */
#define CHAIN_SET_ID_DANGER "this gives ID %d to every display on the cable"

/* ---- Counters, since the chain was made ---- */

struct chain_stats {
    uint64_t exchanges;
    uint64_t timeouts; /* not those of scans and identification, where silence is an answer */
    uint64_t refusals; /* not those of scans and identification either */
    uint64_t noise;    /* bytes that belonged to no frame */
    uint64_t strays;   /* well-formed replies that answered nothing, or came too late */
    uint64_t replies;
    usec_t reply_time; /* summed over `replies`, from the end of a request to that of its reply */
    usec_t line_time;  /* how long frames were on the line */
    size_t queued;     /* writes and reads waiting now */
};
struct chain_stats chain_stats(const struct chain *chain);

#endif
