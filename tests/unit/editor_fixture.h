/*
 * The editor tests' fixture: a configuration file in a temporary folder, the configuration that was
 * loaded from it, and the calls of a remote user.
 */
#ifndef SICP2MQTT_TESTS_UNIT_EDITOR_FIXTURE_H
#define SICP2MQTT_TESTS_UNIT_EDITOR_FIXTURE_H

#include "config/file.h"
#include "editor/editor.h"
#include "rig.h"

struct editor_fixture {
    struct arena arena; /* holds all that the functions below return, until the test ends */
    char folder[64];
    struct config_flags flags; /* web is set, so that a file needs no broker and no chain */
    struct config *running;
    struct editor_result result; /* of the last save; a read sets its version too */
};
extern struct editor_fixture fixture;

int fixture_set_up(void **state);
int fixture_tear_down(void **state);
#define WITH_FIXTURE(test) cmocka_unit_test_setup_teardown(test, fixture_set_up, fixture_tear_down)

/* Whether SICP2MQTT_SOAK=1 asks for the long versions of the tests. */
bool fixture_is_soak(void);

const char *fixture_path(const char *name);

/* Writes a file directly, as another program would. */
void fixture_write(const char *path, const char *bytes, size_t length);

/* Returns a file's bytes, followed by a NUL. */
struct text fixture_bytes(const char *path);

void fixture_reload(void);

/* Writes the configuration file, and loads it as the running configuration. */
void fixture_start(const char *text);
void fixture_start_encoded(const char *text, enum file_encoding encoding, bool with_mark);

/* Return the configuration's text as it is on the disk, and as the editor shows it. */
const char *fixture_file(void);
const char *fixture_read(void);

/* Each of these reloads after a success, and checks after a failure that no byte has changed. */
enum editor_outcome fixture_submit(struct editor_change change);
enum editor_outcome fixture_save(const char *text);
enum editor_outcome fixture_edit(const char *json); /* in `json`, ` stands for " */

/* Returns `text` with every `old` replaced. Fails the test if there is none. */
const char *fixture_replace(const char *text, const char *old, const char *with);

#define assert_done(call)                                                                          \
    do {                                                                                           \
        if ((call) != EDITOR_DONE) {                                                               \
            fail_msg("%s\nin:\n%s", fixture.result.error.text, fixture_file());                    \
        }                                                                                          \
    } while (0)

#define assert_refused(call, outcome, part)                                                        \
    do {                                                                                           \
        enum editor_outcome found = (call);                                                        \
        assert_contains(fixture.result.error.text, part);                                          \
        assert_int_equal(found, outcome);                                                          \
    } while (0)

#endif
