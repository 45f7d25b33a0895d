/* One configuration file in a folder of its own, a bridge that runs on it, and a remote user. */
#ifndef SICP2MQTT_TESTS_UNIT_DESK_H
#define SICP2MQTT_TESTS_UNIT_DESK_H

#include "config/file.h"
#include "editor/editor.h"
#include "rig.h"

struct desk {
    struct arena arena; /* holds all that the functions below return, until the test ends */
    char folder[64];
    struct config_flags flags; /* web is set, so that a file needs no broker and no chain */
    struct config *running;
    struct editor_result result; /* of the last save; a read sets its version too */
};
extern struct desk desk;

int desk_set_up(void **state);
int desk_tear_down(void **state);
#define AT_A_DESK(test) cmocka_unit_test_setup_teardown(test, desk_set_up, desk_tear_down)

const char *desk_path(const char *name);

/* Changes a file behind the bridge's back. */
void desk_write(const char *path, const char *bytes, size_t length);

/* A file's bytes, with a NUL behind them. */
struct text desk_bytes(const char *path);

void desk_reload(void);

/* Writes the configuration, and starts the bridge on it. */
void desk_start(const char *text);
void desk_start_encoded(const char *text, enum file_encoding encoding, bool with_mark);

/* The configuration as it is on the disk, and as the user is shown it. */
const char *desk_file(void);
const char *desk_read(void);

/* Each reloads after a success, and checks after a failure that no byte has changed. */
enum editor_outcome desk_submit(struct editor_change change);
enum editor_outcome desk_save(const char *text);
enum editor_outcome desk_edit(const char *json); /* in which ` stands for " */

/* `text` with every `old`, of which there must be one, replaced. */
const char *desk_replace(const char *text, const char *old, const char *with);

#define assert_done(call)                                                                          \
    do {                                                                                           \
        if ((call) != EDITOR_DONE) {                                                               \
            fail_msg("%s\nin:\n%s", desk.result.error.text, desk_file());                          \
        }                                                                                          \
    } while (0)

#define assert_refused(call, outcome, part)                                                        \
    do {                                                                                           \
        enum editor_outcome found = (call);                                                        \
        assert_contains(desk.result.error.text, part);                                             \
        assert_int_equal(found, outcome);                                                          \
    } while (0)

#endif
