/* Puts the parts of a chain together, and hands each call to the part that it concerns. */
#include "chain/chain.h"

#include "change_model.h"
#include "command/blink.h"
#include "command/broadcast.h"
#include "command/clock_sync.h"
#include "command/put_backs.h"
#include "command/raw.h"
#include "command/reads.h"
#include "command/writes.h"
#include "core/dispatch.h"
#include "core/notify.h"
#include "poll/polls.h"
#include "priorities.h"
#include "scan/identify.h"
#include "scan/scan.h"
#include "scan/set_id.h"
#include "util/memory.h"

#include <stdlib.h>

struct chain {
    struct chain_settings settings;
    struct chain_listener listener;
    struct task_context context;
    struct display_table *displays;
    struct wire *wire;
    struct id_conflicts conflicts;
    struct put_back_list put_backs;
    struct chain_stagger stagger;
    struct task *tasks[TASK_COUNT];
    struct scheduler *scheduler;
    struct dispatch *dispatch;
    bool port_open;
    struct moment moment; /* `now` is the latest time that the chain was given */
};

struct chain_settings chain_default_settings(const struct sicp_library *library)
{
    return (struct chain_settings){
        .baud = 9600,
        .reply_timeout = MILLISECONDS(300),
        .warm_up = SECONDS(20),
        .poll = {SECONDS(2), SECONDS(10), SECONDS(300)},
        .polling = true,
        .library = library,
    };
}

/* ---- Creation and configuration ---- */

static void on_display_event(void *listener, struct display *display, enum display_event event,
                             usec_t now)
{
    struct chain *chain = listener;
    if (event == DISPLAY_MODEL_CHANGED || event == DISPLAY_REMOVED) {
        dispatch_detach(chain->dispatch, display);
    }
    for (size_t i = 0; i < TASK_COUNT; i++) {
        if (chain->tasks[i]->type->on_display_event) {
            chain->tasks[i]->type->on_display_event(chain->tasks[i], display, event, now);
        }
    }
    if (event == DISPLAY_CHANGED) {
        notify_change(&chain->listener, display_id(display));
    }
}

static void on_display_notice(void *listener, const struct notice *notice)
{
    notify_notice(&((struct chain *)listener)->listener, notice->kind, notice->level, notice->id,
                  "%s", notice->text);
}

static struct display_table *make_display_table(struct chain *chain)
{
    struct display_context context = {.warm_up = chain->settings.warm_up,
                                      .fallback = chain->settings.library->unidentified,
                                      .listener = chain,
                                      .on_event = on_display_event,
                                      .notice = on_display_notice};
    return display_table_new(&context);
}

struct chain *chain_new(const struct chain_settings *settings, struct chain_listener listener)
{
    struct chain *chain = memory_new(sizeof *chain);
    *chain = (struct chain){.settings = *settings, .listener = listener, .moment.deadline = NEVER};
    chain->displays = make_display_table(chain);
    chain->wire = wire_new(
        &(struct wire_settings){settings->baud, settings->reply_timeout, settings->frame_gap});
    chain->put_backs = (struct put_back_list){&chain->listener, chain->displays, NULL};
    chain->context =
        (struct task_context){&chain->settings,  &chain->listener,  chain->displays, chain->wire,
                              &chain->conflicts, &chain->put_backs, &chain->stagger};
    priorities_new_tasks(chain->tasks, &chain->context, chain->wire);
    chain->scheduler = priorities_new_scheduler(chain->tasks);
    chain->dispatch =
        dispatch_new(&chain->context, chain->wire, chain->scheduler, chain->tasks[GAP_TUNING]);
    return chain;
}

void chain_free(struct chain *chain)
{
    chain->listener.changed = NULL;
    chain_port_closed(chain);
    display_table_free(chain->displays, chain->moment.now);
    for (size_t i = 0; i < TASK_COUNT; i++) {
        free(chain->tasks[i]);
    }
    put_back_list_free(&chain->put_backs);
    free(chain->dispatch);
    free(chain->scheduler);
    wire_free(chain->wire);
    free(chain);
}

void chain_configure(struct chain *chain, const struct chain_settings *settings, usec_t now)
{
    if (settings->frame_gap != chain->settings.frame_gap) {
        /* An experiment with the gap would end by putting the old gap back. */
        chain->tasks[GAP_TUNING]->type->cancel(chain->tasks[GAP_TUNING], now);
        wire_set_frame_gap(chain->wire, settings->frame_gap);
    }
    wire_retime(chain->wire, settings->baud, settings->reply_timeout);
    display_table_set_warm_up(chain->displays, settings->warm_up);
    chain->settings = *settings;
    chain->moment.now = now;
}

/* ---- Driving the chain ---- */

/* No work is kept for a port that is closed. */
static void cancel_if_closed(struct chain *chain)
{
    for (size_t i = 0; i < TASK_COUNT && !chain->port_open; i++) {
        if (chain->tasks[i]->type->cancel) {
            chain->tasks[i]->type->cancel(chain->tasks[i], chain->moment.now);
        }
    }
}

void chain_port_opened(struct chain *chain, usec_t now)
{
    chain->port_open = true;
    chain->moment.now = now;
    FOR_EACH_DISPLAY (display, chain->displays) {
        display_port_opened(display, now);
    }
}

void chain_port_closed(struct chain *chain)
{
    chain->port_open = false;
    chain->moment.deadline = NEVER;
    chain->conflicts = (struct id_conflicts){0};
    dispatch_abort(chain->dispatch, chain->moment.now);
    cancel_if_closed(chain);
    FOR_EACH_DISPLAY (display, chain->displays) {
        display_port_closed(display, chain->moment.now);
    }
}

bool chain_port_is_open(const struct chain *chain)
{
    return chain->port_open;
}

void chain_receive(struct chain *chain, const uint8_t *bytes, size_t count, usec_t now)
{
    uint64_t noise_before = wire_stats(chain->wire).noise;
    chain->moment.now = now;
    dispatch_receive(chain->dispatch, bytes, count, now);
    if (wire_stats(chain->wire).noise > noise_before) {
        scan_on_noise(chain->tasks[SCAN], now);
    }
}

bool chain_advance(struct chain *chain, usec_t now, uint8_t frame[SICP_FRAME_SIZE])
{
    chain->moment = (struct moment){now, NEVER};
    FOR_EACH_DISPLAY (display, chain->displays) {
        if (moment_has_come(&chain->moment, display_settles_at(display))) {
            display_settle(display, now);
        }
    }
    return chain->port_open && dispatch_advance(chain->dispatch, &chain->moment, frame);
}

usec_t chain_deadline(const struct chain *chain)
{
    return chain->moment.deadline;
}

size_t chain_bytes_missing(const struct chain *chain)
{
    return wire_bytes_missing(chain->wire);
}

struct chain_stats chain_stats(const struct chain *chain)
{
    struct chain_stats stats = dispatch_stats(chain->dispatch);
    stats.queued = writes_count(chain->tasks[WRITES], 0) + reads_count(chain->tasks[READS]);
    return stats;
}

/* ---- Displays ---- */

void chain_add_display(struct chain *chain, int id, const struct sicp_model *model)
{
    if (!display_table_find(chain->displays, id)) {
        display_table_add(chain->displays, id, model, chain->moment.now);
    }
}

void chain_remove_display(struct chain *chain, int id)
{
    display_table_remove(chain->displays, id, chain->moment.now);
    wire_forget_display(chain->wire, id);
    id_conflicts_forget(&chain->conflicts, id);
}

void chain_configure_display(struct chain *chain, int id, const struct sicp_model *model)
{
    struct display *display = display_table_find(chain->displays, id);
    if (change_model(display, model, chain->settings.library, chain->moment.now)) {
        identify_reconsider(chain->tasks[IDENTIFY], display, chain->moment.now);
        notify_change(&chain->listener, id);
    }
}

void chain_restore_model(struct chain *chain, int id, const struct sicp_model *model)
{
    struct display *display = display_table_find(chain->displays, id);
    if (display && !display_is_identified(display)) {
        display_set_model(display, model, chain->moment.now);
    }
}

void chain_restore_may_be_off(struct chain *chain, int id, usec_t now)
{
    display_restore_may_be_off(display_table_find(chain->displays, id), now);
}

void chain_restore_value(struct chain *chain, int id, const struct sicp_property *property,
                         int value)
{
    display_restore(display_table_find(chain->displays, id), property, value, chain->moment.now);
}

bool chain_put_back(const struct chain *chain, int id, struct sicp_frame *frame)
{
    const struct put_back *put_back = put_back_list_find(&chain->put_backs, id);
    if (!put_back || !display_table_find(chain->displays, id)) {
        return false;
    }
    *frame = put_back->frame;
    return true;
}

void chain_restore_put_back(struct chain *chain, int id, const struct sicp_frame *frame)
{
    if (frame->id == id && !put_back_list_find(&chain->put_backs, id) &&
        blink_is_put_back(frame, chain->settings.library)) {
        put_back_list_set(&chain->put_backs, frame);
    }
}

void chain_scan(struct chain *chain, const struct sicp_ids *ids, bool keep_looking)
{
    scan_begin(chain->tasks[SCAN], ids, keep_looking, chain->moment.now);
}

void chain_stop_background_scan(struct chain *chain)
{
    scan_stop_background(chain->tasks[SCAN]);
}

int chain_scan_progress(const struct chain *chain)
{
    return scan_progress(chain->tasks[SCAN]);
}

bool chain_has_id_conflict(const struct chain *chain, int id)
{
    return id_conflicts_has(&chain->conflicts, id);
}

static enum chain_presence presence_of(const struct chain *chain, const struct display *display)
{
    bool awaits_model = !display_is_identified(display) &&
                        !identify_was_tried(chain->tasks[IDENTIFY], display_id(display));
    switch (display_presence(display)) {
    case DISPLAY_ONLINE:
        return awaits_model ? CHAIN_PENDING : CHAIN_ONLINE;
    case DISPLAY_OFFLINE:
        return CHAIN_OFFLINE;
    default:
        return CHAIN_PENDING;
    }
}

struct chain_view chain_view(const struct chain *chain, int id)
{
    const struct display *display = display_table_find(chain->displays, id);
    if (!display) {
        return (struct chain_view){.presence = CHAIN_OFFLINE};
    }
    enum display_readiness readiness = display_readiness(display);
    usec_t refusing_since =
        display_power(display) == SICP_UNKNOWN ? display_refusing_since(display) : NEVER;
    return (struct chain_view){
        .model = display_model(display),
        .identified = display_is_identified(display),
        .presence = presence_of(chain, display),
        .phase = chain->port_open ? display_phase(display) : DISPLAY_PHASE_UNREACHABLE,
        .is_silent = display_is_silent(display, chain->moment.now),
        .refuses_reads = refusing_since != NEVER,
        .seems_off = refusing_since <= chain->moment.now - chain->settings.warm_up,
        .is_warming_up = readiness != DISPLAY_RUNNING && readiness != DISPLAY_STANDBY};
}

int chain_value(const struct chain *chain, int id, const struct sicp_property *property)
{
    return put_back_list_real_value(&chain->put_backs, display_table_find(chain->displays, id),
                                    property);
}

int chain_intended_value(const struct chain *chain, int id, const struct sicp_property *property)
{
    int value = writes_last_value(chain->tasks[WRITES], id, property);
    return value == SICP_UNKNOWN ? chain_value(chain, id, property) : value;
}

usec_t chain_value_checked_at(const struct chain *chain, int id,
                              const struct sicp_property *property)
{
    const struct display *display = display_table_find(chain->displays, id);
    return freshness_checked_at(
        &display_freshness(display)[sicp_model_position(display_model(display), property)]);
}

void chain_mark_stale(struct chain *chain, int id, const struct sicp_property *property, usec_t now)
{
    display_mark_stale(display_table_find(chain->displays, id), property, now);
}

void chain_set_in_wall(struct chain *chain, int id, bool in_wall)
{
    polls_set_in_wall(chain->tasks[POLLS], id, in_wall);
}

usec_t chain_now(const struct chain *chain)
{
    return chain->moment.now;
}

void chain_sync_clocks(struct chain *chain, int time_of_day, usec_t now)
{
    clock_sync_set_time(chain->tasks[CLOCK_SYNC], time_of_day, now);
}

/* ---- Staggers ---- */

void chain_set_stagger(struct chain *chain, const struct chain_stagger *stagger)
{
    chain->stagger = *stagger;
}

usec_t chain_place_in_stagger(const struct chain *chain, int id, usec_t now)
{
    return writes_place_in_stagger(chain->tasks[WRITES], id, now);
}

/* ---- Work ---- */

bool chain_has_room(const struct chain *chain, int id, size_t count, size_t total)
{
    return writes_count(chain->tasks[WRITES], id) + count <= CHAIN_MAX_WRITES_PER_DISPLAY &&
           writes_count(chain->tasks[WRITES], 0) + total <= CHAIN_MAX_WRITES;
}

void chain_write(struct chain *chain, int id, struct chain_write write, void *token, usec_t now)
{
    chain->moment.now = now;
    if (!chain_has_room(chain, id, 1, 1)) {
        notify_completion(&chain->listener, (struct chain_completion){
                                                token, id, write.property->name, CHAIN_BUSY, NULL});
        return;
    }
    if (sicp_property_is_power(write.property) && write.value == SICP_OFF) {
        raw_cancel_start(chain->tasks[RAW], id);
    }
    writes_add(chain->tasks[WRITES], id, write, token, now);
    cancel_if_closed(chain);
}

bool chain_end_blinks(struct chain *chain)
{
    writes_end_blinks(chain->tasks[WRITES], "the bridge is stopping");
    return chain->port_open && put_backs_are_under_way(chain->tasks[PUT_BACKS]);
}

void chain_read(struct chain *chain, int id, const struct sicp_property *property, void *token)
{
    reads_add(chain->tasks[READS], id, property, token);
    cancel_if_closed(chain);
}

void chain_broadcast_power(struct chain *chain, int value, void *token)
{
    if (value == SICP_OFF) {
        raw_cancel_start(chain->tasks[RAW], SICP_ID_WILDCARD);
    }
    broadcast_add(chain->tasks[BROADCAST], value, token, chain->moment.now);
    cancel_if_closed(chain);
}

void chain_send_raw(struct chain *chain, const struct sicp_frame *frame, void *token)
{
    raw_add(chain->tasks[RAW], frame, token);
    cancel_if_closed(chain);
}

void chain_set_id(struct chain *chain, int wanted, void *token)
{
    set_id_begin(chain->tasks[SET_ID], wanted, token);
    cancel_if_closed(chain);
}

int chain_set_id_progress(const struct chain *chain)
{
    return set_id_progress(chain->tasks[SET_ID]);
}
