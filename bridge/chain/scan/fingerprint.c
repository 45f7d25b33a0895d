/*
 *     CTS                 sirius
 *     FCD                 ctouch
 *     PWS and TPS         dk-ts
 *     PWS and VOS only    one of the three PA models, which cannot be told apart
 *
 * A display may meet an unknown command with ERROR or with silence, and silence may also be a lost
 * frame, so it counts only when repeated.
 */
#include "fingerprint.h"

#include <string.h>

/* With a tenth of all exchanges lost, three silences mislead once in a thousand times. */
#define CERTAIN_DOUBT 3

static const char *const commands[PROBE_COUNT] = {
    [PROBE_POWER] = "PWS", [PROBE_VOLUME] = "VOS",      [PROBE_COLOR] = "FCD",
    [PROBE_CLOCK] = "CTS", [PROBE_TEMPERATURE] = "TPS",
};

struct sicp_frame probe_frame(int id, enum probe probe)
{
    return sicp_frame_make(id, commands[probe], SICP_READ, "0000");
}

enum probe probe_of(const struct sicp_frame *frame)
{
    enum probe probe = 0;
    while (probe < PROBE_COUNT && strcmp(commands[probe], frame->command) != 0) {
        probe++;
    }
    return probe;
}

void fingerprint_note(struct fingerprint *print, enum probe probe, enum wire_outcome_kind kind)
{
    if (kind != WIRE_ANSWERED) {
        print->doubts[probe] = kind == WIRE_REFUSED ? CERTAIN_DOUBT : print->doubts[probe] + 1;
    } else if (probe != PROBE_VOLUME || print->doubts[PROBE_TEMPERATURE]) {
        print->answered[probe] = true;
    }
}

bool fingerprint_is_last_chance(const struct fingerprint *print, enum probe probe)
{
    return print->doubts[probe] == CERTAIN_DOUBT - 1;
}

static struct fingerprint_step step_among_power_readers(const struct fingerprint *print)
{
    if (print->answered[PROBE_TEMPERATURE]) {
        /* No sirius is known to answer PWS, so one try at its mark is enough. */
        return print->doubts[PROBE_CLOCK] ? (struct fingerprint_step){NO_PROBE, "dk-ts"}
                                          : (struct fingerprint_step){PROBE_CLOCK, NULL};
    }
    if (print->doubts[PROBE_TEMPERATURE] < CERTAIN_DOUBT) {
        return (struct fingerprint_step){PROBE_TEMPERATURE, NULL};
    }
    /* Failing TPS means something only in a display that answers other reads just now. */
    if (print->answered[PROBE_VOLUME]) {
        return (struct fingerprint_step){NO_PROBE, "pa-g"};
    }
    return (struct fingerprint_step){
        print->doubts[PROBE_VOLUME] < CERTAIN_DOUBT ? PROBE_VOLUME : NO_PROBE, NULL};
}

struct fingerprint_step fingerprint_next(const struct fingerprint *print)
{
    static const enum probe marks[] = {PROBE_POWER, PROBE_CLOCK, PROBE_COLOR};
    if (print->answered[PROBE_CLOCK]) {
        return (struct fingerprint_step){NO_PROBE, "sirius"};
    }
    if (print->answered[PROBE_COLOR]) {
        return (struct fingerprint_step){NO_PROBE, "ctouch"};
    }
    if (print->answered[PROBE_POWER]) {
        return step_among_power_readers(print);
    }
    struct fingerprint_step step = {NO_PROBE, NULL};
    unsigned least = CERTAIN_DOUBT;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (print->doubts[marks[i]] < least) {
            least = print->doubts[marks[i]];
            step.probe = marks[i];
        }
    }
    return step;
}
