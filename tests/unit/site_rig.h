/* A whole site with one chain, "a", on simulated displays and in simulated time. TRACE=1 in the
 * environment prints what the test does, and what the chain notices. */
#ifndef SICP2MQTT_TESTS_UNIT_SITE_RIG_H
#define SICP2MQTT_TESTS_UNIT_SITE_RIG_H

#include "rig.h"
#include "site/config_versions.h"
#include "site/observer.h"

struct site_rig {
    struct site *site;
    struct sim_chain *sim;
    usec_t now;
    struct text events;  /* "+no_signal a/001;" when a problem begins, and with a - when it ends */
    struct text changes; /* "a/001 power ON>OFF mqtt;" for each */
    struct text sent;    /* every request, each followed by a space */
    int open_commands;
    enum chain_outcome outcome; /* of the last command that ended */
    char result[512];           /* the start of that command's payload */

    /* A test may set these at any time. A hook may be NULL. */
    enum change_cause cause; /* of the commands */
    usec_t clock_shift;      /* is added to the wall clock */
    void (*after_tick)(void);

    struct config_versions *versions;
    struct observer *observer;
    char config[1024];
    usec_t tick_at;
};
extern struct site_rig site_rig;

/*
 * `cable` lists the simulated displays as "1-4=dk-ts". `keys` are the chain's, and `rest` follows
 * the chain in the configuration. Time stands at 12:00 on 2026-12-24, one hour ahead of UTC.
 */
void site_rig_start(const char *cable, const char *keys, const char *rest);
int site_rig_stop(void **unused);
#define ON_A_SITE(test) cmocka_unit_test_teardown(test, site_rig_stop)

void site_rig_reload(const char *keys, const char *rest);

/* Starts a new site. With `restore`, that gets every device's state, as a broker would retain it.
 */
void site_rig_restart(bool restore);

/* site_rig_restart(false) in two halves, between which `now` may be moved on. */
void site_rig_free_site(void);
void site_rig_make_site(void);

/* The wall clock, since 1970. */
usec_t site_rig_date(void);

void site_rig_run(usec_t duration);

/* Runs until `condition` holds, and fails the test if that takes longer than `limit`. */
#define site_rig_until(condition, limit)                                                           \
    do {                                                                                           \
        usec_t give_up_at = site_rig.now + (limit);                                                \
        while (!(condition) && site_rig.now < give_up_at) {                                        \
            site_rig_run(MILLISECONDS(100));                                                       \
        }                                                                                          \
        assert_true(condition);                                                                    \
    } while (0)

/* Empties `events`, `changes` and `sent`. */
void site_rig_forget(void);

void site_rig_sim(const char *format, ...) PRINTF_LIKE(1);
/* Gives a line to any simulator, which must accept it. The trace calls that simulator `name`. */
void site_rig_sim_list(struct sim_chain *sim, const char *name, const char *format,
                       va_list arguments) __attribute__((format(printf, 3, 0)));
void site_rig_set_port(bool open);
void site_rig_send(const char *topic, const char *payload);

/* Sends, waits until no command is open, and returns the last outcome. */
enum chain_outcome site_rig_command(const char *topic, const char *payload);

/* A value of a device's state as JSON, without the quotes of a string. Valid until the next call.
 */
const char *site_rig_state(const char *path, const char *key);
bool site_rig_has(const char *path, const char *problem);

/* The list of problems as JSON. Valid until the next call. */
const char *site_rig_problems(void);

#endif
