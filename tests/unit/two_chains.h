/*
 * The site of site_rig.h with a second chain, "b", and a record of what the simulated displays have
 * done. Chains are numbered 0 and 1. Time must pass only through this file's functions.
 */
#ifndef SICP2MQTT_TESTS_UNIT_TWO_CHAINS_H
#define SICP2MQTT_TESTS_UNIT_TWO_CHAINS_H

#include "site_rig.h"

/* Joins two chains' keys for two_chains_start() and site_rig_reload(). */
#define BOTH(a, b) a "}, {name: b, port: /b, " b

#define TWO_CHAINS_MAX_STARTS 256

struct start {
    int chain;
    int id;
    usec_t at;
};

struct two_chains {
    struct sim_chain *sims[2];
    struct start starts[TWO_CHAINS_MAX_STARTS]; /* by a frame, since two_chains_forget() */
    size_t start_count;
    bool shows_menu[2][SICP_ID_MAX + 1];
    void (*on_start)(const struct start *start); /* may be NULL */
    void (*on_change)(void);                     /* of any device; may be NULL */
    struct text sent_on_b;                       /* as `site_rig.sent` */
};
extern struct two_chains two_chains;

/* The bridge has read every value when this returns. All displays are on. */
void two_chains_start(const char *cable_a, const char *cable_b, const char *keys, const char *rest);
int two_chains_stop(void **unused);
#define ON_TWO_CHAINS(test) cmocka_unit_test_teardown(test, two_chains_stop)

void two_chains_run(usec_t duration);

/* Runs until `condition` holds, and fails the test if that takes longer than `limit`. */
#define two_chains_until(condition, limit)                                                         \
    do {                                                                                           \
        usec_t give_up_at = site_rig.now + (limit);                                                \
        while (!(condition) && site_rig.now < give_up_at) {                                        \
            two_chains_run(MILLISECONDS(20));                                                      \
        }                                                                                          \
        assert_true(condition);                                                                    \
    } while (0)

/* Waits until no command is open, and returns the last outcome. */
enum chain_outcome two_chains_finish(void);
enum chain_outcome two_chains_command(const char *topic, const char *payload);
void two_chains_send_raw(int chain, const char *frame);

void two_chains_forget(void);
void two_chains_sim(int chain, const char *format, ...) PRINTF_LIKE(2);
int two_chains_holds(int chain, int id, const char *property);
void two_chains_set_port(int chain, bool open);

/* Ends the bridge as a kill does, and starts it again with what it would have stored. */
void two_chains_kill(void);

/* Runs for as long as a stop would. Returns how long that took. */
usec_t two_chains_prepare_to_stop(void);

#endif
