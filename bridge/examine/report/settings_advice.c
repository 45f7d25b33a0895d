#include "settings_advice.h"

#include "util/text.h"

/* The most that a configuration takes. */
#define MAX_REPLY_TIMEOUT SECONDS(10)

static usec_t round_up(usec_t time, usec_t step)
{
    return (time + step - 1) / step * step;
}

PRINTF_LIKE(4)
static void add(struct settings_advice *advice, const char *key, usec_t time, const char *reason,
                ...)
{
    struct advised_setting *setting = &advice->items[advice->count++];
    bool in_seconds = time && time % SECONDS(1) == 0;
    setting->key = key;
    text_format(setting->value, sizeof setting->value, "%d%s",
                (int)(round_up(time, 1000) / (in_seconds ? SECONDS(1) : 1000)),
                in_seconds ? "s" : "ms");
    va_list arguments;
    va_start(arguments, reason);
    text_format_list(setting->reason, sizeof setting->reason, reason, arguments);
    va_end(arguments);
}

static void add_reply_timeout(struct settings_advice *advice, const struct examination *examination)
{
    usec_t standard = examination->options.default_reply_timeout;
    usec_t slowest = examination->traffic.slowest;
    usec_t needed = usec_min(round_up(2 * slowest, MILLISECONDS(100)), MAX_REPLY_TIMEOUT);
    add(advice, "reply_timeout", usec_max(needed, standard), "%sthe slowest reply took %.0f ms",
        needed > standard ? "" : "the default; ", usec_to_seconds(slowest) * 1000);
}

static void add_frame_gap(struct settings_advice *advice, const struct gap_search *gaps)
{
    usec_t gap = gap_search_pause(gaps);
    if (gaps->least) {
        add(advice, "frame_gap", gap, "the least pause that works, and a margin");
    } else {
        add(advice, "frame_gap", gap,
            gap ? "no shorter pause was tried" : "the default; it needs no pause");
    }
}

/* warm_up is never below the default: a display may answer reads long before it takes settings. */
static void add_warm_up(struct settings_advice *advice, const struct examination *examination)
{
    usec_t standard = examination->options.default_warm_up;
    usec_t longest = -1;
    for (size_t i = 0; i < examination->cycle.change_count; i++) {
        const struct power_change *change = &examination->cycle.changes[i];
        if (change->took != NEVER && !change->cut_short) {
            longest = usec_max(longest, change->took);
        }
    }
    usec_t needed = round_up(longest * 3 / 2, SECONDS(5));
    if (longest >= 0) {
        add(advice, "warm_up", usec_max(needed, standard), "%sa change of power took %.1f s",
            needed > standard ? "" : "the default; ", usec_to_seconds(longest));
    }
}

struct settings_advice settings_advice_for(const struct examination *examination)
{
    struct settings_advice advice = {0};
    if (examination->traffic.replies) {
        add_reply_timeout(&advice, examination);
    }
    if (examination->readout.gaps.measured) {
        add_frame_gap(&advice, &examination->readout.gaps);
    }
    add_warm_up(&advice, examination);
    return advice;
}
