#include "reload_request.h"

#include <stdlib.h>

struct reloads {
    void (*asked)(void *context);
    void *context;
    struct ticket **waiting;
    size_t count;
};

struct reloads *reloads_new(void)
{
    return memory_new(sizeof(struct reloads));
}

void reloads_free(struct reloads *reloads)
{
    free(reloads->waiting);
    free(reloads);
}

void reload_set_host(struct site *site, void (*asked)(void *context), void *context)
{
    struct reloads *reloads = site->reloads;
    for (size_t i = 0; i < reloads->count; i++) {
        ticket_fail(reloads->waiting[i], NULL, CHAIN_UNAVAILABLE, "the bridge is stopping");
        ticket_close(reloads->waiting[i]);
    }
    *reloads = (struct reloads){.asked = asked, .context = context, .waiting = reloads->waiting};
}

bool reloads_ask(struct reloads *reloads, struct ticket *ticket, struct error *error)
{
    if (!reloads->asked) {
        return error_set(error, "there is no configuration to read again");
    }
    reloads->waiting =
        memory_resize(reloads->waiting, (reloads->count + 1) * sizeof(struct ticket *));
    reloads->waiting[reloads->count++] = ticket_expect(ticket, 1);
    reloads->asked(reloads->context);
    return true;
}

static void conclude(struct ticket *ticket, const struct reload_result *verdict)
{
    if (verdict->error) {
        ticket_fail(ticket, NULL, CHAIN_INVALID, verdict->error);
    }
    if (verdict->line) {
        ticket_add(ticket, "line", cJSON_CreateNumber(verdict->line));
    }
    if (verdict->restart_count) {
        ticket_add(ticket, "restart",
                   cJSON_CreateStringArray(verdict->restart, (int)verdict->restart_count));
    }
    ticket_close(ticket);
}

void reload_answer(struct site *site, const struct reload_result *verdict)
{
    struct reloads *reloads = site->reloads;
    for (size_t i = 0; i < reloads->count; i++) {
        conclude(reloads->waiting[i], verdict);
    }
    reloads->count = 0;
}
