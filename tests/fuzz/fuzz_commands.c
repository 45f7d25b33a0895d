/* Any command gets exactly one result, in valid JSON, and an invalid one queues nothing. */
#include "fixture.h"

#include "site/command.h"

#include <string.h>

static struct observer *sender;
static size_t results;
static size_t commands;
static bool was_invalid;

static void on_result(void *context, const struct observer_result *result)
{
    (void)context;
    fixture_require_json(result->payload);
    was_invalid |= result->outcome == CHAIN_INVALID;
    results++;
}

static size_t queued(const struct site *site)
{
    return chain_stats(site->chains[0].engine).queued + chain_stats(site->chains[1].engine).queued;
}

static void execute(void *site, const char *topic, const char *payload, size_t length)
{
    size_t before = queued(site);
    if (!length) {
        return;
    }
    commands += command_has_topic(topic);
    was_invalid = false;
    command_execute(
        sender, &(struct command_message){.topic = topic, .payload = payload, .length = length});
    require(!was_invalid || queued(site) == before);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct site *site = fixture_site();
    sender = observer_new(site, "fuzz", (struct observer_listener){.result = on_result});
    fixture_feed(site, data, size, execute);
    fixture_finish(&(struct retained_cache){.site = site});
    for (size_t i = 0; i < site->config->chain_count; i++) {
        chain_port_closed(site->chains[i].engine);
    }
    observer_free(sender);
    site_free(site);
    require(results == commands);
    return 0;
}
