/*
 * A display's condition decides which reads it answers: it may refuse or ignore any of them while
 * it boots, in standby, or without a signal. These functions tell such a condition from a model
 * that does not fit. They change no value, only when values are due. A `struct condition` starts
 * zeroed.
 */
#ifndef SICP2MQTT_DISPLAY_CONDITION_H
#define SICP2MQTT_DISPLAY_CONDITION_H

#include "values.h"

struct condition {
    usec_t online_at;   /* before then, the display may have been another one */
    usec_t settles_at;  /* `warm_up` after the last change of condition */
    usec_t answered_at; /* of any read */

    unsigned refusals; /* of the liveness read, in a row */
    usec_t refusing_since;
    const struct sicp_property *stand_in; /* a read that is answered meanwhile, or NULL */
    bool was_starting;                    /* the refusals have gone on since an ON */

    /* Each condition is logged once. */
    bool refusal_logged;
    bool loss_logged;
    usec_t silence_quiet_until;
    bool loss_announced; /* by DISPLAY_CONDITION_CHANGED */
};

/* Why a read has been given up. */
enum condition_cause {
    CONDITION_SETTLING, /* too soon after a change of condition to tell */
    CONDITION_NO_SIGNAL,
    CONDITION_REFUSING, /* the display refuses its liveness read too */
    CONDITION_UNKNOWN,  /* the read used to work, and nothing shows what has changed */
    CONDITION_MODEL,    /* the read has never worked */
};

/* Whether the display refuses its liveness read; and whether it answers no other read either. */
bool condition_refuses_liveness(const struct condition *condition);
bool condition_refuses_all(const struct condition *condition);

/* The display has come online, or is asked by another liveness read from now on. */
void condition_restart(struct condition *condition, usec_t now, usec_t warm_up);

/* A value has changed. If it is power, the signal or the source, reads that were given up are due.
 */
void condition_on_change(struct condition *condition, struct values *values,
                         const struct sicp_property *property, usec_t now, usec_t warm_up);

/* A read was answered. If the display had stopped answering that read, every value is due. */
void condition_on_answer(struct condition *condition, struct values *values,
                         const struct sicp_property *property, usec_t now, usec_t warm_up);

/* A read was refused. Returns true if the display has only now come to refuse its liveness read. */
bool condition_on_refusal(struct condition *condition, const struct values *values,
                          const struct sicp_property *property, usec_t now);

/* Counts a refusal or a silence that nothing excuses. Returns whether the read is given up. */
bool condition_count_failure(const struct condition *condition, struct values *values,
                             const struct sicp_property *property, usec_t now);

/* These three take a read that is given up. The last one arranges for its return to be noticed. */
enum condition_cause condition_cause(const struct condition *condition, const struct values *values,
                                     const struct sicp_property *property, usec_t now);
bool condition_keeps_value(const struct condition *condition, const struct values *values,
                           const struct sicp_property *property, usec_t now);
void condition_watch(const struct condition *condition, struct values *values,
                     const struct sicp_property *property, usec_t now);

/* How many reads that used to work are given up. */
size_t condition_count_lost(const struct values *values);

/* Whether a display that is there may well ignore a request about `property`, which may be NULL. */
bool condition_explains_silence(const struct values *values, const struct sicp_property *property);

#endif
