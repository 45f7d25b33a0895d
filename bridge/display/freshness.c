#include "display/freshness.h"

/* A failed read is soon tried again, as a frame may have been lost. Three failures in a row are no
 * chance. */
#define FAILED_READ_RETRY SECONDS(1)
#define FAILURES_UNTIL_BACKOFF 3

/* A read that follows a write sooner could meet the write's late echo, as some share a command, or
 * take the late reply to an older read for its own. */
#define LATE_REPLY SECONDS(1)

struct freshness freshness_make(usec_t now)
{
    return (struct freshness){.since = now, .stale_at = now, .never_read = true};
}

void freshness_mark_stale(struct freshness *freshness, usec_t from)
{
    freshness->stale_at = usec_min(freshness->stale_at, from);
}

bool freshness_count_failure(struct freshness *freshness)
{
    if (freshness->failures < FAILURES_UNTIL_BACKOFF) {
        freshness->failures++;
    }
    return freshness->failures == FAILURES_UNTIL_BACKOFF;
}

static void renew(struct freshness *freshness, usec_t at)
{
    freshness->since = at;
    freshness->never_read = false;
    if (freshness->stale_at <= at) {
        freshness->stale_at = NEVER;
    }
}

void freshness_on_read(struct freshness *freshness, usec_t asked_at, bool answered)
{
    renew(freshness, asked_at);
    freshness->backed_off = freshness->failures == FAILURES_UNTIL_BACKOFF;
    if (!freshness->backed_off && (freshness->failures || !answered)) {
        freshness_mark_stale(freshness, asked_at + FAILED_READ_RETRY);
    }
}

void freshness_on_liveness(struct freshness *freshness, usec_t asked_at, usec_t again_at)
{
    renew(freshness, asked_at);
    freshness->stale_at = again_at;
}

void freshness_on_write(struct freshness *freshness, bool certain, usec_t now)
{
    freshness->not_before = now + LATE_REPLY;
    freshness->confirmed_at = certain ? now : 0;
    if (certain) {
        renew(freshness, now);
    } else {
        freshness_mark_stale(freshness, now);
    }
}
