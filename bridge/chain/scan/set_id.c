/* Every display on the cable obeys a write of the Set ID, so the write is guarded twice. First, a
 * read of FFF must draw one clean reply. On some chains only the first display's reply to that gets
 * through, so all the remaining IDs are then probed, and must be silent. */
#include "set_id.h"

#include "core/notify.h"
#include "scan.h"
#include "sicp/fingerprint.h"
#include "util/error.h"
#include "util/text.h"

/* A display may be busy for a moment while it stores its new ID. */
#define CONFIRMING_READS 3

#define NOT_ALONE                                                                                  \
    "more than one display answers, or the line is noisy. Connect only the one display; a scan "   \
    "lists the IDs on a chain"

enum set_id_stage {
    IDLE,
    READING,
    PROBING_OTHERS,
    WRITING,
    CONFIRMING, /* the manuals leave open which ID acknowledges the write, so a read decides */
};

struct set_id {
    struct task task;
    struct task *scan;
    enum set_id_stage stage;
    int step; /* exchanges that have ended in this stage */
    void *token;
    int wanted; /* or 0 */
    int id;     /* under which the display answered, which may be 0 */
    struct set_id_replies {
        bool any;
        int id; /* of the last reply */
        bool several;
        int count; /* of replies about the Set ID, the last of which is `reply` */
        struct sicp_frame reply;
    } replies;
};

static void enter(struct set_id *set_id, enum set_id_stage stage)
{
    set_id->stage = stage;
    set_id->step = 0;
}

static void end(struct set_id *set_id, enum chain_outcome outcome, const char *explanation)
{
    enter(set_id, IDLE);
    notify_completion(set_id->task.context->listener,
                      (struct chain_completion){set_id->token, outcome == CHAIN_OK ? set_id->id : 0,
                                                NULL, outcome, explanation});
}

static void fail(struct set_id *set_id, enum chain_outcome outcome, const char *cause)
{
    struct error error;
    error_set(&error, "%s", cause);
    if (set_id->stage == CONFIRMING) {
        error_prefix(&error, "ID %d was sent, but could not be read back", set_id->wanted);
    }
    end(set_id, outcome, error.text);
}

static void succeed(struct set_id *set_id, int id, usec_t now)
{
    set_id->id = id;
    if (set_id->wanted && set_id->task.context->settings->polling) {
        scan_add_display(set_id->scan, id, now);
    }
    end(set_id, CHAIN_OK, NULL);
}

/* ---- What to send ---- */

static int probe_count(const struct set_id *set_id)
{
    return (SICP_ID_MAX - (set_id->id > 0)) * SICP_PRESENCE_PROBE_COUNT;
}

static struct sicp_frame next_frame(const struct set_id *set_id)
{
    if (set_id->stage == PROBING_OTHERS) {
        int id = 1 + set_id->step / SICP_PRESENCE_PROBE_COUNT;
        bool skips_own_id = set_id->id > 0 && id >= set_id->id;
        return sicp_probe_frame(skips_own_id ? id + 1 : id,
                                (enum sicp_probe)(set_id->step % SICP_PRESENCE_PROBE_COUNT));
    }
    bool writes = set_id->stage == WRITING;
    char data[16];
    text_format(data, sizeof data, "%03d0", writes ? set_id->wanted : 0);
    return sicp_frame_make(SICP_ID_ANY, "SID", writes ? SICP_WRITE : SICP_READ, data);
}

/* Only the last probe of the other IDs waits fully: a slow display is caught by its late reply. */
static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct set_id *set_id = (struct set_id *)task;
    (void)kind;
    (void)moment;
    if (set_id->stage == IDLE) {
        return false;
    }
    bool hurries = set_id->stage == PROBING_OTHERS && set_id->step + 1 < probe_count(set_id);
    *work = (struct work){.task = task,
                          .frame = next_frame(set_id),
                          .wait_policy = hurries ? WIRE_WAIT_BRIEFLY : WIRE_WAIT_FULLY,
                          .is_a_probe = true};
    return true;
}

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    struct set_id *set_id = (struct set_id *)task;
    (void)work;
    (void)now;
    if (set_id->stage == WRITING) {
        enter(set_id, CONFIRMING);
    }
    if (set_id->stage != PROBING_OTHERS) {
        set_id->replies = (struct set_id_replies){0};
    }
}

/* ---- Outcomes ---- */

static void on_reply(struct task *task, const struct sicp_frame *reply)
{
    struct set_id_replies *replies = &((struct set_id *)task)->replies;
    if (text_equals(reply->command, "SID")) {
        replies->count++;
        replies->reply = *reply;
    }
    replies->several |= (replies->any && reply->id != replies->id) || replies->count > 1;
    replies->any = true;
    replies->id = reply->id;
}

/* Returns CHAIN_OK if exactly one display has answered FFF, under `replies->id`. */
static enum chain_outcome check_replies(const struct set_id_replies *replies, struct error *error)
{
    if (replies->several) {
        error_set(error, NOT_ALONE);
        return CHAIN_REFUSED;
    }
    if (!replies->count) {
        error_set(error, "no display answered");
        return CHAIN_TIMEOUT;
    }
    if (replies->reply.mode != SICP_REPLY || replies->id == SICP_ID_ANY) {
        error_set(error, "the display answers %s; switch it on, or use its own menu",
                  sicp_frame_format(&replies->reply).text);
        return CHAIN_REFUSED;
    }
    return CHAIN_OK;
}

static void on_read_end(struct set_id *set_id, usec_t now)
{
    struct error error;
    enum chain_outcome outcome = check_replies(&set_id->replies, &error);
    set_id->id = set_id->replies.id;
    if (outcome != CHAIN_OK) {
        fail(set_id, outcome, error.text);
    } else if (!set_id->wanted || set_id->wanted == set_id->id) {
        succeed(set_id, set_id->id, now);
    } else {
        notify_notice(set_id->task.context->listener, NOTICE_SET_ID_CHECKING, LOG_INFO, set_id->id,
                      "answers; making sure that it is alone");
        enter(set_id, PROBING_OTHERS);
    }
}

static void on_probe_end(struct set_id *set_id)
{
    if (set_id->replies.several) {
        fail(set_id, CHAIN_REFUSED, NOT_ALONE);
    } else if (set_id->step == probe_count(set_id)) {
        enter(set_id, WRITING);
    }
}

/* The first exchange of this stage is the write itself, with its acknowledgment. */
static void on_confirmation_end(struct set_id *set_id, usec_t now)
{
    struct error error;
    enum chain_outcome outcome = check_replies(&set_id->replies, &error);
    int id = set_id->replies.id;
    if (outcome == CHAIN_OK && id == set_id->wanted) {
        notify_notice(set_id->task.context->listener, NOTICE_SET_ID_CHANGED, LOG_INFO, set_id->id,
                      "has the Set ID %d now", id);
        succeed(set_id, id, now);
    } else if (set_id->step > CONFIRMING_READS && outcome == CHAIN_OK) {
        error_set(&error, "the display still answers as %d; set the ID in its own menu", id);
        end(set_id, CHAIN_REFUSED, error.text);
    } else if (set_id->step > CONFIRMING_READS) {
        fail(set_id, outcome, error.text);
    }
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct set_id *set_id = (struct set_id *)task;
    (void)work;
    set_id->step++;
    set_id->replies.several |= outcome->garbled;
    if (set_id->stage == READING) {
        on_read_end(set_id, outcome->ended);
    } else if (set_id->stage == PROBING_OTHERS) {
        on_probe_end(set_id);
    } else {
        on_confirmation_end(set_id, outcome->ended);
    }
}

/* A command has come between the probe and its reply. */
static void on_late_reply(struct task *task, const struct wire_arrival *late, usec_t now)
{
    (void)now;
    on_reply(task, &late->frame);
}

static void cancel(struct task *task, usec_t now)
{
    struct set_id *set_id = (struct set_id *)task;
    (void)now;
    if (set_id->stage != IDLE) {
        fail(set_id, CHAIN_UNAVAILABLE, chain_outcome_explanation(CHAIN_UNAVAILABLE));
    }
}

/* ---- The task ---- */

struct task *set_id_new(const struct task_context *context, struct task *scan)
{
    static const struct task_type type = {.offer = offer,
                                          .on_start = on_start,
                                          .on_reply = on_reply,
                                          .on_end = on_end,
                                          .on_late_reply = on_late_reply,
                                          .cancel = cancel};
    struct set_id *set_id = task_new(sizeof *set_id, &type, context);
    set_id->scan = scan;
    return &set_id->task;
}

void set_id_begin(struct task *task, int wanted, void *token)
{
    struct set_id *set_id = (struct set_id *)task;
    if (set_id->stage != IDLE) {
        notify_completion(task->context->listener,
                          (struct chain_completion){.token = token, .outcome = CHAIN_BUSY});
        return;
    }
    set_id->token = token;
    set_id->wanted = wanted;
    enter(set_id, READING);
}

int set_id_progress(const struct task *task)
{
    const struct set_id *set_id = (const struct set_id *)task;
    switch (set_id->stage) {
    case IDLE:
        return 100;
    case READING:
        return 0;
    case PROBING_OTHERS:
        return set_id->step * 99 / probe_count(set_id);
    default:
        return 99;
    }
}
