/*
 * The engine on a simulated cable, in simulated time. Whatever a test does, the rig checks every
 * request: that the one before it is over, and that the display's model lists it.
 */
#ifndef SICP2MQTT_TESTS_UNIT_RIG_H
#define SICP2MQTT_TESTS_UNIT_RIG_H

#include "config/config.h"
#include "sim/control.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka wants a parameter that these tests do not use. */
#define TEST(name) static void name(void **unused __attribute__((unused)))

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr((text), (part))) {                                                             \
            fail_msg("\"%s\" is not in: %s", (part), (text));                                      \
        }                                                                                          \
    } while (0)

/* The result of one command. Its address is the command's token. */
struct rig_result {
    int completions;
    enum chain_outcome outcome; /* the first failure, or CHAIN_OK */
    usec_t at;                  /* of the last completion */
    char explanation[192];      /* of that failure, if it has its own */
};

enum rig_mode {
    RIG_CONFIGURED, /* the engine is told each display and its model */
    RIG_SCANNED,    /* the engine is told nothing, and scans */
};

struct rig {
    enum rig_mode mode;
    struct chain_settings settings; /* change them before rig_start() */
    struct chain *chain;
    struct sim_chain *sim;
    usec_t now;
    usec_t adapter_latency; /* bytes are held back this long, as by a USB adapter */

    struct text sent;    /* the requests since rig_forget(), each followed by a space */
    struct text notices; /* the notices since rig_forget(), one on each line */
    int changes[SICP_ID_MAX + 1];
    bool was_offline[SICP_ID_MAX + 1];

    struct sicp_frame request; /* the last one */
    usec_t request_at;
    bool answered;
    struct sicp_frame raw; /* the last of rig_raw(), which no model need list */

    /* Any of these may be NULL. */
    void (*after_step)(struct rig *rig);
    void (*on_request)(struct rig *rig, const struct sicp_frame *request);
    void (*on_completion)(struct rig *rig, const struct chain_completion *completion);
};

/* Whether long runs are to be made in full, which SICP2MQTT_SOAK=1 in the environment asks for. */
bool rig_soaks(void);

/* The built-in models. */
const struct sicp_library *rig_library(void);
const struct sicp_model *rig_model(const char *name);

/* Replaces the rig of the test before. `displays` is what is on the cable, as "1-4=dk-ts". */
struct rig *rig_new(const char *displays);

void rig_start(struct rig *rig, enum rig_mode mode);

/* A configured rig that has read every value once, followed by rig_forget(). */
struct rig *rig_settled(const char *displays);

void rig_run(struct rig *rig, usec_t duration);

/* Runs until `condition` holds, and fails the test if that takes longer than `limit`. */
#define rig_until(rig, condition, limit)                                                           \
    do {                                                                                           \
        usec_t give_up_at = (rig)->now + (limit);                                                  \
        while (!(condition) && (rig)->now < give_up_at) {                                          \
            rig_step((rig), give_up_at);                                                           \
        }                                                                                          \
        assert_true(condition);                                                                    \
    } while (0)
void rig_step(struct rig *rig, usec_t limit);
void rig_forget(struct rig *rig);

/* A line for the simulator. Returns its answer, valid until the next call. */
const char *rig_sim(struct rig *rig, const char *format, ...) PRINTF_LIKE(2);

void rig_write(struct rig *rig, int id, const char *property, const char *value,
               struct rig_result *result);

/* Writes, waits for the outcome, and returns it. */
enum chain_outcome rig_set(struct rig *rig, int id, const char *property, const char *value);

/* Sends a raw frame, and waits for the end of its exchange. */
void rig_raw(struct rig *rig, const char *frame);

/* The engine's state as text, or "null". Valid until the next call. */
const char *rig_value(const struct rig *rig, int id, const char *property);
bool rig_shows(const struct rig *rig, int id, const char *property, const char *value);
const char *rig_phase(const struct rig *rig, int id);
bool rig_is_online(const struct rig *rig, int id);
int rig_count_online(const struct rig *rig);

/* How often `part` occurs in `text`. */
int rig_count(const struct text *text, const char *part);

/* The seeds that SEEDS=FIRST-LAST names, or else `soak` or `usual`, which are written likewise. */
struct seed_range {
    unsigned long first;
    unsigned long last;
};
struct seed_range rig_seeds(const char *usual, const char *soak);

#endif
