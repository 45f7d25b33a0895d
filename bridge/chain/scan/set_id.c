/*
 * Every display on the cable obeys a write of the Set ID, so it is guarded twice. A read of FFF
 * must draw one clean reply. And since on some chains only the first display's reply to that gets
 * through, a census then asks every other ID, which must all be silent.
 */
#include "set_id.h"

#include "core/notify.h"
#include "fingerprint.h"
#include "scan.h"
#include "util/error.h"
#include "util/text.h"

/* A display may be busy for a moment while it stores its new ID. */
#define CONFIRMING_READS 3

#define CROWD                                                                                      \
    "more than one display answers, or the line is noisy. Connect only the one display; a scan "   \
    "lists the IDs on a chain"

enum stage {
    IDLE,
    READING,
    CENSUS,
    WRITING,
    CONFIRMING, /* the manuals leave open which ID acknowledges the write, so a read decides */
};

struct numbering {
    struct source source;
    struct source *scan;
    enum stage stage;
    int step; /* exchanges that have ended in this stage */
    void *token;
    int wanted; /* or 0 */
    int id;     /* under which the display answered, which may be 0 */
    struct hearing {
        bool any;
        int id; /* of the last reply */
        bool crowded;
        int count; /* of those about the Set ID, the last of which is `reply` */
        struct sicp_frame reply;
    } heard;
};

static void enter(struct numbering *numbering, enum stage stage)
{
    numbering->stage = stage;
    numbering->step = 0;
}

static void end(struct numbering *numbering, enum chain_outcome outcome, const char *explanation)
{
    enter(numbering, IDLE);
    report_completion(numbering->source.context->listener,
                      (struct chain_completion){numbering->token,
                                                outcome == CHAIN_OK ? numbering->id : 0, NULL,
                                                outcome, explanation});
}

static void fail(struct numbering *numbering, enum chain_outcome outcome, const char *cause)
{
    struct error error;
    error_set(&error, "%s", cause);
    if (numbering->stage == CONFIRMING) {
        error_prefix(&error, "ID %d was sent, but could not be read back", numbering->wanted);
    }
    end(numbering, outcome, error.text);
}

static void succeed(struct numbering *numbering, int id, usec_t now)
{
    numbering->id = id;
    if (numbering->wanted && numbering->source.context->settings->polling) {
        scan_welcome(numbering->scan, id, now);
    }
    end(numbering, CHAIN_OK, NULL);
}

/* ---- What to send ---- */

static int census_steps(const struct numbering *numbering)
{
    return (SICP_ID_MAX - (numbering->id > 0)) * PRESENCE_PROBE_COUNT;
}

static struct sicp_frame next_frame(const struct numbering *numbering)
{
    if (numbering->stage == CENSUS) {
        int id = 1 + numbering->step / PRESENCE_PROBE_COUNT;
        return probe_frame(id + (numbering->id > 0 && id >= numbering->id),
                           (enum probe)(numbering->step % PRESENCE_PROBE_COUNT));
    }
    bool writes = numbering->stage == WRITING;
    char data[16];
    text_format(data, sizeof data, "%03d0", writes ? numbering->wanted : 0);
    return sicp_frame_make(SICP_ID_ANY, "SID", writes ? SICP_WRITE : SICP_READ, data);
}

/* The census waits out its last probe alone: a slow display is caught by its late reply. */
static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct numbering *numbering = (struct numbering *)source;
    (void)kind;
    (void)moment;
    if (numbering->stage == IDLE) {
        return false;
    }
    bool hurries = numbering->stage == CENSUS && numbering->step + 1 < census_steps(numbering);
    *work = (struct work){.source = source,
                          .frame = next_frame(numbering),
                          .patience = hurries ? WIRE_WAIT_BRIEFLY : WIRE_WAIT_FULLY,
                          .is_a_probe = true};
    return true;
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    struct numbering *numbering = (struct numbering *)source;
    (void)work;
    (void)now;
    if (numbering->stage == WRITING) {
        enter(numbering, CONFIRMING);
    }
    if (numbering->stage != CENSUS) {
        numbering->heard = (struct hearing){0};
    }
}

/* ---- What comes of it ---- */

static void heard(struct source *source, const struct sicp_frame *reply)
{
    struct hearing *hearing = &((struct numbering *)source)->heard;
    if (text_equals(reply->command, "SID")) {
        hearing->count++;
        hearing->reply = *reply;
    }
    hearing->crowded |= (hearing->any && reply->id != hearing->id) || hearing->count > 1;
    hearing->any = true;
    hearing->id = reply->id;
}

/* CHAIN_OK if one display has answered FFF, under `hearing->id`. */
static enum chain_outcome judge(const struct hearing *hearing, struct error *error)
{
    if (hearing->crowded) {
        error_set(error, CROWD);
        return CHAIN_REFUSED;
    }
    if (!hearing->count) {
        error_set(error, "no display answered");
        return CHAIN_TIMEOUT;
    }
    if (hearing->reply.mode != SICP_REPLY || hearing->id == SICP_ID_ANY) {
        error_set(error, "the display answers %s; switch it on, or use its own menu",
                  sicp_frame_format(&hearing->reply).text);
        return CHAIN_REFUSED;
    }
    return CHAIN_OK;
}

static void take_reading(struct numbering *numbering, usec_t now)
{
    struct error error;
    enum chain_outcome outcome = judge(&numbering->heard, &error);
    numbering->id = numbering->heard.id;
    if (outcome != CHAIN_OK) {
        fail(numbering, outcome, error.text);
    } else if (!numbering->wanted || numbering->wanted == numbering->id) {
        succeed(numbering, numbering->id, now);
    } else {
        report_notice(numbering->source.context->listener, NOTICE_SET_ID_CHECKING, LOG_INFO,
                      numbering->id, "answers; making sure that it is alone");
        enter(numbering, CENSUS);
    }
}

static void take_census(struct numbering *numbering)
{
    if (numbering->heard.crowded) {
        fail(numbering, CHAIN_REFUSED, CROWD);
    } else if (numbering->step == census_steps(numbering)) {
        enter(numbering, WRITING);
    }
}

/* Its first step is the write's own acknowledgment. */
static void take_confirmation(struct numbering *numbering, usec_t now)
{
    struct error error;
    enum chain_outcome outcome = judge(&numbering->heard, &error);
    int id = numbering->heard.id;
    if (outcome == CHAIN_OK && id == numbering->wanted) {
        report_notice(numbering->source.context->listener, NOTICE_SET_ID_CHANGED, LOG_INFO,
                      numbering->id, "has the Set ID %d now", id);
        succeed(numbering, id, now);
    } else if (numbering->step > CONFIRMING_READS && outcome == CHAIN_OK) {
        error_set(&error, "the display still answers as %d; set the ID in its own menu", id);
        end(numbering, CHAIN_REFUSED, error.text);
    } else if (numbering->step > CONFIRMING_READS) {
        fail(numbering, outcome, error.text);
    }
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct numbering *numbering = (struct numbering *)source;
    (void)work;
    numbering->step++;
    numbering->heard.crowded |= outcome->garbled;
    if (numbering->stage == READING) {
        take_reading(numbering, outcome->ended);
    } else if (numbering->stage == CENSUS) {
        take_census(numbering);
    } else {
        take_confirmation(numbering, outcome->ended);
    }
}

/* A command has come between the probe and its reply. */
static void answered_late(struct source *source, const struct wire_arrival *late, usec_t now)
{
    (void)now;
    heard(source, &late->frame);
}

static void cancel(struct source *source, usec_t now)
{
    struct numbering *numbering = (struct numbering *)source;
    (void)now;
    if (numbering->stage != IDLE) {
        fail(numbering, CHAIN_UNAVAILABLE, chain_outcome_explanation(CHAIN_UNAVAILABLE));
    }
}

/* ---- The whole ---- */

struct source *numbering_new(const struct source_context *context, struct source *scan)
{
    static const struct source_type type = {.offer = offer,
                                            .started = started,
                                            .heard = heard,
                                            .ended = ended,
                                            .answered_late = answered_late,
                                            .cancel = cancel};
    struct numbering *numbering = source_new(sizeof *numbering, &type, context);
    numbering->scan = scan;
    return &numbering->source;
}

void numbering_begin(struct source *source, int wanted, void *token)
{
    struct numbering *numbering = (struct numbering *)source;
    if (numbering->stage != IDLE) {
        report_completion(source->context->listener,
                          (struct chain_completion){.token = token, .outcome = CHAIN_BUSY});
        return;
    }
    numbering->token = token;
    numbering->wanted = wanted;
    enter(numbering, READING);
}

int numbering_progress(const struct source *source)
{
    const struct numbering *numbering = (const struct numbering *)source;
    switch (numbering->stage) {
    case IDLE:
        return 100;
    case READING:
        return 0;
    case CENSUS:
        return numbering->step * 99 / census_steps(numbering);
    default:
        return 99;
    }
}
