/* Which property of which display to read next, and what to make of the answer. */
#include "chain/internal.h"

#include "sicp/codec.h"

#define READY_CHECK_PERIOD MILLISECONDS(500)
#define FAILED_READ_RETRY SECONDS(1)
#define FAILURES_UNTIL_RARE 3
#define RARE_FACTOR 20
#define RAREST SECONDS(900)
#define PATIENT_PROBE_EVERY 4

static const struct sicp_property *life_sign_of(const struct display *display)
{
    return sicp_model_life_sign(display->model);
}

static bool plan_read(struct display *display, const struct sicp_property *property,
                      struct exchange *exchange)
{
    /* A slow display must get a whole timeout now and then, or it would never be heard. */
    enum patience patience = WAIT_BRIEFLY;
    if (display->misses % PATIENT_PROBE_EVERY == 0) {
        patience = display->presence == CHAIN_OFFLINE ? WAIT_IF_SPARE : WAIT_IF_ABLE;
    }
    *exchange = (struct exchange){.purpose = FOR_POLL,
                                  .request = sicp_encode_read(display->id, property),
                                  .display = display,
                                  .property = property,
                                  .patience = patience,
                                  .yields = true};
    return true;
}

/* Where the model is not configured, any display may have taken this ID: try what each answers. */
static bool plan_call(const struct chain *chain, struct display *display, struct exchange *exchange)
{
    plan_read(display, life_sign_of(display), exchange);
    bool has_model = display->model != chain->settings.library->unidentified;
    if (display->identification.wanted && (!has_model || display->misses % 2 == 1)) {
        exchange->property = NULL;
        exchange->probe = (enum probe)(display->misses % PRESENCE_PROBE_COUNT);
        exchange->request = probe_frame(display->id, exchange->probe);
    }
    return true;
}

static bool life_sign_is_due(struct chain *chain, const struct display *display)
{
    const struct sicp_property *life_sign = life_sign_of(display);
    return life_sign && chain_is_due(chain, display_slot(display, life_sign)->due);
}

bool poll_next_contact(struct chain *chain, struct exchange *exchange)
{
    struct display *best = NULL;
    FOR_EACH_DISPLAY (display, chain) {
        bool unasked = display->presence == CHAIN_OFFLINE && display->misses == 0;
        bool wanted = chain->settings.polling || display->identification.wanted;
        if ((display->presence == CHAIN_PENDING || unasked) && wanted &&
            life_sign_is_due(chain, display) && (!best || display->misses < best->misses)) {
            best = display;
        }
    }
    return best && plan_call(chain, best, exchange);
}

bool poll_next_ready_check(struct chain *chain, struct exchange *exchange)
{
    struct display *best = NULL;
    usec_t best_due = NEVER;
    if (!chain->write_count) {
        return false;
    }
    FOR_EACH_DISPLAY (display, chain) {
        if (display->jobs[JOB_WRITE] && !display->jobs[JOB_REPAIR] &&
            power_is_warming(chain, display) && life_sign_is_due(chain, display)) {
            usec_t due = display_slot(display, life_sign_of(display))->due;
            best = due < best_due ? display : best;
            best_due = usec_min(due, best_due);
        }
    }
    return best && plan_read(best, life_sign_of(best), exchange);
}

struct candidate {
    struct display *display;
    const struct sicp_property *property;
    usec_t due;
};

static void offer_polls(const struct chain *chain, struct display *display, enum lane lane,
                        struct candidate *best)
{
    const struct sicp_property *life_sign = life_sign_of(display);
    bool offline = display->presence == CHAIN_OFFLINE;
    if (!life_sign || display->presence == CHAIN_PENDING || offline != (lane == LANE_OFFLINE) ||
        display->jobs[JOB_REPAIR]) {
        return;
    }
    bool only_life = offline || display->misses > 0 || power_of(display) == SICP_OFF ||
                     power_is_warming(chain, display) || display->identification.active;
    for (size_t i = 0; i < display->model->property_count; i++) {
        const struct sicp_property *property = &display->model->properties[i];
        bool wanted = property->read && (property == life_sign || !only_life);
        if (wanted && display->slots[i].due < best->due &&
            (offline || (int)sicp_model_poll_class(display->model, property) == (int)lane)) {
            *best = (struct candidate){display, property, display->slots[i].due};
        }
    }
}

bool poll_next(struct chain *chain, enum lane lane, struct exchange *exchange)
{
    struct candidate best = {.due = NEVER};
    FOR_EACH_DISPLAY (display, chain) {
        offer_polls(chain, display, lane, &best);
    }
    if (!chain->settings.polling || !best.display || !chain_is_due(chain, best.due)) {
        return false;
    }
    return lane == LANE_OFFLINE ? plan_call(chain, best.display, exchange)
                                : plan_read(best.display, best.property, exchange);
}

static void store(struct chain *chain, struct display *display,
                  const struct sicp_property *property, int value)
{
    if (sicp_property_is_power(property)) {
        power_reported(chain, display, value);
    } else {
        display_set_value(chain, display, property, value);
    }
}

static void note_failure(struct chain *chain, const struct exchange *exchange, const char *what)
{
    struct slot *slot = display_slot(exchange->display, exchange->property);
    if (slot->failures < FAILURES_UNTIL_RARE && ++slot->failures < FAILURES_UNTIL_RARE) {
        return;
    }
    store(chain, exchange->display, exchange->property, SICP_UNKNOWN);
    if (!slot->complained && chain_view(chain, exchange->display->id).identified) {
        slot->complained = true;
        chain_notice(chain, LOG_WARNING, exchange->display->id,
                     "%s is unknown: the display %s. If that stays so, check its model (now %s)",
                     exchange->property->name, what, exchange->display->model->name);
    }
}

static void take_reply(struct chain *chain, const struct exchange *exchange,
                       const struct sicp_frame *reply)
{
    struct display *display = exchange->display;
    const struct sicp_property *property = exchange->property;
    struct slot *slot = display_slot(display, property);
    const struct sicp_property *carried = sicp_decode_property(reply, display->model);
    if (property->index != SICP_NO_INDEX && carried != property) {
        if (carried) {
            store(chain, display, carried, sicp_decode_value(reply, carried));
        }
        note_failure(chain, exchange, "answers its read with another index");
        return;
    }
    int value = sicp_decode_value(reply, property);
    /* State would otherwise change with every poll of a clock. A user's read is always shown. */
    bool only_ticked = property->type == SICP_CLOCK && exchange->purpose == FOR_POLL &&
                       display_clock_runs_true(chain, slot, value);
    if (!only_ticked) {
        store(chain, display, property, value);
    }
    if (value != SICP_UNKNOWN) {
        slot->failures = 0;
        return;
    }
    if (slot->failures < FAILURES_UNTIL_RARE) {
        slot->failures++;
    }
    if (!slot->complained) {
        slot->complained = true;
        chain_notice(chain, LOG_WARNING, display->id,
                     "%s is unknown: model %s does not list the value in %s. Check the model, "
                     "or extend it",
                     property->name, display->model->name, sicp_frame_format(reply).text);
    }
}

static usec_t delay_after(const struct chain *chain, const struct display *display,
                          const struct sicp_property *property, enum verdict verdict)
{
    usec_t period = chain->settings.poll[sicp_model_poll_class(display->model, property)];
    unsigned failures = display_slot(display, property)->failures;
    if (property == life_sign_of(display)) {
        return power_is_warming(chain, display) ? usec_min(period, READY_CHECK_PERIOD) : period;
    }
    if (failures >= FAILURES_UNTIL_RARE) {
        return usec_max(period, usec_min(period * RARE_FACTOR, RAREST));
    }
    return failures || verdict != ANSWERED ? usec_min(period, FAILED_READ_RETRY) : period;
}

static void take_verdict(struct chain *chain, const struct exchange *exchange, enum verdict verdict,
                         const struct sicp_frame *reply)
{
    struct display *display = exchange->display;
    bool is_life_sign = exchange->property == life_sign_of(display);
    if (is_life_sign && !sicp_property_is_power(exchange->property) && verdict != SILENT) {
        power_infer(chain, display, verdict);
    }
    bool in_standby = power_of(display) == SICP_OFF && !sicp_property_is_power(exchange->property);
    if (verdict == ANSWERED) {
        take_reply(chain, exchange, reply);
    } else if (in_standby || power_excuses_failure(chain, display)) {
        return;
    } else if (verdict == REFUSED) {
        note_failure(chain, exchange, "refuses to read it");
    } else if (!is_life_sign) {
        note_failure(chain, exchange, "does not answer its read");
    }
}

void poll_finished(struct chain *chain, const struct exchange *exchange, enum verdict verdict,
                   const struct sicp_frame *reply)
{
    struct display *display = exchange->display;
    if (verdict == INTERRUPTED) {
        return;
    }
    if (exchange->property) {
        take_verdict(chain, exchange, verdict, reply);
        display_slot(display, exchange->property)->due =
            exchange->started + delay_after(chain, display, exchange->property, verdict);
    }
    if (verdict == SILENT && display->misses > 0) {
        display_slot(display, life_sign_of(display))->due =
            chain->now + presence_retry_delay(chain, display);
    } else if (verdict != SILENT && !exchange->property) {
        identify_note(chain, display, exchange->probe, verdict, reply);
    }
}
