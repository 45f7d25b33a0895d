/* The chain's life cycle, and what callers may ask about it. */
#include "chain/internal.h"

#include "util/memory.h"
#include "util/text.h"

#include <stdlib.h>

static const struct {
    const char *name;
    const char *explanation;
} outcomes[] = {
    [CHAIN_OK] = {"ok", "done"},
    [CHAIN_INVALID] = {"invalid", "the display turned out to be a model without this value"},
    [CHAIN_REFUSED] = {"refused", "the display answered ERROR; it may be off, or be another model"},
    [CHAIN_TIMEOUT] = {"timeout",
                       "the display did not answer; check its power, cable, Set ID and model"},
    [CHAIN_SUPERSEDED] = {"superseded", "a newer command took its place"},
    [CHAIN_UNAVAILABLE] = {"unavailable", "the port is down; send it again once that is back"},
    [CHAIN_BUSY] = {"busy", "too many commands are waiting; send them more slowly"},
};

const char *chain_outcome_name(enum chain_outcome outcome)
{
    return outcomes[outcome].name;
}

const char *chain_outcome_explanation(enum chain_outcome outcome)
{
    return outcomes[outcome].explanation;
}

struct chain_settings chain_default_settings(const struct sicp_library *library)
{
    return (struct chain_settings){
        .baud = 9600,
        .reply_timeout = MILLISECONDS(300),
        .warm_up = SECONDS(20),
        .poll = {SECONDS(2), SECONDS(10), SECONDS(300)},
        .polling = true,
        .library = library,
    };
}

struct chain *chain_new(const struct chain_settings *settings, struct chain_listener listener)
{
    struct chain *chain = memory_new(sizeof *chain);
    chain->settings = *settings;
    chain->listener = listener;
    chain->frame_time = sicp_frame_duration(settings->baud);
    chain->deadline = NEVER;
    chain->budget_at = -SECONDS(3600); /* so that the budget starts full */
    chain->schedule.streak_since = NEVER;
    return chain;
}

void chain_free(struct chain *chain)
{
    chain->listener.changed = NULL;
    chain_port_closed(chain);
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        chain_remove_display(chain, id);
    }
    free(chain);
}

void chain_port_opened(struct chain *chain, usec_t now)
{
    chain->port_open = true;
    chain->now = now;
    FOR_EACH_DISPLAY (display, chain) {
        display->misses = 0;
        display_reread_all(chain, display);
    }
}

void chain_port_closed(struct chain *chain)
{
    struct exchange cut = chain->exchange;
    chain->port_open = false;
    chain->deadline = NEVER;
    chain->exchange.purpose = FOR_NOTHING;
    sicp_reader_discard(&chain->reader);

    if (cut.purpose == FOR_BROADCAST || cut.purpose == FOR_RAW) {
        errand_finished(chain, &cut, CHAIN_UNAVAILABLE);
    } else if (cut.purpose == FOR_JOB && cut.request.mode == SICP_WRITE) {
        display_write_lost(chain, cut.display, cut.property, cut.value);
    }
    errand_cancel_waiting(chain);
    FOR_EACH_DISPLAY (display, chain) {
        presence_cut_off(chain, display);
        jobs_complete_all(chain, display, CHAIN_UNAVAILABLE);
    }
}

bool chain_port_is_open(const struct chain *chain)
{
    return chain->port_open;
}

void chain_add_display(struct chain *chain, int id, const struct sicp_model *model)
{
    if (chain->displays[id]) {
        return;
    }
    struct display *display = memory_new(sizeof *display);
    display->id = id;
    display->latency = -1;
    display->identification = (struct identification){.wanted = !model, .due = NEVER};
    if (model && !sicp_model_life_sign(model)) {
        /* Nothing can be asked, so wait for a command's answer. */
        display->presence = CHAIN_OFFLINE;
    }
    chain->displays[id] = display;
    display_set_model(chain, display, model ? model : chain->settings.library->unidentified);
}

void chain_remove_display(struct chain *chain, int id)
{
    struct display *display = chain->displays[id];
    if (display) {
        exchange_disown(chain, display);
        jobs_complete_all(chain, display, CHAIN_UNAVAILABLE);
        chain->displays[id] = NULL;
        free(display->slots);
        free(display);
    }
}

struct chain_view chain_view(const struct chain *chain, int id)
{
    const struct display *display = chain->displays[id];
    if (!display) {
        return (struct chain_view){.presence = CHAIN_OFFLINE};
    }
    bool identified = display->model != chain->settings.library->unidentified;
    bool awaits_model = !identified && !display->identification.tried;
    bool pending = display->presence == CHAIN_ONLINE && awaits_model;
    return (struct chain_view){display->model, identified,
                               pending ? CHAIN_PENDING : display->presence};
}

struct chain_stats chain_stats(const struct chain *chain)
{
    struct chain_stats stats = chain->stats;
    stats.noise = chain->reader.noise;
    return stats;
}

struct display *chain_display_after(const struct chain *chain, int id)
{
    while (++id <= SICP_ID_MAX) {
        if (chain->displays[id]) {
            return chain->displays[id];
        }
    }
    return NULL;
}

bool chain_is_due(struct chain *chain, usec_t time)
{
    if (time > chain->now) {
        chain->deadline = usec_min(chain->deadline, time);
    }
    return time <= chain->now;
}

usec_t chain_deadline(const struct chain *chain)
{
    return chain->deadline;
}

void chain_changed(struct chain *chain, const struct display *display)
{
    if (chain->listener.changed) {
        chain->listener.changed(chain->listener.context, display->id);
    }
}

void chain_complete(struct chain *chain, struct chain_completion completion)
{
    if (chain->listener.completed) {
        chain->listener.completed(chain->listener.context, &completion);
    }
}

void chain_notice(struct chain *chain, enum log_level level, int id, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    if (chain->listener.notice) {
        chain->listener.notice(chain->listener.context, level, id, message);
    }
}
