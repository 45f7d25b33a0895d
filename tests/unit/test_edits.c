/* Edits, each with the exact bytes that it must leave in the file. */
#include "editor_fixture.h"

#include <unistd.h>

#define SET(target, key, value) "{`op`:`set`," target "`key`:`" key "`,`value`:" value "}"
#define UNSET(target, key) "{`op`:`remove`," target "`key`:`" key "`}"
#define ADD(target, value) "{" target "`op`:`add`,`value`:" value "}"
#define REMOVE(target) "{" target "`op`:`remove`}"
#define TOP ""
#define CHAIN(name) "`chain`:`" name "`,"
#define GROUP(name) "`group`:`" name "`,"
#define DISPLAY(ids) "`chain`:`main`,`display`:`" ids "`,"

struct example {
    const char *before;
    const char *edit;
    const char *after;
};

static void check(const struct example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fixture_start(examples[i].before);
        assert_done(fixture_edit(examples[i].edit));
        assert_string_equal(fixture_file(), examples[i].after);
    }
}

TEST(a_key_is_set_in_the_style_around_it)
{
    static const struct example examples[] = {
        {"mqtt:\n  url: mqtt://a   # ours\n", SET(TOP, "mqtt.url", "`mqtt://b`"),
         "mqtt:\n  url: mqtt://b   # ours\n"},
        {"mqtt:\n    url: \"a\"", SET(TOP, "mqtt.url", "`b`"), "mqtt:\n    url: \"b\""},
        {"mqtt:\r\n    url: a # é\r\n\r\n# end", SET(TOP, "mqtt.username", "`me`"),
         "mqtt:\r\n    url: a # é\r\n    username: me\r\n\r\n# end"},
        {"mqtt:\n  url: a\r\n", SET(TOP, "mqtt.username", "`me`"),
         "mqtt:\n  url: a\r\n  username: me\r\n"},
        {"mqtt: {url: a}\n", SET(TOP, "mqtt.username", "`me`"), "mqtt: {url: a, username: me}\n"},
        {"{\n  \"mqtt\": {\n    \"url\": \"a\"\n  }\n}\n", SET(TOP, "mqtt.username", "`me`"),
         "{\n  \"mqtt\": {\n    \"url\": \"a\",\n    \"username\": \"me\"\n  }\n}\n"},
        {"mqtt: mqtt://a # short\n", SET(TOP, "mqtt.url", "`mqtt://b`"),
         "mqtt: mqtt://b # short\n"},
        {"mqtt: mqtt://a # short\n", SET(TOP, "mqtt.username", "`me`"),
         "mqtt: # short\n  url: mqtt://a\n  username: me\n"},
        {"mqtt:   # later\n", SET(TOP, "mqtt.url", "`a`"), "mqtt:   # later\n  url: a\n"},
        {"mqtt:\n  url: >-\n    a\n# end\n", SET(TOP, "mqtt.url", "`b`"),
         "mqtt:\n  url: b\n# end\n"},
        {"# Nothing yet", SET(TOP, "mqtt.url", "`a`"), "# Nothing yet\nmqtt:\n  url: a\n"},
        {"---\nmqtt: {url: a}\n...\n", SET(TOP, "homeassistant.enabled", "false"),
         "---\nmqtt: {url: a}\nhomeassistant:\n  enabled: false\n...\n"},
        {"chains:\n- port: h:1\n  displays:\n  - 1\n", SET(CHAIN("main"), "poll.fast", "`1s`"),
         "chains:\n- port: h:1\n  displays:\n  - 1\n  poll: {fast: 1s}\n"},
        {"chains:\n- port: h:1\n  displays:\n  - 1\n", SET(CHAIN("main"), "baud", "19200"),
         "chains:\n- port: h:1\n  baud: 19200\n  displays:\n  - 1\n"},
    };
    check(examples, COUNT_OF(examples));
}

TEST(a_key_is_removed_with_no_more_than_its_line)
{
    static const struct example examples[] = {
        {"mqtt:\n  # a\n  username: me # b\n  # c\n  url: a\n", UNSET(TOP, "mqtt.username"),
         "mqtt:\n  # a\n  # c\n  url: a\n"},
        {"mqtt: {url: a, username: me} # b\n", SET(TOP, "mqtt.username", "null"),
         "mqtt: {url: a} # b\n"},
        {"{\"mqtt\": {\n  \"url\": \"a\",\n  \"username\": \"me\"\n}}", UNSET(TOP, "mqtt.username"),
         "{\"mqtt\": {\n  \"url\": \"a\"\n}}"},
        {"chains:\n  - title: A\n    port: h:1\n", UNSET(CHAIN("main"), "title"),
         "chains:\n  - port: h:1\n"},
        {"mqtt: {url: a}\n", UNSET(TOP, "mqtt.username"), "mqtt: {url: a}\n"},
        {"mqtt:\n  url: a\nhttp: off\n", UNSET(TOP, "mqtt.url"), "http: off\n"},
        {"mqtt:\n  url: a\n  # username: me\nhttp: off\n", UNSET(TOP, "mqtt.url"),
         "  # username: me\nhttp: off\n"},
    };
    check(examples, COUNT_OF(examples));
}

#define LISTED "chains:\n  - port: h:1\n    displays:"

TEST(changing_one_display_of_a_range_splits_it)
{
    static const struct example examples[] = {
        {LISTED "\n      - {id: 1-5, name: Tile, area: A}  # wall\n",
         SET(DISPLAY("3"), "name", "`Middle`"),
         LISTED "\n      - {id: 1-2, name: Tile, area: A}  # wall\n"
                "      - {id: 3, name: Middle, area: A}\n"
                "      - {id: 4-5, name: Tile, area: A}\n"},
        {LISTED "\n      - id: 1-2\n        name: Tile\n", SET(DISPLAY("2"), "name", "`Right`"),
         LISTED "\n      - id: 1\n        name: Tile 1\n      - id: 2\n        name: Right\n"},
        {LISTED " [1-3, 9]\n", SET(DISPLAY("2"), "name", "`B`"),
         LISTED " [1, {id: 2, name: B}, 3, 9]\n"},
        {LISTED " 1-3 # all\n", SET(DISPLAY("3"), "name", "`C`"),
         LISTED " # all\n      - 1-2\n      - {id: 3, name: C}\n"},
        {LISTED " [{id: 1-3, area: A}]\n", SET(DISPLAY("1-3"), "area", "`B`"),
         LISTED " [{id: 1-3, area: B}]\n"},
        {LISTED " [{id: 1-3, area: A}]\n", SET(DISPLAY("2"), "area", "`A`"),
         LISTED " [{id: 1-3, area: A}]\n"},
        {LISTED " [1-5]\n", REMOVE(DISPLAY("3")), LISTED " [1-2, 4-5]\n"},
    };
    check(examples, COUNT_OF(examples));
}

TEST(displays_chains_and_groups_are_added_and_removed)
{
    static const struct example examples[] = {
        {"", ADD(CHAIN("Main Hall"), "{`port`:`h:1`}"),
         "chains:\n  - name: Main Hall\n    port: h:1\n"},
        {"chains:\n  - port: h:1\n", ADD(DISPLAY("1-4"), "{`area`:`A`}"),
         LISTED "\n      - {id: 1-4, area: A}\n"},
        {LISTED "\n      - id: 1\n\n# end\n", ADD(DISPLAY("2"), "{`name`:`B`}"),
         LISTED "\n      - id: 1\n      - id: 2\n        name: B\n\n# end\n"},
        {LISTED "\n      - 1 # a\n      - 2 # b\n      - 3 # c\n", REMOVE(DISPLAY("2")),
         LISTED "\n      - 1 # a\n      - 3 # c\n"},
        {"chains:\n  port: h:1 # a\n", ADD(CHAIN("b"), "{`port`:`h:2`}"),
         "chains:\n- port: h:1 # a\n- name: b\n  port: h:2\n"},
        {"chains: {port: h:1}\n",
         ADD(GROUP("w"), "{`displays`:[`main/1-2`],`wall`:{`columns`:2,`rows`:1}}"),
         "chains: {port: h:1}\ngroups:\n  - name: w\n    displays: [main/1-2]\n"
         "    wall: {columns: 2, rows: 1}\n"},
        {"groups:\n  - name: w\n    displays: 1\n# ours\nchains: {port: h:1}\n", REMOVE(GROUP("w")),
         "# ours\nchains: {port: h:1}\n"},
    };
    check(examples, COUNT_OF(examples));
}

TEST(other_chains_and_groups_keep_their_meaning)
{
    static const struct example examples[] = {
        {"chains:\n- port: h:1\n- port: h:2\n", REMOVE(CHAIN("main")),
         "chains:\n- port: h:2\n  name: chain2\n"},
        {"chains:\n- port: h:1\ngroups: [{name: g, displays: [1-2, 4]}]\n",
         ADD(CHAIN("b"), "{`port`:`h:2`}"),
         "chains:\n- port: h:1\n- name: b\n  port: h:2\n"
         "groups: [{name: g, displays: [main/1-2, main/4]}]\n"},
        {"chains: {name: a, port: h:1}\ngroups: {name: g, displays: [a/1, 2]}\n",
         SET(CHAIN("a"), "name", "`b`"),
         "chains: {name: b, port: h:1}\ngroups: {name: g, displays: [b/1, 2]}\n"},
        {"chains: {title: Old Hall, port: h:1}\ngroups: {name: g, displays: Old Hall/1}\n",
         SET(CHAIN("main"), "title", "`New Hall`"),
         "chains: {title: New Hall, port: h:1}\ngroups: {name: g, displays: main/1}\n"},
        {"chains: {name: Old_Hall, port: h:1}\ngroups: {name: g, displays: Old Hall/1}\n",
         SET(CHAIN("Old_Hall"), "name", "`b`"),
         "chains: {name: b, port: h:1}\ngroups: {name: g, displays: b/1}\n"},
        {"chains:\n- {title: B, port: h:1}\ngroups: {name: g, displays: B/1}\n",
         ADD(CHAIN("b"), "{`port`:`h:2`}"),
         "chains:\n- {title: B, port: h:1}\n- {name: b, port: 'h:2'}\n"
         "groups: {name: g, displays: main/1}\n"},
    };
    check(examples, COUNT_OF(examples));
}

#define SHARED "x-a: &a {area: A, model: pa}\nx-p: &p {fast: 1s, slow: 9m}\n"

TEST(what_comes_from_an_anchor_is_overridden_and_stays_shared)
{
    static const struct example examples[] = {
        {SHARED LISTED " [{<<: *a, id: 1}]\n", SET(DISPLAY("1"), "area", "`B`"),
         SHARED LISTED " [{<<: *a, id: 1, area: B}]\n"},
        {SHARED LISTED " [{<<: *a, id: 1}]\n", UNSET(DISPLAY("1"), "area"),
         SHARED LISTED " [{<<: *a, id: 1, area: null}]\n"},
        {SHARED LISTED " [{<<: *a, id: 1-2}]\n", SET(DISPLAY("2"), "name", "`B`"),
         SHARED LISTED " [{<<: *a, id: 1}, {<<: *a, id: 2, name: B}]\n"},
        {SHARED "chains: {port: h:1, poll: *p}\n", SET(CHAIN("main"), "poll.fast", "`2s`"),
         SHARED "chains: {port: h:1, poll: {<<: *p, fast: 2s}}\n"},
    };
    check(examples, COUNT_OF(examples));
}

TEST(what_cannot_be_done_safely_points_to_the_text_editor)
{
    fixture_start("chains:\n- {port: h:1, poll: &p {fast: 1s}}\n- {port: h:2, poll: *p}\n");
    assert_refused(fixture_edit(SET(CHAIN("main"), "poll.fast", "`2s`")), EDITOR_UNSAFE, "line 2");
    assert_refused(fixture_edit(REMOVE(CHAIN("main"))), EDITOR_UNSAFE, "text editor");
    fixture_write(fixture.flags.config, "mqtt: [", strlen("mqtt: ["));
    assert_refused(fixture_edit(SET(TOP, "mqtt.url", "`a`")), EDITOR_UNSAFE, "text editor");
}

TEST(a_wrong_edit_names_its_cause)
{
    static const char *const cases[][2] = {
        {"3", "an edit is an object"},
        {"{`op`:`move`}", "set, add or remove"},
        {"{`op`:`remove`}", "needs a key, a chain or a group"},
        {"{`op`:`remove`,`chain`:`main`,`dispaly`:1}", "no \"dispaly\""},
        {"{`op`:`remove`,`chain`:`main`,`display`:null}", "ID"},
        {"{`op`:`remove`,`chain`:`main`,`display`:[1]}", "ID"},
        {"{`op`:`remove`,`chain`:`main`,`key`:null}", "takes text"},
        {"{`op`:`remove`,`chain`:`main`,`chain`:`b`}", "twice"},
        {"{`op`:`remove`,`display`:1,`key`:`name`}", "name either"},
        {"{`op`:`set`,`key`:`mqtt.url`}", "a key and a value"},
        {SET(TOP, "mqtt..url", "1"), "is no key"},
        {SET(TOP, "chains.port", "1"), "name that"},
        {SET(TOP, "mqtt.urk", "1"), "did you mean \"url\""},
        {SET(CHAIN("nope"), "baud", "1"), "no chain called"},
        {SET(DISPLAY("9"), "name", "`A`"), "does not list display 9"},
        {SET(CHAIN("b") "`display`:1,", "name", "`A`"), "because it is scanned"},
        {ADD(DISPLAY("2"), "{}"), "duplicate ID 2"},
        {ADD(CHAIN("B"), "{`port`:`h:3`}"), "is taken"},
        {REMOVE(DISPLAY("1")), "take it out of this group"},
        {"[" SET(DISPLAY("1"), "name", "`A`") "," REMOVE(GROUP("x")) "]", "edit 2"},
    };
    fixture_start("chains: [{port: h:1, displays: 1-2}, {name: b, port: h:2}]\n"
                  "groups: [{name: g, displays: main/1}]\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(fixture_edit(cases[i][0]), EDITOR_INVALID, cases[i][1]);
    }
    assert_done(fixture_edit("[" REMOVE(DISPLAY("1")) "," REMOVE(GROUP("g")) "]"));
}

#define GOOD_EDIT SET(TOP, "mqtt.url", "`b`")

TEST(a_refusal_has_the_number_of_the_edit_and_the_bare_reason)
{
    static const char no_group[] = "the file has no group called \"x\"; add it first";
    fixture_start("mqtt: {url: a}\n");
    assert_refused(fixture_edit("[" GOOD_EDIT "," REMOVE(GROUP("x")) "]"), EDITOR_INVALID,
                   "edit 2: the file has no group");
    assert_int_equal(fixture.result.edit, 2);
    assert_string_equal(fixture.result.reason, no_group);

    assert_refused(fixture_edit(REMOVE(GROUP("x"))), EDITOR_INVALID, no_group);
    assert_int_equal(fixture.result.edit, 0);
    assert_string_equal(fixture.result.reason, no_group);

    /* The loader judges the list as a whole, so its error has a place and no edit. */
    assert_refused(fixture_edit("[" GOOD_EDIT "," SET(TOP, "mqtt.urk", "1") "]"), EDITOR_INVALID,
                   "urk");
    assert_int_equal(fixture.result.edit, 0);
    assert_string_equal(
        fixture.result.error.text,
        arena_format(&fixture.arena, "%s:1:16: %s", fixture.flags.config, fixture.result.reason));
}

TEST(a_hundred_displays_are_named_in_one_save)
{
    struct text edits = {0};
    for (int id = 1; id <= 100; id++) {
        text_append(&edits, "%c" SET(DISPLAY("%d"), "name", "`No. %d`"), id == 1 ? '[' : ',', id,
                    id);
    }
    text_append(&edits, "]");
    fixture_start(LISTED " 1-100\n");
    assert_done(fixture_edit(edits.data));
    assert_string_equal(fixture.running->chains[0].displays[99].name, "No. 100");
    free(edits.data);
}

TEST(too_many_edits_for_a_large_file_are_refused)
{
    char *comment = arena_new(&fixture.arena, EDITOR_MAX_TEXT, 1);
    memset(comment, '#', EDITOR_MAX_TEXT / 2);
    fixture_start(arena_format(&fixture.arena, LISTED " [1-100]\n%s", comment));
    assert_refused(
        fixture_edit(SET(DISPLAY("1,3,5,7,9,11,13,15,17,19,21,23,25,27,29,31,33"), "area", "`A`")),
        EDITOR_UNSAFE, "fewer edits");
}

TEST(an_edit_keeps_the_encoding_and_escapes_what_that_lacks)
{
    static const char stray[] = "# \xE9 \xC3\xA9\xC3\xA9\nchains: {port: h:1} # \xFC\n";
    fixture_start_encoded("# é\nchains: {port: h:1}\n", FILE_WINDOWS_1252, false);
    assert_done(fixture_edit(SET(CHAIN("main"), "title", "`ü大`")));
    assert_string_equal(fixture_bytes(fixture.flags.config).data,
                        "# \xE9\nchains: {port: h:1, title: \"\xFC\\u5927\"}\n");
    fixture_start(stray);
    assert_done(fixture_edit(SET(CHAIN("main"), "baud", "4800")));
    assert_string_equal(fixture_bytes(fixture.flags.config).data,
                        fixture_replace(stray, "}", ", baud: 4800}"));
}

TEST(what_flags_and_variables_give_is_locked_and_stays_out_of_the_file)
{
    fixture.flags.port = "h:1";
    fixture.flags.ids = "1-2";
    setenv("SICP2MQTT_MQTT_URL", "mqtt://a", 1);
    setenv("SICP2MQTT_MQTT_PASSWORD", "hidden", 1);
    fixture_reload();
    char *description = json_finish(editor_describe(fixture.running));
    assert_contains(description, "\"chain.port\":\"--port\"");
    assert_contains(description, "\"mqtt.url\":\"SICP2MQTT_MQTT_URL\"");
    assert_null(strstr(description, "hidden"));
    free(description);

    assert_refused(fixture_edit(SET(TOP, "mqtt.url", "`b`")), EDITOR_FORBIDDEN,
                   "SICP2MQTT_MQTT_URL");
    assert_refused(fixture_edit(SET(TOP, "mqtt", "{`password`:`b`}")), EDITOR_FORBIDDEN,
                   "_PASSWORD");
    assert_refused(fixture_edit(SET(CHAIN("main"), "port", "`h:2`")), EDITOR_FORBIDDEN, "--port");
    assert_refused(fixture_edit(REMOVE(CHAIN("main"))), EDITOR_FORBIDDEN, "--port");
    assert_refused(fixture_edit(ADD(CHAIN("b"), "{`port`:`h:2`}")), EDITOR_FORBIDDEN, "--port");
    assert_refused(fixture_edit(ADD(CHAIN("b"), "{}")), EDITOR_FORBIDDEN, "--port");
    assert_refused(fixture_edit(ADD(DISPLAY("3"), "{}")), EDITOR_FORBIDDEN, "--ids");
    assert_refused(fixture_edit(SET(DISPLAY("3"), "name", "`C`")), EDITOR_FORBIDDEN, "--ids");
    assert_int_equal(access(fixture.flags.config, F_OK), -1);

    assert_done(fixture_edit(SET(DISPLAY("2"), "name", "`B`")));
    assert_done(fixture_edit(SET(TOP, "mqtt.username", "`me`")));
    assert_string_equal(fixture_file(), "chains:\n  - displays:\n      - {id: 2, name: B}\n"
                                        "mqtt:\n  username: me\n");
    assert_int_equal(fixture.running->chains[0].display_count, 2);
    unsetenv("SICP2MQTT_MQTT_URL");
    unsetenv("SICP2MQTT_MQTT_PASSWORD");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(a_key_is_set_in_the_style_around_it),
        WITH_FIXTURE(a_key_is_removed_with_no_more_than_its_line),
        WITH_FIXTURE(changing_one_display_of_a_range_splits_it),
        WITH_FIXTURE(displays_chains_and_groups_are_added_and_removed),
        WITH_FIXTURE(other_chains_and_groups_keep_their_meaning),
        WITH_FIXTURE(what_comes_from_an_anchor_is_overridden_and_stays_shared),
        WITH_FIXTURE(what_cannot_be_done_safely_points_to_the_text_editor),
        WITH_FIXTURE(a_wrong_edit_names_its_cause),
        WITH_FIXTURE(a_refusal_has_the_number_of_the_edit_and_the_bare_reason),
        WITH_FIXTURE(a_hundred_displays_are_named_in_one_save),
        WITH_FIXTURE(too_many_edits_for_a_large_file_are_refused),
        WITH_FIXTURE(an_edit_keeps_the_encoding_and_escapes_what_that_lacks),
        WITH_FIXTURE(what_flags_and_variables_give_is_locked_and_stays_out_of_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
