/* Text as a quoted YAML scalar. */
#include "rig.h"

#include "util/yaml_quote.h"

static bool is_ascii(uint32_t code)
{
    return code < 0x80;
}

static void expect(const char *text, char quote, yaml_encodable *encodable, const char *quoted)
{
    struct text result = {0};
    yaml_append_quoted(&result, text, quote, encodable);
    assert_string_equal(result.data, quoted);
    free(result.data);
}

TEST(each_kind_of_quote_protects_its_own_marks)
{
    expect("", '"', NULL, "\"\"");
    expect("it's \"a\\b\"", '"', NULL, "\"it's \\\"a\\\\b\\\"\"");
    expect("it's \"a\\b\"", '\'', NULL, "'it''s \"a\\b\"'");
    expect("Caf\xC3\xA9 \xF0\x9F\x93\xBA", '\'', NULL, "'Caf\xC3\xA9 \xF0\x9F\x93\xBA'");
}

TEST(what_a_parser_might_change_is_escaped_in_double_quotes)
{
    static const char *const cases[][2] = {
        {"\n", "\"\\u000A\""},           {"\x7F", "\"\\u007F\""},
        {"\xC2\x85", "\"\\u0085\""},     {"\xC2\xA0", "\"\\u00A0\""},
        {"\xE2\x80\xA8", "\"\\u2028\""}, {"\xE2\x80\xA9", "\"\\u2029\""},
        {"\xEF\xBB\xBF", "\"\\uFEFF\""}, {"\xEF\xBF\xBE", "\"\\uFFFE\""},
        {"\xEF\xBF\xBF", "\"\\uFFFF\""}, {"\xE9t\xE9", "\"\\u00E9t\\u00E9\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(yaml_needs_escapes(cases[i][0], NULL));
        expect(cases[i][0], '\'', NULL, cases[i][1]);
    }
    assert_false(yaml_needs_escapes(" ~\xC2\xA1", NULL));
}

TEST(what_the_encoding_lacks_is_escaped)
{
    expect("plain", '\'', is_ascii, "'plain'");
    expect("\xC3\xA9'\xF0\x9F\x93\xBA", '\'', is_ascii, "\"\\u00E9'\\U0001F4FA\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_quote_protects_its_own_marks),
        cmocka_unit_test(what_a_parser_might_change_is_escaped_in_double_quotes),
        cmocka_unit_test(what_the_encoding_lacks_is_escaped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
