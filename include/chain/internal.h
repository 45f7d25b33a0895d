/* What the files of chain/ share. Nothing outside that folder includes this. */
#ifndef SICP2MQTT_CHAIN_INTERNAL_H
#define SICP2MQTT_CHAIN_INTERNAL_H

#include "chain/chain.h"

/* ---- State ---- */

/* One property of one display. */
struct slot {
    int value;
    uint8_t failures; /* reads in a row that brought no value */
    bool complained;  /* the log has been told about that */
    bool learnt;      /* this run has had a say, so what an earlier run knew is out of date */
    usec_t value_at;
    usec_t due; /* of its next poll */
};

enum job_kind {
    JOB_WRITE,
    JOB_REPAIR, /* makes sure that a display followed a broadcast */
    JOB_READ,
    JOB_KIND_COUNT,
};

struct job {
    struct job *next;
    enum job_kind kind;
    struct chain_write what;
    void *token;
    usec_t submitted;
    usec_t not_before;
    int attempts;
    bool superseded; /* while in flight: it may still succeed, but is not tried again */
    bool precedes_broadcast;
    bool checked; /* a repair has read the power, and writes next */
};

/* The reads that are safe on a display of unknown model. Every model answers one of the first 3. */
enum probe {
    PROBE_POWER,
    PROBE_VOLUME,
    PROBE_COLOR,
    PROBE_CLOCK,
    PROBE_TEMPERATURE,
    PROBE_COUNT,
    PRESENCE_PROBE_COUNT = PROBE_CLOCK,
};

struct identification {
    bool wanted; /* the configuration names no model */
    bool active;
    bool tried;      /* has come to an end at least once */
    bool in_standby; /* the display said that it is off */
    usec_t due;      /* of the next try, or NEVER */
    bool answered[PROBE_COUNT];
    uint8_t doubts[PROBE_COUNT];    /* grows with each silence, and at once with a refusal */
    uint8_t garbles;                /* probes that drew noise, which says nothing about the model */
    const struct sicp_model *rival; /* a different model, seen once */
};

struct display {
    int id;
    const struct sicp_model *model;
    struct slot *slots; /* one for each property of the model */
    struct identification identification;

    enum chain_presence presence;
    unsigned misses; /* silences in a row */
    bool garbled;    /* there was noise instead of its last reply */
    usec_t latency;  /* how much slower than the wire it answers; negative until it has */
    bool dormant;    /* its life sign was last refused, or it went silent */
    bool awake;      /* its life sign was last answered */

    usec_t warm_until;  /* it may misbehave until then, because its power has changed */
    bool unconfirmed;   /* no read has shown the new power yet */
    bool power_changed; /* false if that command only repeated the known state */
    bool provisional;   /* the power in `slots` comes from a broadcast */
    int contrary_power; /* what it reported in spite of that */

    struct job *jobs[JOB_KIND_COUNT];
    size_t write_count;
    usec_t quiet_until; /* no write before then: an answer to the last one may still come */
};

enum purpose {
    FOR_NOTHING, /* the line is free */
    FOR_JOB,
    FOR_POLL,
    FOR_IDENTIFICATION,
    FOR_SCAN,
    FOR_BROADCAST,
    FOR_RAW,
    FOR_NOBODY, /* its display was changed or removed meanwhile */
};

/* Background work shares the line by weight. The poll lanes match enum sicp_poll_class. */
enum lane {
    LANE_FAST,
    LANE_NORMAL,
    LANE_SLOW,
    LANE_SCAN,
    LANE_OFFLINE, /* probes of displays that have gone silent */
    LANE_SWEEP,   /* the endless, slow scan for newcomers */
    LANE_COUNT,
    LANE_NONE = LANE_COUNT,
};

/* How long a silence is waited out. */
enum patience {
    WAIT_BRIEFLY,  /* as long as replies are known to take */
    WAIT_IF_SPARE, /* the whole timeout, if little of the line has gone into waiting lately */
    WAIT_IF_ABLE,  /* the whole timeout, unless waiting has used up its share of the line */
    WAIT_FULLY,
};

struct exchange {
    enum purpose purpose;
    struct sicp_frame request;
    struct display *display;
    const struct sicp_property *property; /* NULL for a probe */
    struct job *job;
    enum probe probe;
    int value; /* of a write */
    enum lane lane;
    enum patience patience;
    bool is_repeat; /* of a scan's probe */
    bool garbled;   /* noise came instead of its reply */
    bool yields;    /* a waiting command may cut it short once the reply is overdue */
    usec_t started;
    usec_t overdue_at;
    usec_t timeout_at;
    uint64_t noise_before;
};

enum verdict {
    ANSWERED,
    REFUSED,
    SILENT,
    INTERRUPTED, /* gave way to a command, which proves nothing about the display */
};

/* A request whose reply may still turn up. */
struct unanswered {
    struct sicp_frame request;
    enum purpose purpose;
    enum probe probe;
    usec_t started;
};

struct scan {
    struct sicp_ids ids;
    bool running;
    bool sweeping;
    size_t step;
    usec_t ends_at;                                       /* once the last probe is out */
    bool suspects[SICP_ID_MAX + 1][PRESENCE_PROBE_COUNT]; /* probes to be repeated */
    bool in_batch;
    int batches_left;
};

/* Work that has no display of its own. */
struct errand {
    bool waiting;
    void *token;
    struct sicp_frame frame;
    int value;
    int turns_to_cede; /* to writes that were there first */
};

struct schedule {
    int last_served[JOB_KIND_COUNT]; /* displays take turns */
    usec_t streak_since;             /* commands have had the line since then, or NEVER */
    unsigned streak_count;
    usec_t pass[LANE_COUNT]; /* line time used, divided by weight */
    usec_t floor;
    usec_t speculate_at; /* no probe of a silent ID before then */
};

struct chain {
    struct chain_settings settings;
    struct chain_listener listener;
    struct display *displays[SICP_ID_MAX + 1];
    struct chain_stats stats;
    size_t write_count;

    bool port_open;
    usec_t now;
    usec_t deadline;
    usec_t frame_time;
    usec_t line_free_at;
    usec_t last_byte_at;
    struct sicp_reader reader;
    struct exchange exchange;
    void *errand_token; /* of the errand in flight */
    struct sicp_frame last_answered;
    struct unanswered unanswered[32];
    size_t unanswered_next;

    usec_t typical_latency;
    usec_t waiting_budget;
    usec_t budget_at;

    struct errand broadcast;
    struct errand raw;
    struct scan scan;
    struct schedule schedule;
};

/* Visits every display of a chain, in the order of their IDs. */
#define FOR_EACH_DISPLAY(name, chain)                                                              \
    for (struct display * (name) = chain_display_after(chain, 0); (name);                          \
         (name) = chain_display_after(chain, (name)->id))

/* ---- chain.c ---- */

struct display *chain_display_after(const struct chain *chain, int id);

/* Whether `time` has come. If not, the chain's deadline is brought forward to it. */
bool chain_is_due(struct chain *chain, usec_t time);
void chain_changed(struct chain *chain, const struct display *display);
void chain_complete(struct chain *chain, struct chain_completion completion);
void chain_notice(struct chain *chain, enum log_level level, int id, const char *format, ...)
    PRINTF_LIKE(4);

/* ---- display.c: the model and the values ---- */

struct slot *display_slot(const struct display *display, const struct sicp_property *property);
void display_set_model(struct chain *chain, struct display *display,
                       const struct sicp_model *model);
void display_set_value(struct chain *chain, struct display *display,
                       const struct sicp_property *property, int value);
bool display_clock_runs_true(const struct chain *chain, const struct slot *slot, int reading);
void display_reread_all(struct chain *chain, struct display *display);
void display_write_acknowledged(struct chain *chain, struct display *display,
                                const struct sicp_property *property, int value);

/* The write went unanswered, so the display may or may not have taken it. */
void display_write_lost(struct chain *chain, struct display *display,
                        const struct sicp_property *property, int value);

/* ---- power.c: power, and the time that it takes to change ---- */

int power_of(const struct display *display);
bool power_is_changing(const struct chain *chain, const struct display *display);

/* Whether it has been switched on, and has not yet shown that it is ready. */
bool power_is_warming(const struct chain *chain, const struct display *display);
bool power_excuses_failure(const struct chain *chain, const struct display *display);
void power_acknowledged(struct chain *chain, struct display *display, int value);
void power_reported(struct chain *chain, struct display *display, int value);
void power_assume(struct chain *chain, struct display *display, int value);
void power_withdraw_assumption(struct chain *chain, struct display *display);
void power_lose_track(struct chain *chain, struct display *display);

/* Draws what conclusions it can from the life sign of a model that cannot read power. */
void power_infer(struct chain *chain, struct display *display, enum verdict verdict);

/* ---- presence.c: the one place that decides between online and offline ---- */

void presence_heard(struct chain *chain, struct display *display);
void presence_missed(struct chain *chain, struct display *display, bool garbled);
void presence_cut_off(struct chain *chain, struct display *display);

/* How long to wait before asking a display again that has just been silent. */
usec_t presence_retry_delay(const struct chain *chain, const struct display *display);

/* ---- poll.c ---- */

/* Each *_next() fills `exchange` and returns true if its kind of work is due. */
bool poll_next_contact(struct chain *chain, struct exchange *exchange);
bool poll_next_ready_check(struct chain *chain, struct exchange *exchange);
bool poll_next(struct chain *chain, enum lane lane, struct exchange *exchange);

/* Takes in the end of any read of a property, and of any poll. `reply` is NULL unless answered. */
void poll_finished(struct chain *chain, const struct exchange *exchange, enum verdict verdict,
                   const struct sicp_frame *reply);

/* ---- jobs.c ---- */

void jobs_add(struct chain *chain, struct display *display, struct job job);
void jobs_supersede(struct chain *chain, struct display *display, enum job_kind kind,
                    const struct sicp_property *property);
void jobs_complete(struct chain *chain, struct display *display, struct job *job,
                   enum chain_outcome outcome);
void jobs_complete_all(struct chain *chain, struct display *display, enum chain_outcome outcome);

/* Carries the jobs over to the display's new model, by the names of properties and values. */
void jobs_follow_model(struct chain *chain, struct display *display);

/* ---- attempt.c: sending jobs, and trying again ---- */

enum chain_outcome attempt_outcome(enum verdict verdict);
bool attempt_next(struct chain *chain, enum job_kind kind, struct exchange *exchange);
bool attempt_next_before_broadcast(struct chain *chain, struct exchange *exchange);
void attempt_finished(struct chain *chain, const struct exchange *exchange, enum verdict verdict,
                      const struct sicp_frame *reply);

/* ---- errand.c: broadcasts and raw frames ---- */

bool errand_next(struct chain *chain, struct exchange *exchange);
void errand_finished(struct chain *chain, const struct exchange *exchange,
                     enum chain_outcome outcome);
void errand_cancel_waiting(struct chain *chain);

/* ---- identify.c ---- */

struct sicp_frame probe_frame(int id, enum probe probe);
void identify_start(struct display *display);

/* Has it identified again when it is next online, if its model was not configured. */
void identify_again(struct display *display, usec_t when);
bool identify_next(struct chain *chain, struct exchange *exchange);
/* Returns whether the probe is simply to be sent again. */
bool identify_excuse_garble(struct display *display);
void identify_note(struct chain *chain, struct display *display, enum probe probe,
                   enum verdict verdict, const struct sicp_frame *reply);

/* ---- scan.c ---- */

bool scan_next(struct chain *chain, enum lane lane, struct exchange *exchange);
bool scan_next_in_batch(struct chain *chain, struct exchange *exchange);
void scan_started(struct chain *chain, const struct exchange *exchange);
struct display *scan_found(struct chain *chain, int id);

/* Noise may be the late reply of a slow display, run over by another's. */
void scan_heard_noise(struct chain *chain);

/* ---- schedule.c ---- */

bool schedule_next(struct chain *chain, struct exchange *exchange);
bool schedule_command_is_waiting(struct chain *chain);
void schedule_charge(struct chain *chain, const struct exchange *exchange);

/* ---- timing.c ---- */

/* Sets when the exchange, which starts now, is overdue and when it is given up. */
void timing_plan(struct chain *chain, struct exchange *exchange);
void timing_learn(struct chain *chain, struct display *display, usec_t started);
void timing_charge_silence(struct chain *chain, const struct exchange *exchange);

/* ---- exchange.c ---- */

/* Lets the exchange in flight run out without effect, if it is with this display. */
void exchange_disown(struct chain *chain, const struct display *display);

#endif
