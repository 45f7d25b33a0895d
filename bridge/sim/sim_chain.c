#include "sim/sim_chain.h"

#include "sicp/ids.h"
#include "util/memory.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

/* No two displays are equally quick. */
#define STAGGER_BYTES 3

/* Two senders are never in step to the bit, so their overlap is no character at all. */
#define GARBLED 0x80

struct sim_bus *sim_bus_new(int baud, uint64_t seed)
{
    struct sim_bus *bus = memory_new(sizeof *bus);
    bus->frame_time = sicp_frame_duration(baud);
    bus->random = seed;
    return bus;
}

static bool add_panels(struct sim_bus *bus, const struct sicp_ids *ids,
                       const struct sicp_model *model, struct error *error)
{
    if (bus->panel_count + ids->count > SIM_MAX_PANELS) {
        return error_set(error, "more than %d displays on one cable", SIM_MAX_PANELS);
    }
    for (size_t i = 0; i < ids->count; i++) {
        struct sim_panel *panel = &bus->panels[bus->panel_count++];
        *panel = sim_panel_make(ids->items[i], model);
        panel->faults = bus->faults;
    }
    return true;
}

bool sim_bus_add(struct sim_bus *bus, const char *list, const struct sicp_library *library,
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
        ok = model && sicp_ids_parse(range, &ids, error) && add_panels(bus, &ids, model, error);
    }
    free(copy);
    return ok;
}

struct sim_panel *sim_bus_find(struct sim_bus *bus, int id)
{
    for (size_t i = 0; i < bus->panel_count; i++) {
        if (bus->panels[i].id == id) {
            return &bus->panels[i];
        }
    }
    return NULL;
}

unsigned sim_bus_random(struct sim_bus *bus, unsigned limit)
{
    bus->random = bus->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(bus->random >> 33) % limit;
}

static bool happens(struct sim_bus *bus, int percent)
{
    return percent > 0 && (int)sim_bus_random(bus, 100) < percent;
}

static usec_t time_for(const struct sim_bus *bus, size_t bytes)
{
    return bus->frame_time * (usec_t)bytes / SICP_FRAME_SIZE;
}

static void send_byte(struct sim_bus *bus, uint8_t value, usec_t at)
{
    usec_t overlap = time_for(bus, 1) * 3 / 4;
    size_t position = bus->pending_count;
    while (position > 0 && bus->pending[position - 1].at >= at + overlap) {
        position--;
    }
    if (position > 0 && bus->pending[position - 1].at > at - overlap) {
        bus->pending[position - 1].value = (bus->pending[position - 1].value & value) | GARBLED;
    } else if (bus->pending_count < SIM_MAX_PENDING) {
        memmove(&bus->pending[position + 1], &bus->pending[position],
                (bus->pending_count++ - position) * sizeof *bus->pending);
        bus->pending[position] = (struct sim_byte){at, value};
    }
}

usec_t sim_bus_send(struct sim_bus *bus, const uint8_t *bytes, size_t count, usec_t start)
{
    for (size_t i = 0; i < count; i++) {
        send_byte(bus, bytes[i], start + time_for(bus, i + 1));
    }
    return start + time_for(bus, count);
}

static void observe(const struct sim_bus *bus, const struct sicp_frame *frame, usec_t start)
{
    if (bus->observe) {
        bus->observe(bus->context, frame, start);
    }
}

static void send_reply(struct sim_bus *bus, const struct sim_panel *panel,
                       const struct sicp_frame *reply, usec_t start)
{
    uint8_t bytes[SICP_FRAME_SIZE];
    sicp_frame_encode(reply, bytes);
    if (happens(bus, panel->faults.noise)) {
        uint8_t junk[SICP_FRAME_SIZE];
        for (size_t i = 0; i < sizeof junk; i++) {
            junk[i] = (uint8_t)sim_bus_random(bus, 256);
        }
        size_t count = 1 + sim_bus_random(bus, SICP_FRAME_SIZE - 1);
        start = sim_bus_send(bus, happens(bus, 50) ? junk : bytes, count, start);
    }
    observe(bus, reply, start);
    bus->replies_end = sim_bus_send(bus, bytes, sizeof bytes, start);
}

static void handle_request(struct sim_bus *bus, const struct sicp_frame *request)
{
    usec_t end = bus->requests_end;
    usec_t gap = end - bus->frame_time - bus->replies_end;
    size_t stagger = 0;
    observe(bus, request, end - bus->frame_time);
    for (size_t i = 0; i < bus->panel_count; i++) {
        struct sim_panel *panel = &bus->panels[i];
        const struct sim_faults *faults = &panel->faults;
        bool lost = happens(bus, faults->loss);
        bool unheard = (lost && happens(bus, 50)) || (faults->min_gap && gap < faults->min_gap);
        struct sicp_frame reply;
        if (!unheard && sim_panel_handle(panel, request, end, &reply) && !lost) {
            send_reply(bus, panel, &reply, end + faults->delay + time_for(bus, stagger));
            stagger += STAGGER_BYTES;
        }
    }
}

static bool echoes(const struct sim_bus *bus)
{
    for (size_t i = 0; i < bus->panel_count; i++) {
        if (bus->panels[i].faults.echo) {
            return true;
        }
    }
    return false;
}

void sim_bus_receive(struct sim_bus *bus, const uint8_t *bytes, size_t count, usec_t now)
{
    usec_t start = usec_max(now, bus->requests_end);
    if (echoes(bus)) {
        sim_bus_send(bus, bytes, count, start);
    }
    for (size_t i = 0; i < count; i++) {
        struct sicp_frame frame;
        bus->requests_end = start + time_for(bus, i + 1);
        if (sicp_reader_push(&bus->reader, bytes[i], &frame) && sicp_frame_is_request(&frame)) {
            handle_request(bus, &frame);
        }
    }
}

usec_t sim_bus_deadline(const struct sim_bus *bus)
{
    return bus->pending_count ? bus->pending[0].at : NEVER;
}

size_t sim_bus_take(struct sim_bus *bus, usec_t now, uint8_t *bytes, size_t size)
{
    size_t count = 0;
    for (; count < size && count < bus->pending_count && bus->pending[count].at <= now; count++) {
        bytes[count] = bus->pending[count].value;
    }
    bus->pending_count -= count;
    memmove(bus->pending, bus->pending + count, bus->pending_count * sizeof *bus->pending);
    return count;
}
