/* A job is a write or a read that somebody waits for, and how far it has come. */
#ifndef SICP2MQTT_CHAIN_COMMAND_JOB_H
#define SICP2MQTT_CHAIN_COMMAND_JOB_H

#include "core/task.h"

/* How often a write is sent to a silent display, where nothing suggests that it is booting. */
#define JOB_MAX_SENDS 3

/* The time between tries at a display that is not ready. It is not noticed beside a boot, and takes
 * a twentieth of the line for each such display. */
#define JOB_RETRY_PERIOD MILLISECONDS(500)

enum job_step {
    JOB_SEND,
    JOB_CHECK,       /* a read decides */
    JOB_RETRY,       /* a waking display did not apply the write; it is sent again soon */
    JOB_AWAIT_POWER, /* the display seems to be off, and an ON may yet follow */
    JOB_REPEAT,      /* acknowledged, but no read can confirm it; later jobs may pass */
};

/* What only a write of power needs. */
struct job_power {
    bool follows_broadcast; /* the job checks a broadcast, and writes only if that failed */
    bool frame_pending;     /* an earlier write of either power may yet take effect */
    bool opposite_pending;  /* that earlier write was for the opposite power */
    bool was_answering;     /* just before the write, so that a silence means something */
    int from;               /* the power before the command */
    int read;               /* what the last read showed, or SICP_UNKNOWN */
    usec_t read_at;         /* or zero */
    usec_t resend_at;
    usec_t deadline; /* or zero, until its first exchange */
};

/* What only a write that may start a staggered display needs. */
struct job_turn {
    usec_t place;         /* of its first frame; see chain_place_in_stagger() */
    usec_t counted_until; /* the time limits have been put off for all waiting before then */
    unsigned long_waits;
    bool was_taken;
};

/* What only a blink needs. */
struct job_blink {
    int writes_left; /* the present one included; 0 until the blink has begun */
};

struct job {
    struct job *next;
    struct chain_write write; /* with the value SICP_UNKNOWN, a read */
    void *token;
    usec_t submitted;
    usec_t waiting_since; /* the job's time limits count from then */
    bool superseded;      /* while in flight: the job may succeed, but is not retried */
    bool precedes_broadcast;

    enum job_step step;
    usec_t step_at;
    unsigned exchanges;
    unsigned sends;
    unsigned answers;           /* to the sends, echo or not */
    unsigned echoes;            /* answers that count as acknowledgments */
    unsigned checks;            /* since the last send */
    unsigned silences;          /* in a row */
    bool write_only;            /* no read tells whether the write took effect */
    int before;                 /* the value that a write during a boot would have replaced */
    bool has_moved;             /* a read has shown a new value, so the display takes settings */
    int reported;               /* what the display last said that it holds, or SICP_UNKNOWN */
    enum chain_outcome failure; /* of the last try */
    struct job_power power;
    struct job_turn turn;
    struct job_blink blink;
};

/* What the rules of a write may know and touch, besides the job. */
struct job_context {
    const struct chain_settings *settings;
    struct display *display;
    usec_t now;
    bool on_is_waiting; /* a power-on for this display is queued */
    struct put_back_list *put_backs;
};

/* Whether a job is over, and how. The explanation may be empty. */
struct job_result {
    bool over;
    enum chain_outcome outcome;
    struct {
        char text[192];
    } explanation;
};

bool job_is_power(const struct job *job);

/* Whether `job`, which may be NULL, is a write of this power. */
bool job_switches(const struct job *job, int value);

struct job_result job_continue(struct job *job, enum job_step step, usec_t at);
struct job_result job_finish(enum chain_outcome outcome);
struct job_result job_fail(enum chain_outcome outcome, const char *format, ...) PRINTF_LIKE(2);

/* Makes the job one that has had no exchange. */
void job_reset_tries(struct job *job);

/* Counts an exchange of the job that has ended, before its rules look at it. */
void job_count(struct job *job, const struct work *work, const struct wire_outcome *outcome);

/* From this time on, no state of the display holds the job back or has it tried again. */
usec_t job_expires_at(const struct job *job, const struct chain_settings *settings);

struct work job_plan_write(const struct job *job, struct task *task, struct display *display,
                           usec_t now);
struct work job_plan_read(const struct job *job, struct task *task, struct display *display,
                          const struct sicp_property *property);

/* The value that the job is to write now. A clock's value has run on since the command. */
int job_value_now(const struct job *job, usec_t now);

#endif
