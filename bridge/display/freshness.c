#include "display/freshness.h"

/* A failed read is soon tried again, as it may be a lost frame. Three in a row mean that the model
 * is wrong for it. */
#define FAILED_READ_RETRY SECONDS(1)
#define FAILURES_UNTIL_FUTILE 3

/* A read that follows a write sooner could meet the write's late echo, as some share a command, or
 * take the late reply to an older read for its own. */
#define LATE_REPLY SECONDS(1)

struct freshness freshness_make(usec_t now)
{
    return (struct freshness){.since = now, .doubted_at = now, .unasked = true};
}

void freshness_doubt(struct freshness *freshness, usec_t from)
{
    freshness->doubted_at = usec_min(freshness->doubted_at, from);
}

bool freshness_count_failure(struct freshness *freshness)
{
    if (freshness->failures < FAILURES_UNTIL_FUTILE) {
        freshness->failures++;
    }
    return freshness->failures == FAILURES_UNTIL_FUTILE;
}

static void renew(struct freshness *freshness, usec_t at)
{
    freshness->since = at;
    freshness->unasked = false;
    if (freshness->doubted_at <= at) {
        freshness->doubted_at = NEVER;
    }
}

void freshness_take_read(struct freshness *freshness, usec_t asked_at, bool answered)
{
    renew(freshness, asked_at);
    freshness->futile = freshness->failures == FAILURES_UNTIL_FUTILE;
    if (!freshness->futile && (freshness->failures || !answered)) {
        freshness_doubt(freshness, asked_at + FAILED_READ_RETRY);
    }
}

void freshness_take_life_sign(struct freshness *freshness, usec_t asked_at, usec_t again_at)
{
    renew(freshness, asked_at);
    freshness->doubted_at = again_at;
}

void freshness_take_write(struct freshness *freshness, bool certain, usec_t now)
{
    freshness->not_before = now + LATE_REPLY;
    if (certain) {
        renew(freshness, now);
    } else {
        freshness_doubt(freshness, now);
    }
}
