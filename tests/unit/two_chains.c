#include "two_chains.h"

#include "site/raw.h"

struct two_chains two_chains;

/* What each panel looked like last. A change of power moves `settled_at`. */
static struct seen {
    usec_t settled_at;
    unsigned actions;
    bool was_sent_menu; /* as its last key */
} seen[2][SICP_ID_MAX + 1];

static struct observer *observer;

static void note_start(struct start start)
{
    if (getenv("TRACE")) {
        print_message("%.3f %c/%03d starts\n", usec_to_seconds(start.at), 'a' + start.chain,
                      start.id);
    }
    if (two_chains.on_start) {
        two_chains.on_start(&start);
    } else {
        assert_true(two_chains.start_count < TWO_CHAINS_MAX_STARTS);
        two_chains.starts[two_chains.start_count++] = start;
    }
}

static void look_at_panels(int chain, bool by_frame)
{
    const struct sim_chain *sim = two_chains.sims[chain];
    for (const struct sim_panel *panel = sim->panels; panel < sim->panels + sim->panel_count;
         panel++) {
        struct seen *last = &seen[chain][panel->id];
        bool *shows_menu = &two_chains.shows_menu[chain][panel->id];
        if (panel->settled_at != last->settled_at) {
            *shows_menu = false;
            if (by_frame && panel->values[0] == SICP_ON) {
                note_start(
                    (struct start){chain, panel->id, panel->settled_at - panel->faults.warm_up});
            }
        } else if (panel->actions != last->actions) {
            *shows_menu = last->was_sent_menu;
        }
        last->settled_at = panel->settled_at;
        last->actions = panel->actions;
    }
}

static void look_at_both(void)
{
    look_at_panels(0, true);
    look_at_panels(1, true);
}

static void on_frame(void *context, const struct sicp_frame *frame, usec_t start)
{
    int chain = context == two_chains.sims[1];
    if (!sicp_frame_is_request(frame)) {
        return;
    }
    look_at_both();
    if (strcmp(frame->command, "RMT") == 0) {
        seen[chain][frame->id].was_sent_menu = memcmp(frame->data, "MEN", 3) == 0;
    }
    if (frame->mode == SICP_WRITE && getenv("TRACE")) {
        print_message("%.3f %c > %s\n", usec_to_seconds(start), 'a' + chain,
                      sicp_frame_format(frame).text);
    }
}

static void on_changed(void *context)
{
    (void)context;
    if (two_chains.on_change) {
        two_chains.on_change();
    }
}

static void observe_site(void)
{
    observer =
        observer_new(site_rig.site, "two", (struct observer_listener){.changed = on_changed});
}

void two_chains_start(const char *cable_a, const char *cable_b, const char *keys, const char *rest)
{
    struct error error;
    site_rig_start(cable_a, keys, rest);
    two_chains = (struct two_chains){.sims = {site_rig.sim, sim_chain_new(9600, 2)}};
    memset(seen, 0, sizeof seen);
    assert_true(sim_chain_add(two_chains.sims[1], cable_b, rig_library(), &error));
    for (int chain = 0; chain < 2; chain++) {
        two_chains.sims[chain]->observe = on_frame;
        two_chains.sims[chain]->context = two_chains.sims[chain];
    }
    observe_site();
    two_chains_set_port(1, true);
    two_chains_run(SECONDS(30));
    two_chains_forget();
}

int two_chains_stop(void **unused)
{
    observer_free(observer);
    free(two_chains.sims[1]);
    free(two_chains.sent_on_b.data);
    return site_rig_stop(unused);
}

/* Returns when chain b next needs a step. */
static usec_t step_b(void)
{
    struct chain *chain = site_rig.site->chains[1].engine;
    struct sim_chain *sim = two_chains.sims[1];
    uint8_t bytes[256];
    size_t count = sim_chain_pop(sim, site_rig.now, bytes, sizeof bytes);
    if (count && chain_port_is_open(chain)) {
        chain_receive(chain, bytes, count, site_rig.now);
    }
    if (chain_advance(chain, site_rig.now, bytes)) {
        sim_chain_receive(sim, bytes, SICP_FRAME_SIZE, site_rig.now);
        text_append(&two_chains.sent_on_b, "%.*s ", SICP_BODY_SIZE, (const char *)bytes + 1);
    }
    usec_t byte_at = sim_chain_deadline(sim);
    return usec_min(chain_deadline(chain), byte_at == NEVER ? NEVER : byte_at + MILLISECONDS(6));
}

void two_chains_run(usec_t duration)
{
    for (usec_t end = site_rig.now + duration; site_rig.now < end;) {
        site_rig_run(usec_max(usec_min(step_b(), end) - site_rig.now, 1));
        while (observer_next(observer)) {
        }
    }
    look_at_both();
}

enum chain_outcome two_chains_finish(void)
{
    two_chains_until(!site_rig.open_commands, SECONDS(1000));
    return site_rig.outcome;
}

enum chain_outcome two_chains_command(const char *topic, const char *payload)
{
    site_rig_send(topic, payload);
    return two_chains_finish();
}

void two_chains_send_raw(int chain, const char *text)
{
    struct sicp_frame frame;
    assert_true(sicp_frame_parse(text, &frame));
    site_rig.open_commands++;
    site_send_raw(site_rig.observer, &site_rig.site->chains[chain], &frame);
}

void two_chains_forget(void)
{
    site_rig_forget();
    two_chains.start_count = two_chains.sent_on_b.length = 0;
    text_append(&two_chains.sent_on_b, "%s", "");
}

void two_chains_sim(int chain, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    site_rig_sim_list(two_chains.sims[chain], chain ? "b:" : "a:", format, arguments);
    va_end(arguments);
    look_at_panels(chain, false);
}

int two_chains_holds(int chain, int id, const char *property)
{
    const struct sim_panel *panel = sim_chain_find(two_chains.sims[chain], id);
    return sim_panel_get(panel, sicp_model_find(panel->model, property, NULL), site_rig.now);
}

void two_chains_set_port(int chain, bool open)
{
    static const struct error fault = {.code = FAULT_PORT_LOST, .text = "lost the port"};
    struct site_chain *site_chain = &site_rig.site->chains[chain];
    if (open == chain_port_is_open(site_chain->engine)) {
        return;
    }
    if (getenv("TRACE")) {
        print_message("%.3f %c: port %d\n", usec_to_seconds(site_rig.now), 'a' + chain, open);
    }
    if (open) {
        chain_port_opened(site_chain->engine, site_rig.now);
    } else {
        chain_port_closed(site_chain->engine);
    }
    site_port_changed(site_chain, open ? NULL : &fault, site_rig.now);
}

void two_chains_kill(void)
{
    struct sicp_frame frames[2][SICP_ID_MAX + 1] = {0};
    for (int chain = 0; chain < 2; chain++) {
        for (int id = 1; id <= SICP_ID_MAX; id++) {
            chain_put_back(site_rig.site->chains[chain].engine, id, &frames[chain][id]);
        }
    }
    observer_free(observer);
    site_rig_restart(true);
    observe_site();
    step_b(); /* loses the bytes that were on their way */
    for (int chain = 0; chain < 2; chain++) {
        for (int id = 1; id <= SICP_ID_MAX; id++) {
            chain_restore_put_back(site_rig.site->chains[chain].engine, id, &frames[chain][id]);
        }
        two_chains_set_port(chain, true);
    }
}

usec_t two_chains_prepare_to_stop(void)
{
    usec_t began = site_rig.now;
    while (site_end_blinks(site_rig.site) && site_rig.now < began + SITE_PUT_BACK_TIME) {
        two_chains_run(MILLISECONDS(20));
    }
    return site_rig.now - began;
}
