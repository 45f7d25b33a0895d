/*
 * What is known about one display: its model, its values and how fresh each is, whether it
 * answers, and how far it is through a change of power.
 *
 * It is told what was observed and when, and draws the conclusions. It sends nothing, and has no
 * clock. One thread only. A `property` must belong to the display's present model.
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
    DISPLAY_CHANGED,       /* its model, its presence, its phase or a value */
    DISPLAY_MODEL_CHANGED, /* the old model's properties mean nothing to it now */
    DISPLAY_CAME_ONLINE,   /* it answers for the first time, or again: it may be another display */
    DISPLAY_SWITCHED_ON,   /* by whomever */
    DISPLAY_COMMANDED,     /* it is being sent a setting, or power */
    DISPLAY_ACTION_SENT,   /* it is being sent a key or another action */
    DISPLAY_REMOVED,       /* it is about to be freed */
};

/* What all displays of a chain share. It must outlive them. */
struct display_context {
    usec_t warm_up;
    const struct sicp_model *fallback; /* the model of a display until its own is known */

    /* Both may look at the display, but must not change it. */
    void *listener;
    void (*on_event)(void *listener, struct display *display, enum display_event event, usec_t now);
    void (*notice)(void *listener, const struct notice *notice);
};

/* With `model` NULL, it is to be identified. The listener hears nothing of its making. */
struct display *display_new(const struct display_context *context, int id,
                            const struct sicp_model *model, usec_t now);
void display_free(struct display *display, usec_t now);
int display_id(const struct display *display);

/* ---- Its model ---- */

const struct sicp_model *display_model(const struct display *display);
bool display_model_is_configured(const struct display *display);
bool display_is_identified(const struct display *display);

/* Forgets all values but power, which means the same on every model. */
void display_set_model(struct display *display, const struct sicp_model *model, usec_t now);

/* Likewise, if `model` is another, but the configuration has a new say: it gives it, or no longer.
 */
void display_configure(struct display *display, const struct sicp_model *model, bool is_configured,
                       usec_t now);

/* A value that it had under its last model, and that means the same in this one. Not power. */
void display_inherit(struct display *display, const struct sicp_property *property, int value,
                     usec_t now);

/* ---- Its values ---- */

/* Both may return SICP_UNKNOWN. */
int display_value(const struct display *display, const struct sicp_property *property);
int display_power(const struct display *display);

/* What an earlier run knew. It overrides nothing that this run has learnt. */
void display_restore(struct display *display, const struct sicp_property *property, int value,
                     usec_t now);

/* One for each property of its model, in that order, until the model changes. */
const struct freshness *display_freshness(const struct display *display);

/* The read that shows life, or NULL if its model has none. */
const struct sicp_property *display_heartbeat(const struct display *display);

/* When that is due, or NEVER. Silences and a start set their own pace; otherwise it is `period`. */
usec_t display_heartbeat_due(const struct display *display, usec_t period);

/* Makes all of them due. */
void display_mark_all_stale(struct display *display, usec_t now);

/* ---- Its presence ---- */

enum display_presence {
    DISPLAY_PENDING, /* it has neither answered nor been given up */
    DISPLAY_ONLINE,
    DISPLAY_OFFLINE,
};
enum display_presence display_presence(const struct display *display);

/* Silences in a row that count towards offline, since the port was opened. */
unsigned display_misses(const struct display *display);

/* Silences since its last reply, even those that a change of power excuses. */
unsigned display_silences(const struct display *display);

/* Whether it is online, and has missed nothing since its last reply. */
bool display_is_answering(const struct display *display);

/* When its last reply came. */
usec_t display_replied_at(const struct display *display);

/* ---- Its power ---- */

enum display_phase display_phase(const struct display *display);

/* As display_power(), but unknown for an OFF that only a broadcast backs, or an ON not yet shown.
 */
int display_proven_power(const struct display *display);

/* What to expect if it is given a setting now. */
enum display_readiness {
    DISPLAY_STANDBY,  /* it is off, or has not said otherwise: an acknowledgment proves nothing */
    DISPLAY_STARTING, /* it is not worth trying yet */
    DISPLAY_WAKING,   /* it may refuse, or acknowledge and drop it, and take it a little later */
    DISPLAY_READY,    /* likewise, though it has been seen to take one */
    DISPLAY_RUNNING,  /* there is no reason to doubt what it answers */
};
enum display_readiness display_readiness(const struct display *display);

/* Whether a frame for this power went out within `warm_up`, and it has yet to show that. */
bool display_power_is_pending(const struct display *display, int value, usec_t now);

/* What it has been seen to do when it is switched off, since it came online. */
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

/* ---- Observations. Report a reply or a silence first, and then what it was to. ---- */

void display_on_reply(struct display *display, usec_t now);
void display_on_miss(struct display *display, bool garbled, usec_t now);

/* Its reply was overdue, and was not waited for. That never makes it offline. */
void display_on_overdue(struct display *display);
void display_port_opened(struct display *display, usec_t now);
void display_port_closed(struct display *display, usec_t now);

struct display_reading {
    const struct sicp_property *property; /* NULL if the model does not list that read */
    const struct sicp_frame *reply;       /* perhaps a refusal; NULL after a silence */
    usec_t asked_at;
    bool routine; /* nobody asked for it, so a clock that has only ticked is no news */
};
void display_on_reading(struct display *display, const struct display_reading *reading, usec_t now);

/* It reported its power in another way than by its model's read. */
void display_on_power_read(struct display *display, int value, usec_t now);

/* A write of any kind is going out to this display alone. */
void display_write_sent(struct display *display, const struct sicp_property *property, usec_t now);

/* A setting or an action, not power. It is taken at its word. */
void display_write_acknowledged(struct display *display, const struct sicp_property *property,
                                int value, usec_t now);

/* Likewise, but the display may or may not have taken it. `value` may be SICP_UNKNOWN. */
void display_write_unconfirmed(struct display *display, const struct sicp_property *property,
                               int value, usec_t now);

/* A setting has been seen to take effect, or not to: that tells how far a waking display is. */
void display_setting_applied(struct display *display, const struct sicp_property *property,
                             usec_t now);
void display_setting_dropped(struct display *display, usec_t now);

/* A write of power is going out. */
void display_power_sent(struct display *display, int value, usec_t now);

/* It has acknowledged this power, or has fallen silent on OFF. That stands for `warm_up`. */
void display_power_acknowledged(struct display *display, int value, bool can_be_read, usec_t now);

/* That write is a broadcast, and will be checked. A display that is answering is taken to obey. */
void display_power_broadcast(struct display *display, int value, usec_t now);

/* An ON has gone out, and was not acknowledged. */
void display_power_on_unacknowledged(struct display *display, usec_t now);

/* Whatever it was told, its power is `value`, which may be SICP_UNKNOWN. */
void display_overrule_power(struct display *display, int value, usec_t now);

#endif
