#include "sicp/fingerprint.h"

#include <string.h>

/* With a tenth of all exchanges lost, three silences mislead once in a thousand times. */
#define MISSES_TO_RULE_OUT 3

static const char *const commands[SICP_PROBE_COUNT] = {
    [SICP_PROBE_POWER] = "PWS", [SICP_PROBE_VOLUME] = "VOS",      [SICP_PROBE_COLOR] = "FCD",
    [SICP_PROBE_CLOCK] = "CTS", [SICP_PROBE_TEMPERATURE] = "TPS",
};

struct sicp_frame sicp_probe_frame(int id, enum sicp_probe probe)
{
    return sicp_frame_make(id, commands[probe], SICP_READ, "0000");
}

enum sicp_probe sicp_probe_of(const struct sicp_frame *frame)
{
    enum sicp_probe probe = 0;
    while (probe < SICP_PROBE_COUNT && strcmp(commands[probe], frame->command) != 0) {
        probe++;
    }
    return probe;
}

void sicp_fingerprint_note(struct sicp_fingerprint *fingerprint, enum sicp_probe probe,
                           enum sicp_probe_result result)
{
    if (result == SICP_PROBE_RULED_OUT) {
        fingerprint->misses[probe] = MISSES_TO_RULE_OUT;
    } else if (result == SICP_PROBE_SILENT) {
        fingerprint->misses[probe]++;
    } else if (probe != SICP_PROBE_VOLUME || fingerprint->misses[SICP_PROBE_TEMPERATURE]) {
        /* VOS counts only after TPS has failed: it shows that other reads work just then. */
        fingerprint->answered[probe] = true;
    }
}

bool sicp_fingerprint_is_last_chance(const struct sicp_fingerprint *fingerprint,
                                     enum sicp_probe probe)
{
    return fingerprint->misses[probe] == MISSES_TO_RULE_OUT - 1;
}

static struct sicp_fingerprint_step ask(enum sicp_probe probe)
{
    return (struct sicp_fingerprint_step){probe, NULL};
}

static struct sicp_fingerprint_step conclude(const char *model)
{
    return (struct sicp_fingerprint_step){SICP_NO_PROBE, model};
}

static struct sicp_fingerprint_step next_after_power(const struct sicp_fingerprint *fingerprint)
{
    const uint8_t *misses = fingerprint->misses;
    if (fingerprint->answered[SICP_PROBE_TEMPERATURE]) {
        /* No sirius is known to answer PWS, so one try at CTS is enough. */
        return misses[SICP_PROBE_CLOCK] ? conclude("dk-ts") : ask(SICP_PROBE_CLOCK);
    }
    if (misses[SICP_PROBE_TEMPERATURE] < MISSES_TO_RULE_OUT) {
        return ask(SICP_PROBE_TEMPERATURE);
    }
    if (fingerprint->answered[SICP_PROBE_VOLUME]) {
        return conclude(SICP_ASSUMED_PA_MODEL);
    }
    return misses[SICP_PROBE_VOLUME] < MISSES_TO_RULE_OUT ? ask(SICP_PROBE_VOLUME) : conclude(NULL);
}

struct sicp_fingerprint_step sicp_fingerprint_next(const struct sicp_fingerprint *fingerprint)
{
    static const enum sicp_probe first[] = {SICP_PROBE_POWER, SICP_PROBE_CLOCK, SICP_PROBE_COLOR};
    if (fingerprint->answered[SICP_PROBE_CLOCK]) {
        return conclude("sirius");
    }
    if (fingerprint->answered[SICP_PROBE_COLOR]) {
        return conclude("ctouch");
    }
    if (fingerprint->answered[SICP_PROBE_POWER]) {
        return next_after_power(fingerprint);
    }
    struct sicp_fingerprint_step step = conclude(NULL);
    unsigned fewest = MISSES_TO_RULE_OUT;
    for (size_t i = 0; i < COUNT_OF(first); i++) {
        if (fingerprint->misses[first[i]] < fewest) {
            fewest = fingerprint->misses[first[i]];
            step = ask(first[i]);
        }
    }
    return step;
}
