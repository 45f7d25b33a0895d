/* The table of verbs, against the topics that the manual lists and the brokers' access lists. */
#include "rig.h"

#include "config/file.h"
#include "site/command.h"
#include "site/verb.h"

static char *read_access_list(const char *path)
{
    struct text list = {0};
    struct error error;
    assert_true(file_read(path, &list, &error));
    return list.data;
}

static bool allows(const char *list, const char *filter)
{
    char line[64];
    text_format(line, sizeof line, "\ntopic read sicp2mqtt/%s\n", filter);
    return strstr(list, line) != NULL;
}

TEST(the_access_list_lets_the_bridge_read_every_verb_and_nothing_else)
{
    char *list = read_access_list(TEST_DATA "/../../config/mosquitto.acl");
    size_t count = 0;
    for (; verb_filter_at(count).verb; count++) {
        if (!allows(list, verb_filter_at(count).text)) {
            fail_msg("add %s to config/mosquitto.acl", verb_filter_at(count).text);
        }
    }
    assert_int_equal(
        rig_count(&(struct text){.data = list, .length = strlen(list)}, "\ntopic read sicp2mqtt/"),
        count);
    free(list);
}

TEST(a_verb_that_the_first_access_list_lacks_may_be_denied)
{
    char *list = read_access_list(TEST_DATA "/mosquitto-1.acl");
    assert_non_null(verb_filter_at(0).verb);
    for (size_t i = 0; verb_filter_at(i).verb; i++) {
        struct verb_filter filter = verb_filter_at(i);
        assert_int_equal(filter.verb->broker_may_deny, !allows(list, filter.text));
    }
    free(list);
}

TEST(an_operator_may_only_set_and_get)
{
    struct text names = {0};
    for (size_t i = 0; verb_filter_at(i).verb; i++) {
        if (verb_filter_at(i).verb->role == VERB_OPERATOR) {
            text_append_item(&names, verb_filter_at(i).verb->name);
        }
    }
    assert_string_equal(names.data, "set, get");
    free(names.data);
}

TEST(a_topic_is_a_command_only_with_a_known_verb_after_a_target_that_it_takes)
{
    static const char *const commands[] = {"a/1/set", "a/1/set/power", "group/g/set/a/b",
                                           "a/0/get", "a/1/forget",    "a/forget",
                                           "a/scan",  "bridge/reload", "scan/set/set"};
    static const char *const others[] = {"",
                                         "/",
                                         "set",
                                         "a/set",
                                         "a/get",
                                         "a/1/scan",
                                         "a/reload",
                                         "a/1/reload",
                                         "bridge/reload/now",
                                         "a/1/settings",
                                         "a/1/se",
                                         "a/1/Set",
                                         "a/1/get/power",
                                         "a/scan/",
                                         "a/1/state",
                                         "a/1/",
                                         "a/1/2/set",
                                         "bridges/reload"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (!command_has_topic(commands[i])) {
            fail_msg("%s is no command", commands[i]);
        }
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (command_has_topic(others[i])) {
            fail_msg("%s is taken for a command", others[i]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_access_list_lets_the_bridge_read_every_verb_and_nothing_else),
        cmocka_unit_test(a_verb_that_the_first_access_list_lacks_may_be_denied),
        cmocka_unit_test(an_operator_may_only_set_and_get),
        cmocka_unit_test(a_topic_is_a_command_only_with_a_known_verb_after_a_target_that_it_takes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
