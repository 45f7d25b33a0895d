/* The one place that decides whether a display is online. */
#include "chain/internal.h"

/* With a tenth of all exchanges lost, five in a row happen once in 100,000. */
#define MISSES_UNTIL_OFFLINE 5
#define SUSPECT_RETRY MILLISECONDS(250)
#define FIRST_BACKOFF SECONDS(1)
#define LONGEST_BACKOFF SECONDS(10)

void presence_heard(struct chain *chain, struct display *display)
{
    bool was_missed = display->misses >= MISSES_UNTIL_OFFLINE;
    display->misses = 0;
    if (display->presence == CHAIN_ONLINE) {
        return;
    }
    if (was_missed) {
        chain_notice(chain, LOG_INFO, display->id, "answers again");
    }
    display->presence = CHAIN_ONLINE;
    display_reread_all(chain, display);
    identify_start(display); /* it may be another display than before */
    chain_changed(chain, display);
}

static void explain_silence(struct chain *chain, const struct display *display)
{
    if (display->garbled) {
        chain_notice(chain, LOG_WARNING, display->id,
                     "offline: its replies are garbled; check the baud rate and the cable, and "
                     "that no two displays have this Set ID");
    } else if (power_of(display) == SICP_OFF) {
        chain_notice(chain, LOG_INFO, display->id, "offline: silent since it was switched off");
    } else {
        chain_notice(chain, LOG_WARNING, display->id,
                     "offline: no answer; check its power, the cable, its Set ID and its model");
    }
}

static void go_offline(struct chain *chain, struct display *display)
{
    power_lose_track(chain, display);
    if (display->presence != CHAIN_OFFLINE) {
        display->presence = CHAIN_OFFLINE;
        chain_changed(chain, display);
    }
}

void presence_missed(struct chain *chain, struct display *display, bool garbled)
{
    if (power_excuses_failure(chain, display)) {
        return;
    }
    display->garbled = garbled && (display->garbled || display->misses == 0);
    if (++display->misses == MISSES_UNTIL_OFFLINE) {
        display->dormant = true;
        display->awake = false;
        go_offline(chain, display);
        explain_silence(chain, display);
    }
}

void presence_cut_off(struct chain *chain, struct display *display)
{
    if (display->presence == CHAIN_ONLINE) {
        go_offline(chain, display);
    }
}

usec_t presence_retry_delay(const struct chain *chain, const struct display *display)
{
    if (display->misses < MISSES_UNTIL_OFFLINE) {
        return usec_min(SUSPECT_RETRY, chain->settings.poll[SICP_POLL_FAST]);
    }
    unsigned doublings = display->misses - MISSES_UNTIL_OFFLINE;
    return doublings < 4 ? FIRST_BACKOFF << doublings : LONGEST_BACKOFF;
}
