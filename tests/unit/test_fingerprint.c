/* Which probes are sent to a display, and which model follows from its answers. */
#include "rig.h"

#include "sicp/fingerprint.h"

/* Returns the probes sent and then the model. Commands not in `answered` get `otherwise`. */
static const char *identify(const char *answered, enum sicp_probe_result otherwise)
{
    static char steps[128];
    char *end = steps;
    struct sicp_fingerprint fingerprint = {0};
    struct sicp_fingerprint_step step = sicp_fingerprint_next(&fingerprint);
    for (; step.probe != SICP_NO_PROBE; step = sicp_fingerprint_next(&fingerprint)) {
        struct sicp_frame frame = sicp_probe_frame(1, step.probe);
        assert_int_equal(sicp_probe_of(&frame), step.probe);
        end = stpcpy(stpcpy(end, frame.command), " ");
        sicp_fingerprint_note(&fingerprint, step.probe,
                              strstr(answered, frame.command) ? SICP_PROBE_ANSWERED : otherwise);
    }
    stpcpy(end, step.model ? step.model : "?");
    return steps;
}

TEST(a_refusal_rules_a_probe_out_at_once)
{
    assert_string_equal(identify("CTS VOS", SICP_PROBE_RULED_OUT), "PWS CTS sirius");
    assert_string_equal(identify("FCD", SICP_PROBE_RULED_OUT), "PWS CTS FCD ctouch");
    assert_string_equal(identify("PWS TPS", SICP_PROBE_RULED_OUT), "PWS TPS CTS dk-ts");
    assert_string_equal(identify("PWS TPS CTS", SICP_PROBE_RULED_OUT), "PWS TPS CTS sirius");
    assert_string_equal(identify("PWS VOS", SICP_PROBE_RULED_OUT), "PWS TPS VOS pa-g");
    assert_string_equal(identify("PWS", SICP_PROBE_RULED_OUT), "PWS TPS VOS ?");
    assert_string_equal(identify("", SICP_PROBE_RULED_OUT), "PWS CTS FCD ?");
}

TEST(silence_must_be_repeated)
{
    assert_string_equal(identify("PWS VOS", SICP_PROBE_SILENT), "PWS TPS TPS TPS VOS pa-g");
    assert_string_equal(identify("PWS TPS", SICP_PROBE_SILENT), "PWS TPS CTS dk-ts");
    assert_string_equal(identify("", SICP_PROBE_SILENT), "PWS CTS FCD PWS CTS FCD PWS CTS FCD ?");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refusal_rules_a_probe_out_at_once),
        cmocka_unit_test(silence_must_be_repeated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
