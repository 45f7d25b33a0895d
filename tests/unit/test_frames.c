/* Cutting frames out of a stream. */
#include "rig.h"

#include "sicp/codec.h"

#define STX "\x0f"
#define ETX "\x0d"

/* Returns the frames found, each followed by a space, and then the count of noise. */
static const char *cut(const char *bytes, size_t length)
{
    static char found[256];
    struct sicp_reader reader = {0};
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        struct sicp_frame frame;
        if (sicp_reader_push(&reader, (uint8_t)bytes[i], &frame)) {
            text_format(found + used, sizeof found - used, "%s ", sicp_frame_format(&frame).text);
            used = strlen(found);
        }
    }
    text_format(found + used, sizeof found - used, "%d", (int)reader.noise);
    return found;
}
#define CUT(literal) cut(literal, sizeof(literal) - 1)

TEST(noise_between_frames_is_skipped)
{
    assert_string_equal(CUT("hello\r\n" STX "001PWR#OFF#" ETX "\xff" STX "002PWRERROR" ETX),
                        "001PWR#OFF# 002PWRERROR 8");
}

TEST(a_frame_that_is_cut_short_does_not_swallow_the_next)
{
    assert_string_equal(CUT(STX "001PW" STX "001PWS#-ON#" ETX), "001PWS#-ON# 6");
}

TEST(a_time_may_hold_both_delimiters_and_a_nul)
{
    assert_string_equal(CUT(STX "001NTS#" ETX STX "\0"
                                "0" ETX STX "001VOS#050#" ETX),
                        "001NTS#\\x0d\\x0f\\x000 001VOS#050# 0");
}

TEST(malformed_frames_are_noise)
{
    assert_string_equal(CUT(STX "101PWS#-ON#" ETX STX "0x1PWS#-ON#" ETX STX "001pws#-ON#" ETX STX
                                "001PWSX-ON#" ETX STX "001PWS#-ON#\n"),
                        "65");
}

TEST(an_acknowledgment_must_echo_the_value_and_the_index)
{
    const struct sicp_property *gain =
        sicp_model_find(rig_model("ctouch"), "color_pc_red_gain", NULL);
    struct sicp_frame reply;
    assert_true(sicp_frame_parse("001FCP#1205", &reply));
    assert_true(sicp_acknowledges(&reply, gain, 120));
    assert_false(sicp_acknowledges(&reply, gain, 121));
    assert_true(sicp_frame_parse("001FCP#1202", &reply));
    assert_false(sicp_acknowledges(&reply, gain, 120));
}

TEST(on_or_an_unlisted_code_may_acknowledge_any_write)
{
    const struct sicp_model *model = rig_model("pa");
    const struct sicp_property *volume = sicp_model_find(model, "volume", NULL);
    assert_true(sicp_may_acknowledge(sicp_model_power(model), SICP_ON));
    assert_false(sicp_may_acknowledge(sicp_model_power(model), SICP_OFF));
    assert_true(sicp_may_acknowledge(volume, SICP_UNKNOWN));
    assert_false(sicp_may_acknowledge(volume, SICP_ON));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_between_frames_is_skipped),
        cmocka_unit_test(a_frame_that_is_cut_short_does_not_swallow_the_next),
        cmocka_unit_test(a_time_may_hold_both_delimiters_and_a_nul),
        cmocka_unit_test(malformed_frames_are_noise),
        cmocka_unit_test(an_acknowledgment_must_echo_the_value_and_the_index),
        cmocka_unit_test(on_or_an_unlisted_code_may_acknowledge_any_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
