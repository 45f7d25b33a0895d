/*
 * What is known about one display: its model, its values and how fresh each is, whether it answers,
 * and how far it is through a change of power.
 *
 * The caller reports what was observed and when, and this module draws the conclusions. The module
 * sends nothing, and has no clock. Use it from one thread only. A `property` must belong to the
 * display's present model.
 */
#ifndef SICP2MQTT_DISPLAY_DISPLAY_H
#define SICP2MQTT_DISPLAY_DISPLAY_H

#include "display/freshness.h"
#include "display/notice.h"
#include "display/phase.h"
#include "sicp/frame.h"
#include "sicp/model.h"

struct display;

enum display_event {
    DISPLAY_CHANGED,           /* the model, the presence, the phase or a value */
    DISPLAY_MODEL_CHANGED,     /* the old model's properties no longer apply */
    DISPLAY_CAME_ONLINE,       /* for the first time, or again; it may be another display */
    DISPLAY_SWITCHED_ON,       /* by whomever */
    DISPLAY_CONDITION_CHANGED, /* it has begun to refuse reads, or answers them again */
    DISPLAY_COMMANDED,         /* a setting, or power, is being sent */
    DISPLAY_ACTION_SENT,       /* a key or another action is being sent */
    DISPLAY_REMOVED,           /* the display is about to be freed */
};

/* What all displays of a chain share. The context must outlive the displays. */
struct display_context {
    usec_t warm_up;
    const struct sicp_model *fallback; /* the model of a display until its own is known */

    /* The two callbacks may look at the display, but must not change it. */
    void *listener;
    void (*on_event)(void *listener, struct display *display, enum display_event event, usec_t now);
    void (*notice)(void *listener, const struct notice *notice);
};

/* With `model` NULL, the display is to be identified. Making a display raises no event. */
struct display *display_new(const struct display_context *context, int id,
                            const struct sicp_model *model, usec_t now);
void display_free(struct display *display, usec_t now);
int display_id(const struct display *display);

/* ---- Model ---- */

const struct sicp_model *display_model(const struct display *display);
bool display_model_is_configured(const struct display *display);
bool display_is_identified(const struct display *display);

/* Forgets all values but power, which means the same on every model. */
void display_set_model(struct display *display, const struct sicp_model *model, usec_t now);

/* Records whether the configuration names the model. A new `model` is set as above. */
void display_configure(struct display *display, const struct sicp_model *model, bool is_configured,
                       usec_t now);

/* Carries over a value, other than power, that means the same as under the last model. */
void display_inherit(struct display *display, const struct sicp_property *property, int value,
                     usec_t now);

/* ---- Values ---- */

/* These two may return SICP_UNKNOWN. */
int display_value(const struct display *display, const struct sicp_property *property);
int display_power(const struct display *display);

/* Restores what an earlier run knew, unless this run has learnt the value. */
void display_restore(struct display *display, const struct sicp_property *property, int value,
                     usec_t now);

/* An array with an item for each property of the model. It is valid until the model changes. */
const struct freshness *display_freshness(const struct display *display);

/* The read that shows whether the display answers: power, if the model can read that. Returns NULL
 * if the model has no read at all. */
const struct sicp_property *display_liveness_read(const struct display *display);

/* When the liveness read is due, or NEVER. The pace is `period`, but for silences and boots. */
usec_t display_liveness_due(const struct display *display, usec_t period);

/* These two make one value, or every value, due for a read. */
void display_mark_stale(struct display *display, const struct sicp_property *property, usec_t now);
void display_mark_all_stale(struct display *display, usec_t now);

/* Since when an online display has refused its liveness read and answered no other; or NEVER. */
usec_t display_refusing_since(const struct display *display);

/* Whether the display has refused its last liveness read, though that works while it is on. */
bool display_seems_not_on(const struct display *display);

/* ---- Presence ---- */

enum display_presence {
    DISPLAY_PENDING, /* has not answered yet, nor missed too often */
    DISPLAY_ONLINE,
    DISPLAY_OFFLINE,
};
enum display_presence display_presence(const struct display *display);

/* Silences in a row that count towards offline, since the port was opened. */
unsigned display_misses(const struct display *display);

/* Silences since its last reply, even those that a change of power excuses. */
unsigned display_silences(const struct display *display);

/* Whether the display is online, and has missed nothing since its last reply. */
bool display_is_answering(const struct display *display);

/*
 * Whether the display has missed enough requests to be offline since the port was opened, and no
 * write of power may explain that. An unconfirmed OFF leaves the phase unreachable, but may explain
 * it.
 */
bool display_is_silent(const struct display *display, usec_t now);

usec_t display_replied_at(const struct display *display);

/* ---- Power ---- */

enum display_phase display_phase(const struct display *display);

/* As display_power(), but SICP_UNKNOWN for an OFF that rests only on a broadcast, and for an ON
 * that the display has not shown yet. */
int display_proven_power(const struct display *display);

/* What to expect if the display is sent a setting now. */
enum display_readiness {
    DISPLAY_STANDBY,  /* off, or not known to be on: an acknowledgment proves nothing */
    DISPLAY_STARTING, /* a setting is not worth trying yet */
    DISPLAY_WAKING,   /* may refuse a setting, or acknowledge and drop it, for a while */
    DISPLAY_READY,    /* still within `warm_up`, but seen to apply a setting */
    DISPLAY_RUNNING,  /* its answers can be trusted */
};
enum display_readiness display_readiness(const struct display *display);

/* Whether a write of this power went out within `warm_up`, and the display has yet to show it. */
bool display_power_is_pending(const struct display *display, int value, usec_t now);

/* The last run sent an OFF, so silence now, or after a cool-down, may be the display's standby. */
void display_restore_may_be_off(struct display *display, usec_t now);

/* What the display has been seen to do when it is switched off, since it came online. */
enum display_off_behaviour {
    DISPLAY_OFF_BEHAVIOUR_UNKNOWN,
    DISPLAY_ACKNOWLEDGES_OFF,
    DISPLAY_ANSWERS_IN_STANDBY,
};
enum display_off_behaviour display_off_behaviour(const struct display *display);

/* When the present change of power is over at the latest, or NEVER if there is none. */
usec_t display_settles_at(const struct display *display);

/* Call this when that time has come. */
void display_settle(struct display *display, usec_t now);

/* ---- Observations. Report the reply or the miss first, and then what was asked. ---- */

void display_on_reply(struct display *display, usec_t now);

/* `property` is what the request was about, or NULL. */
void display_on_miss(struct display *display, const struct sicp_property *property, bool garbled,
                     usec_t now);

/* A reply was overdue, and was not waited for. That never makes the display offline. */
void display_on_overdue(struct display *display);
void display_port_opened(struct display *display, usec_t now);
void display_port_closed(struct display *display, usec_t now);

struct display_reading {
    const struct sicp_property *property; /* NULL if the model does not list that read */
    const struct sicp_frame *reply;       /* perhaps a refusal; NULL after a silence */
    usec_t asked_at;
    bool routine; /* a poll, so a clock that has only ticked counts as unchanged */
};
void display_on_reading(struct display *display, const struct display_reading *reading, usec_t now);

/* The display reported its power to a probe, and not to its model's own read. */
void display_on_power_read(struct display *display, int value, usec_t now);

/* A write of any kind is going out to this display alone. */
void display_write_sent(struct display *display, const struct sicp_property *property, usec_t now);

/* The display acknowledged a setting or an action, not power. The value is stored unchecked. */
void display_write_acknowledged(struct display *display, const struct sicp_property *property,
                                int value, usec_t now);

/* The display may or may not have applied a setting or an action. `value` may be SICP_UNKNOWN. */
void display_write_unconfirmed(struct display *display, const struct sicp_property *property,
                               int value, usec_t now);

/* A setting was seen to take effect, or not to, which tells how far a waking display has come. */
void display_setting_applied(struct display *display, const struct sicp_property *property,
                             usec_t now);
void display_setting_dropped(struct display *display, usec_t now);

/* A write of power is going out. */
void display_power_sent(struct display *display, int value, usec_t now);

/* The display acknowledged this power, or fell silent on OFF. That is believed for `warm_up`. */
void display_power_acknowledged(struct display *display, int value, bool can_be_read, usec_t now);

/* A broadcast of power is going out, and will be checked. An answering display is taken to obey. */
void display_power_broadcast(struct display *display, int value, usec_t now);

/* An ON has gone out, and was not acknowledged. */
void display_power_on_unacknowledged(struct display *display, usec_t now);

/* Sets the power to `value`, which may be SICP_UNKNOWN, whatever was acknowledged before. */
void display_overrule_power(struct display *display, int value, usec_t now);

/* The display may have gone back to its factory settings, and may be restarting. */
void display_reset(struct display *display, usec_t now);

/* A write that somebody has typed is going out, to this display or to all. No model need list it.
 */
void display_raw_write_sent(struct display *display, const struct sicp_frame *write, usec_t now);

/* The display has not refused that write. `reply` is its own answer, or NULL. */
void display_on_raw_write(struct display *display, const struct sicp_frame *write,
                          const struct sicp_frame *reply, usec_t now);

#endif
