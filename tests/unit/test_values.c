/* Values out of text: lenient where one meaning is possible, and helpful where several are. */
#include "rig.h"

#include "sicp/value.h"

static const struct sicp_property *property_called(const char *name)
{
    const struct sicp_property *property = sicp_model_find(rig_model("sirius"), name, NULL);
    return property ? property : sicp_model_find(rig_model("ctouch"), name, NULL);
}

static const char *parse(const char *name, const char *text)
{
    static const struct sicp_source_name items[] = {{"HDMI1", "Caf\xc3\xa9"}};
    static const struct sicp_source_names names = {items, 1};
    static struct error result;
    const struct sicp_property *property = property_called(name);
    struct sicp_value_context context = {&names, SICP_ON, 3723};
    int value = sicp_value_parse(property, text, &context, &result);
    if (value != SICP_UNKNOWN) {
        error_set(&result, "%s", sicp_value_format(property, value, &names).text);
    }
    return result.text;
}

TEST(values_are_taken_as_people_write_them)
{
    static const char *const cases[][3] = {
        {"power", "on", "ON"},
        {"power", "True", "ON"},
        {"power", "1", "ON"},
        {"power", "0", "OFF"},
        {"power", "toggle", "OFF"},
        {"volume", "40.0", "40"},
        {"volume", "010", "10"},
        {"source", "hdmi 2", "HDMI2"},
        {"source", "hdmi1", "Caf\xc3\xa9"},
        {"source", "CAF\xc3\x89", "Caf\xc3\xa9"},
        {"on_time", "7:30", "07:30:00"},
        {"clock", "NOW", "01:02:03"},
        {"fan", "true", "on"},
        {"volume", "40%", "40"},
        {"volume", "40 %", "40"},
        {"volume", "40\xc2\xa0%", "40"},
        {"volume", "40.000", "40"},
        {"volume", "1.000", "1"},
        {"volume", "28.999999999999996", "29"},
        {"volume", "28.999999165534973", "29"},
        {"volume", "100.00000000000001", "100"},
        {"volume", "5.5511151231257827e-15", "0"},
        {"ambient_max", "700 lx", "700"},
        {"ambient_max", "1000.000", "1000"},
        {"shutdown_temperature",
         "80\xc2\xb0"
         "C",
         "80"},
        {"on_time", "7:30 PM", "19:30:00"},
        {"on_time", "7:30:15pm", "19:30:15"},
        {"on_time",
         "7:30\xe2\x80\xaf"
         "a.m.",
         "07:30:00"},
        {"on_time", "7 pm", "19:00:00"},
        {"on_time", "12:05 AM", "00:05:00"},
        {"on_time", "12:05 PM", "12:05:00"},
        {"on_time", "19:30 PM", "19:30:00"},
        {"on_time", "07:30:00.000", "07:30:00"},
        {"clock", "23:59:59.999999", "23:59:59"},
        {"displayport_speed", "5.4g", "5.4G"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(parse(cases[i][0], cases[i][1]), cases[i][2]);
    }
}

TEST(a_wrong_value_is_refused_with_what_is_allowed)
{
    static const char *const numbers[] = {
        "101",  "-1",    "40.5", "4294967336", "99999999999999999999",
        "NaN",  "inf",   "0x10", "40abc",      "1e1",
        "",     "4 0",   "40.",  "28.999",     "101%",
        "40%%", "40 dB", "%",    "1e-",        "1,000"};
    static const char *const times[] = {"24:00",       "7:60",
                                        "7",           "7:3",
                                        "07:30:00:00", "7:30:",
                                        "now",         "7.30",
                                        "0730",        "13:00 AM",
                                        "0:30 PM",     "7:30 P",
                                        "7:30.5",      "7:30:00.",
                                        "07:30:00Z",   "07:30:00+01:00",
                                        "+0:30",       "2026-12-21T07:30:00"};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        assert_contains(parse("volume", numbers[i]), "takes a whole number from 0 to 100");
    }
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        assert_contains(parse("on_time", times[i]), "takes HH:MM:SS");
    }
    assert_contains(parse("shutdown_temperature", "69"), "70 to 100");
    assert_contains(parse("source", "VGA"), "HDMI2, HDMI3, DP1, DP2");
    assert_contains(parse("power", "2"), "ON, OFF");
}

TEST(a_number_with_two_meanings_is_refused_with_the_way_to_say_each)
{
    static const char raise[] = "; to raise it by 5, send +5 to volume_step; to set it to 5, send "
                                "5 without a sign";
    static const char lower[] = "; to lower it by 5, send -5 to volume_step; to set it to 5, send "
                                "5 without a sign";
    static const char share[] = "; for 29% of that range, send 29; for the nearest whole number, "
                                "send 0";
    static const char thousand[] = "; if it groups thousands, send 1000; for the number itself, "
                                   "send 1";
    static const char *const cases[][3] = {
        {"volume", "+5", raise},
        {"volume", "+ 5.0", raise},
        {"volume", "+5%", raise},
        {"volume", "5%+", raise},
        {"volume", "-5", lower},
        {"volume", "5-", lower},
        {"volume",
         "\xe2\x88\x92"
         "5",
         lower},
        {"volume", "UP", "; to raise it by 1, send +1 to volume_step"},
        {"volume", "++", "; to raise it by 1, send +1 to volume_step"},
        {"backlight", "DECREASE", "; to lower it by 1, send -1 to backlight_step"},
        {"shutdown_temperature", "+5", "; to raise it by 5, send +5 to shutdown_temperature_step"},
        {"volume", "0.29", share},
        {"volume", "0,29", share},
        {"volume", ".29", share},
        {"volume", "40.6", "; for the nearest whole number, send 41"},
        {"ambient_max", "1,000", thousand},
        {"ambient_max", "1.000", thousand},
        {"color_pc_red_gain", "40%",
         "; for 40% of that range, send 102; for the number itself, send 40"},
        {"volume", "101", NULL},
        {"shutdown_temperature",
         "80\xc2\xb0"
         "F",
         NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *said = parse(cases[i][0], cases[i][1]);
        assert_contains(said, "is not a value");
        assert_string_equal(strchr(said, ';') ? strchr(said, ';') : "",
                            cases[i][2] ? cases[i][2] : "");
    }
}

TEST(a_signed_number_picks_no_option)
{
    static const struct sicp_source_name items[] = {{"HDMI1", "1"}, {"HDMI2", "-2"}};
    static const struct sicp_source_names names = {items, COUNT_OF(items)};
    const struct sicp_property *source = property_called("source");
    assert_int_equal(sicp_value_find_option(source, "1", &names), 0);
    assert_int_equal(sicp_value_find_option(source, "-2", &names), 1);
    assert_int_equal(sicp_value_find_option(source, "-1", &names), SICP_UNKNOWN);
    assert_contains(parse("power", "+1"), "is not a value");
    assert_contains(parse("fan", "+1"), "is not a value");
}

TEST(a_step_is_a_whole_number_with_or_without_a_sign)
{
    static const struct {
        const char *text;
        int step;
    } steps[] = {{"5", 5},  {"+5", 5},    {"-5%", -5},
                 {"-0", 0}, {"500", 500}, {"-4.999999999999999", -5}};
    static const char *const wrong[] = {"",      "-",     "UP", "0.05",
                                        "1,000", "1.000", "5-", "4294967301"};
    struct error error;
    int step = 0;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        assert_true(sicp_value_parse_step(property_called("volume"), steps[i].text, &step, &error));
        assert_int_equal(step, steps[i].step);
    }
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_false(
            sicp_value_parse_step(property_called("ambient_max"), wrong[i], &step, &error));
        assert_contains(error.text, "ambient_max_step, which takes a whole number");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_taken_as_people_write_them),
        cmocka_unit_test(a_wrong_value_is_refused_with_what_is_allowed),
        cmocka_unit_test(a_number_with_two_meanings_is_refused_with_the_way_to_say_each),
        cmocka_unit_test(a_signed_number_picks_no_option),
        cmocka_unit_test(a_step_is_a_whole_number_with_or_without_a_sign),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
