/* Configuration and model files as the JSON writers of Python, Node, Go and PHP make them. */
#include "editor_fixture.h"

#include "config/document.h"

#define SMILE "\xF0\x9F\x98\x80"
#define PAIR "\\ud83d\\ude00"

static struct error error;

/* In `text`, ` stands for ". */
static const char *json(const char *text)
{
    return fixture_replace(text, "`", "\"");
}

static const struct node *parse(const char *text)
{
    return document_parse(&fixture.arena, "f", json(text), strlen(text), &error);
}

static const char *value_of(const char *text)
{
    const struct node *root = parse(text);
    if (!root) {
        fail_msg("%s: %s", text, error.text);
    }
    return node_get(root, "a")->text;
}

TEST(each_way_to_write_a_string_is_taken)
{
    static const char *const cases[][2] = {
        {"{`a`: `" PAIR "`}", SMILE},
        {"{`a`:`x\\uD800\\uDC00\\uDBFF\\uDFFFy`}", "x\xF0\x90\x80\x80\xF4\x8F\xBF\xBFy"},
        {"{`" PAIR "`:1,`a`:`\\`" PAIR "\\\\`}", "\"" SMILE "\\"},
        {"{\r\n\t`b`: `" PAIR "`,\r\n\t`a`: `\\/dev\\/x`\r\n}", "/dev/x"},
        {"{`a`:`\\u003c\\u0026\\u2028\\b\\f`}", "<&\xE2\x80\xA8\b\f"},
        /* Node leaves all of these unescaped. */
        {"{`a`:`x \xE2\x80\xA8 y \xE2\x80\xA9 z`}", "x \xE2\x80\xA8 y \xE2\x80\xA9 z"},
        {"{`a`:`\x7F\xC2\x80\xC2\x85\xEF\xBF\xBF\xEF\xBB\xBF`}",
         "\x7F\xC2\x80\xC2\x85\xEF\xBF\xBF\xEF\xBB\xBF"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(value_of(cases[i][0]), cases[i][1]);
    }
}

TEST(what_only_looks_like_a_pair_stays_as_it_is)
{
    assert_string_equal(value_of("b: `" PAIR "`\na: '`" PAIR "`'"), "\"" PAIR "\"");
    assert_string_equal(value_of("# `\na: x`" PAIR "`"), "x\"" PAIR "\"");
    assert_string_equal(value_of("a: |-\n  `" PAIR "`\n"), "\"" PAIR "\"");
    assert_string_equal(value_of("{`a`: `\\\\ud83d\\\\ude00`}"), PAIR);
}

TEST(a_lone_surrogate_is_refused_at_its_place)
{
    static const char *const halves[] = {
        "\\ud83d",         "\\ude00", "\\ude00\\ud83d", "\\ud83d\\u0041", "\\ud83d\\ud83d\\ude00",
        "\\ud83d\\\\ude00"};
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        assert_null(parse(arena_format(
            &fixture.arena, "{\n\t`b`: `" PAIR "`,\n\t`a`: `" PAIR "%s`\n}", halves[i])));
        assert_contains(error.text, "one half of a surrogate pair");
        assert_int_equal(error.line, 3);
        assert_int_equal(error.column, strlen("\t`a`: `" PAIR "\\u") + 1);
    }
}

TEST(a_mistake_behind_a_pair_is_blamed_on_neither_the_pair_nor_a_tab)
{
    assert_null(parse("{`a`: `" PAIR "`, `b`: @}"));
    assert_int_equal(error.column, strlen("{`a`: `" PAIR "`, `b`: @"));
    assert_null(parse("{\n\t`a`: `" PAIR "`\n\t`b`: 1\n}"));
    assert_contains(error.text, "f:3:2: ");
    assert_contains(error.text, "check the commas");
}

TEST(brackets_without_end_behind_a_pair_are_refused_at_once)
{
    char *text = arena_new(&fixture.arena, FILE_MAX_SIZE, 1);
    memset(text, '[', FILE_MAX_SIZE - 1);
    memcpy(text + 1, "\"" PAIR "\",", strlen(PAIR) + 3); /* NOLINT(bugprone-not-null-*) */
    assert_null(document_parse(&fixture.arena, "f", text, strlen(text), &error));
    assert_contains(error.text, "nested deeper");
}

static const char php[] = "{`mqtt`:{`url`:`mqtt:\\/\\/a`,`username`:`" PAIR "`,`password`:`" PAIR
                          "s3\\/cret`},`homeassistant`:[],`chains`:[{`title`:`" PAIR PAIR
                          "`,`name`:`a`,`port`:`h:1`,`poll`:[],`displays`:[{`id`:1,`model`:`pa`,"
                          "`source_names`:[]}]}]}";

TEST(an_edit_changes_only_its_own_bytes)
{
    fixture_start(json(php));
    assert_string_equal(fixture.running->chains[0].title, SMILE SMILE);
    assert_done(fixture_edit("{`op`:`set`,`chain`:`a`,`key`:`port`,`value`:`h:2`}"));
    assert_done(fixture_edit("{`op`:`set`,`chain`:`a`,`key`:`title`,`value`:`T`}"));
    assert_done(fixture_edit("{`op`:`set`,`chain`:`a`,`key`:`poll.fast`,`value`:`2s`}"));
    const char *expected = fixture_replace(fixture_replace(php, "h:1", "h:2"), PAIR PAIR, "T");
    assert_string_equal(fixture_file(),
                        json(fixture_replace(expected, "`poll`:[]", "`poll`:{`fast`: `2s`}")));
}

TEST(a_save_keeps_a_masked_password_as_it_was_written)
{
    fixture_start(json(php));
    const char *shown = fixture_read();
    assert_string_equal(shown, json(fixture_replace(php, PAIR "s3\\/cret", CONFIG_MASK)));
    assert_done(fixture_save(fixture_replace(shown, "h:1", "h:2")));
    assert_string_equal(fixture_file(), json(fixture_replace(php, "h:1", "h:2")));
    assert_string_equal(fixture.running->mqtt.password, SMILE "s3/cret");
}

TEST(a_broken_file_hides_the_password_in_a_url_with_escaped_slashes)
{
    const char *broken = json("{`mqtt`:`mqtt:\\/\\/me:s3cret@a`");
    fixture_start(json(php));
    fixture_write(fixture.flags.config, broken, strlen(broken));
    assert_string_equal(fixture_read(), fixture_replace(broken, "s3cret", CONFIG_MASK));
}

TEST(a_model_file_may_be_such_json_too)
{
    const char *model = json("{\n\t`name`: `mine`,\n\t`extends`: `pa`,\n\t`description`: `" PAIR
                             "`,\n\t`properties`: []\n}");
    fixture_write(fixture_path("mine.json"), model, strlen(model));
    fixture_start(json("{`models`:[`.\\/mine.json`],`chains`:{`port`:`h:1`,`model`:`mine`}}"));
    assert_done(fixture_edit("{`op`:`set`,`key`:`mqtt.url`,`value`:`a`}"));
    assert_string_equal(sicp_library_find(&fixture.running->library, "mine", &error)->description,
                        SMILE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(each_way_to_write_a_string_is_taken),
        WITH_FIXTURE(what_only_looks_like_a_pair_stays_as_it_is),
        WITH_FIXTURE(a_lone_surrogate_is_refused_at_its_place),
        WITH_FIXTURE(a_mistake_behind_a_pair_is_blamed_on_neither_the_pair_nor_a_tab),
        WITH_FIXTURE(brackets_without_end_behind_a_pair_are_refused_at_once),
        WITH_FIXTURE(an_edit_changes_only_its_own_bytes),
        WITH_FIXTURE(a_save_keeps_a_masked_password_as_it_was_written),
        WITH_FIXTURE(a_broken_file_hides_the_password_in_a_url_with_escaped_slashes),
        WITH_FIXTURE(a_model_file_may_be_such_json_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
