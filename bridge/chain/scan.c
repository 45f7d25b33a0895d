/*
 * Looking for displays. A probe waits only as long as a quick display takes, or 100 IDs would take
 * minutes; a slow one is found by its late reply, which carries its ID.
 */
#include "chain/internal.h"

#include "sicp/codec.h"

#include <string.h>

/* On a noisy line every probe would be suspect. */
#define BATCHES_PER_ROUND 6

static const struct sicp_property *only_probe(const struct chain *chain)
{
    return chain->settings.model ? sicp_model_life_sign(chain->settings.model) : NULL;
}

static size_t probes_per_id(const struct chain *chain)
{
    return only_probe(chain) ? 1 : PRESENCE_PROBE_COUNT;
}

static size_t step_count(const struct chain *chain)
{
    return chain->scan.ids.count * probes_per_id(chain);
}

static void begin_round(struct scan *scan)
{
    scan->step = 0;
    scan->ends_at = NEVER;
    scan->batches_left = BATCHES_PER_ROUND;
    memset(scan->suspects, 0, sizeof scan->suspects);
}

void chain_scan(struct chain *chain, const struct sicp_ids *ids, bool keep_looking)
{
    chain->scan.ids = *ids;
    chain->scan.running = true;
    chain->scan.sweeping = keep_looking;
    begin_round(&chain->scan);
    FOR_EACH_DISPLAY (display, chain) {
        identify_again(display, chain->now);
        if (display->presence == CHAIN_OFFLINE) {
            display_reread_all(chain, display);
        }
    }
}

int chain_scan_progress(const struct chain *chain)
{
    bool identifying = false;
    FOR_EACH_DISPLAY (display, chain) {
        identifying |= display->presence == CHAIN_ONLINE && display->identification.active;
    }
    if (!chain->scan.running) {
        return identifying ? 99 : 100;
    }
    return (int)(chain->scan.step * 99 / step_count(chain));
}

static bool plan_probe(const struct chain *chain, int id, size_t probe, enum patience patience,
                       struct exchange *exchange)
{
    *exchange = (struct exchange){
        .purpose = FOR_SCAN, .probe = (enum probe)probe, .patience = patience, .yields = true};
    exchange->request = only_probe(chain) ? sicp_encode_read(id, only_probe(chain))
                                          : probe_frame(id, exchange->probe);
    return true;
}

/* Suspect probes are repeated in a row and the last is waited out, so no reply is run over. */
static bool plan_repeat(const struct chain *chain, struct exchange *exchange)
{
    const struct scan *scan = &chain->scan;
    int count = 0;
    for (int id = 1; id <= SICP_ID_MAX && scan->batches_left > 0; id++) {
        for (size_t probe = 0; probe < PRESENCE_PROBE_COUNT && !chain->displays[id]; probe++) {
            if (scan->suspects[id][probe] && count++ == 0) {
                plan_probe(chain, id, probe, WAIT_BRIEFLY, exchange);
            }
        }
    }
    if (count) {
        exchange->patience = count == 1 ? WAIT_FULLY : WAIT_BRIEFLY;
        exchange->is_repeat = true;
    }
    return count > 0;
}

bool scan_next_in_batch(struct chain *chain, struct exchange *exchange)
{
    chain->scan.in_batch = chain->scan.in_batch && plan_repeat(chain, exchange);
    exchange->lane = chain->scan.running ? LANE_SCAN : LANE_SWEEP;
    return chain->scan.in_batch;
}

/*
 * A scan finishes with one ID before the next, because most chains count from 1. A sweep asks all
 * IDs one question at a time, because most displays respond to the first.
 */
static bool plan_step(struct chain *chain, struct exchange *exchange)
{
    struct scan *scan = &chain->scan;
    size_t probes = probes_per_id(chain);
    for (; scan->step < step_count(chain); scan->step++) {
        size_t position = scan->running ? scan->step / probes : scan->step % scan->ids.count;
        size_t probe = scan->running ? scan->step % probes : scan->step / scan->ids.count;
        int id = scan->ids.items[position];
        if (!chain->displays[id]) {
            return plan_probe(chain, id, probe, WAIT_BRIEFLY, exchange);
        }
    }
    return false;
}

static void report_end(struct chain *chain)
{
    int online = 0;
    FOR_EACH_DISPLAY (display, chain) {
        online += display->presence == CHAIN_ONLINE;
    }
    if (online) {
        chain_notice(chain, LOG_INFO, 0, "the scan is over: %d answering", online);
    } else {
        chain_notice(chain, LOG_WARNING, 0,
                     "the scan found no display. Check the cable (pins 2, 3 and 5 straight "
                     "through), the baud rate (%d), and that the displays have power and a Set ID",
                     chain->settings.baud);
    }
}

bool scan_next(struct chain *chain, enum lane lane, struct exchange *exchange)
{
    struct scan *scan = &chain->scan;
    if (lane == LANE_SCAN ? !scan->running : scan->running || !scan->sweeping) {
        return false;
    }
    if (plan_repeat(chain, exchange) || plan_step(chain, exchange)) {
        return true;
    }
    /* The last probes may still be answered. */
    scan->ends_at = usec_min(scan->ends_at, chain->now + chain->settings.reply_timeout);
    if (chain_is_due(chain, scan->ends_at)) {
        if (scan->running) {
            report_end(chain);
        }
        scan->running = false;
        begin_round(scan);
        chain_is_due(chain, scan->sweeping ? chain->now + SECONDS(1) : NEVER);
    }
    return false;
}

void scan_started(struct chain *chain, const struct exchange *exchange)
{
    struct scan *scan = &chain->scan;
    scan->suspects[exchange->request.id][exchange->probe] = false;
    scan->in_batch = exchange->is_repeat && exchange->patience == WAIT_BRIEFLY;
    scan->batches_left -= exchange->is_repeat && !scan->in_batch;
    scan->step += !exchange->is_repeat;
    scan->ends_at = NEVER;
}

struct display *scan_found(struct chain *chain, int id)
{
    if (!chain->displays[id]) {
        chain_add_display(chain, id, chain->settings.model);
        chain_notice(chain, LOG_INFO, id, "found");
    }
    return chain->displays[id];
}

void scan_heard_noise(struct chain *chain)
{
    usec_t since = chain->now - chain->settings.reply_timeout - 2 * chain->frame_time;
    for (size_t i = 0; i < COUNT_OF(chain->unanswered); i++) {
        struct unanswered *probe = &chain->unanswered[i];
        if (probe->purpose == FOR_SCAN && probe->started >= since) {
            chain->scan.suspects[probe->request.id][probe->probe] = true;
        }
    }
    if (chain->exchange.purpose == FOR_SCAN && chain->exchange.patience == WAIT_BRIEFLY) {
        chain->scan.suspects[chain->exchange.request.id][chain->exchange.probe] = true;
    }
}
