/* The site of site_rig.h with storage, on a real database in a folder of its own. Each second of
 * simulated time waits for the worker, so nothing depends on the disk's speed. */
#ifndef SICP2MQTT_TESTS_UNIT_STORAGE_RIG_H
#define SICP2MQTT_TESTS_UNIT_STORAGE_RIG_H

#include "site_rig.h"
#include "storage/query.h"

/* Hours pass quickly with these polls. A change by remote control is seen within 5 s. */
#define RARE_POLLS "poll: {fast: 5s, normal: 10m, slow: 1h}"

/* As site_rig_start(). `storage_keys` go into the section storage, and may be empty. */
void storage_rig_start(const char *cable, const char *keys, const char *storage_keys,
                       const char *rest);
int storage_rig_stop(void **unused);
#define ON_STORAGE(test) cmocka_unit_test_teardown(test, storage_rig_stop)

void storage_rig_reload(const char *keys, const char *rest);

enum bridge_end {
    BRIDGE_STOPS,
    BRIDGE_IS_KILLED, /* the files stay as they are at that moment */
};
void storage_rig_end(enum bridge_end end);
void storage_rig_begin(void);

/* Both of the above, with time passing between them. */
void storage_rig_restart(enum bridge_end end, usec_t downtime);

/* While the disk hangs, the bridge learns of no job's end. */
void storage_rig_hang(bool hangs);

/* The database's path with a suffix, such as "-wal". Valid until the next call. */
const char *storage_rig_path(const char *suffix);

/* Runs SQL as another program would, and returns the first value, or 0. */
int64_t storage_rig_sql(const char *text);

/* How many transactions the bridge has committed. */
int storage_rig_commits(void);

/* The answer, or the error. Valid until the next call. */
const char *storage_rig_query(struct query query);

/* The whole history as site_rig's `changes` has it, the oldest first. `path` may be NULL. */
const char *storage_rig_history(const char *path);

/* One display's line of the report, in seconds. */
struct reported_hours {
    double on;
    double off;
    double unknown;
    double with_problem;
    int problems;
    bool is_assumed;
};
struct reported_hours storage_rig_report(const char *path, usec_t from, usec_t to);

#define assert_near(value, expected, margin)                                                       \
    do {                                                                                           \
        double difference = (double)(value) - (double)(expected);                                  \
        if (difference > (margin) || -difference > (margin)) {                                     \
            fail_msg("%s is %.1f, and not %.1f", #value, (double)(value), (double)(expected));     \
        }                                                                                          \
    } while (0)

#endif
