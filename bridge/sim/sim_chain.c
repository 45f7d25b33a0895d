#include "sim/sim_chain.h"

#include "sicp/ids.h"
#include "util/memory.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

/* Displays that share an ID start their replies this far apart, as no two are equally quick. */
#define STAGGER_BYTES 3

/* Two senders are never in step to the bit, so their overlap is no character at all. */
#define GARBLED 0x80

struct sim_chain *sim_chain_new(int baud, uint64_t seed)
{
    struct sim_chain *sim = memory_new(sizeof *sim);
    sim->frame_time = sicp_frame_duration(baud);
    sim->random = seed;
    return sim;
}

static bool add_panels(struct sim_chain *sim, const struct sicp_ids *ids,
                       const struct sicp_model *model, struct error *error)
{
    if (sim->panel_count + ids->count > SIM_MAX_PANELS) {
        return error_set(error, "more than %d displays on one cable", SIM_MAX_PANELS);
    }
    for (size_t i = 0; i < ids->count; i++) {
        struct sim_panel *panel = &sim->panels[sim->panel_count++];
        *panel = sim_panel_make(ids->items[i], model);
        panel->faults = sim->faults;
    }
    return true;
}

bool sim_chain_add(struct sim_chain *sim, const char *list, const struct sicp_library *library,
                   struct error *error)
{
    char *copy = memory_copy_string(list);
    bool ok = true;
    for (char *rest = copy; ok && rest;) {
        const char *range = strsep(&rest, "=");
        const char *name = rest ? strsep(&rest, ",") : NULL;
        const struct sicp_model *model = name ? sicp_library_find(library, name, error) : NULL;
        struct sicp_ids ids;
        if (!name) {
            error_set(error, "give the displays as IDS=MODEL, such as 1-4=dk-ts,5=sirius");
        }
        ok = model && sicp_ids_parse(range, &ids, error) && add_panels(sim, &ids, model, error);
    }
    free(copy);
    return ok;
}

struct sim_panel *sim_chain_find(struct sim_chain *sim, int id)
{
    for (size_t i = 0; i < sim->panel_count; i++) {
        if (sim->panels[i].id == id) {
            return &sim->panels[i];
        }
    }
    return NULL;
}

unsigned sim_chain_random(struct sim_chain *sim, unsigned limit)
{
    sim->random = sim->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(sim->random >> 33) % limit;
}

static bool happens(struct sim_chain *sim, int percent)
{
    return percent > 0 && (int)sim_chain_random(sim, 100) < percent;
}

static usec_t time_for(const struct sim_chain *sim, size_t bytes)
{
    return sim->frame_time * (usec_t)bytes / SICP_FRAME_SIZE;
}

static void send_byte(struct sim_chain *sim, uint8_t value, usec_t at)
{
    usec_t overlap = time_for(sim, 1) * 3 / 4;
    size_t position = sim->pending_count;
    while (position > 0 && sim->pending[position - 1].at >= at + overlap) {
        position--;
    }
    if (position > 0 && sim->pending[position - 1].at > at - overlap) {
        sim->pending[position - 1].value = (sim->pending[position - 1].value & value) | GARBLED;
    } else if (sim->pending_count < SIM_MAX_PENDING) {
        memmove(&sim->pending[position + 1], &sim->pending[position],
                (sim->pending_count++ - position) * sizeof *sim->pending);
        sim->pending[position] = (struct sim_byte){at, value};
    }
}

usec_t sim_chain_send(struct sim_chain *sim, const uint8_t *bytes, size_t count, usec_t start)
{
    for (size_t i = 0; i < count; i++) {
        send_byte(sim, bytes[i], start + time_for(sim, i + 1));
    }
    return start + time_for(sim, count);
}

static void observe(const struct sim_chain *sim, const struct sicp_frame *frame, usec_t start)
{
    if (sim->observe) {
        sim->observe(sim->context, frame, start);
    }
}

static void send_reply(struct sim_chain *sim, const struct sim_panel *panel,
                       const struct sicp_frame *reply, usec_t start)
{
    uint8_t bytes[SICP_FRAME_SIZE];
    sicp_frame_encode(reply, bytes);
    if (happens(sim, panel->faults.noise)) {
        uint8_t junk[SICP_FRAME_SIZE];
        for (size_t i = 0; i < sizeof junk; i++) {
            junk[i] = (uint8_t)sim_chain_random(sim, 256);
        }
        size_t count = 1 + sim_chain_random(sim, SICP_FRAME_SIZE - 1);
        start = sim_chain_send(sim, happens(sim, 50) ? junk : bytes, count, start);
    }
    observe(sim, reply, start);
    sim->replies_end = sim_chain_send(sim, bytes, sizeof bytes, start);
}

static void handle_request(struct sim_chain *sim, const struct sicp_frame *request)
{
    usec_t end = sim->requests_end;
    usec_t gap = end - sim->frame_time - sim->replies_end;
    size_t stagger = 0;
    observe(sim, request, end - sim->frame_time);
    for (size_t i = 0; i < sim->panel_count; i++) {
        struct sim_panel *panel = &sim->panels[i];
        const struct sim_faults *faults = &panel->faults;
        bool lost = happens(sim, faults->loss);
        bool missed = (lost && happens(sim, 50)) || (faults->min_gap && gap < faults->min_gap);
        struct sicp_frame reply;
        if (!missed && sim_panel_handle(panel, request, end, &reply) && !lost) {
            send_reply(sim, panel, &reply, end + faults->delay + time_for(sim, stagger));
            stagger += STAGGER_BYTES;
        }
    }
}

static bool echoes(const struct sim_chain *sim)
{
    for (size_t i = 0; i < sim->panel_count; i++) {
        if (sim->panels[i].faults.echo) {
            return true;
        }
    }
    return false;
}

void sim_chain_receive(struct sim_chain *sim, const uint8_t *bytes, size_t count, usec_t now)
{
    usec_t start = usec_max(now, sim->requests_end);
    if (echoes(sim)) {
        sim_chain_send(sim, bytes, count, start);
    }
    for (size_t i = 0; i < count; i++) {
        struct sicp_frame frame;
        sim->requests_end = start + time_for(sim, i + 1);
        if (sicp_reader_push(&sim->reader, bytes[i], &frame) && sicp_frame_is_request(&frame)) {
            handle_request(sim, &frame);
        }
    }
}

usec_t sim_chain_deadline(const struct sim_chain *sim)
{
    return sim->pending_count ? sim->pending[0].at : NEVER;
}

size_t sim_chain_pop(struct sim_chain *sim, usec_t now, uint8_t *bytes, size_t size)
{
    size_t count = 0;
    for (; count < size && count < sim->pending_count && sim->pending[count].at <= now; count++) {
        bytes[count] = sim->pending[count].value;
    }
    sim->pending_count -= count;
    memmove(sim->pending, sim->pending + count, sim->pending_count * sizeof *sim->pending);
    return count;
}
