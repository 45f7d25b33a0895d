/* Any command gets exactly one result, in valid JSON, and an invalid one queues nothing. */
#include "fixture.h"

#include "site/command.h"

#include <string.h>

static size_t results;
static size_t commands;
static bool was_invalid;

static void on_result(void *context, const char *topic, const char *payload)
{
    (void)context;
    require(strstr(topic, "/result"));
    fixture_require_json(payload);
    was_invalid |= strstr(payload, "\"status\":\"invalid\",\"details\"") != NULL;
    results++;
}

static size_t queued(const struct site *site)
{
    return chain_stats(site->chains[0].engine).queued + chain_stats(site->chains[1].engine).queued;
}

static void execute(struct site *site, const char *topic, const char *payload, size_t length)
{
    size_t before = queued(site);
    if (!length) {
        return;
    }
    commands += command_has_topic(topic);
    was_invalid = false;
    command_execute(
        site, &(struct command_message){.topic = topic, .payload = payload, .length = length});
    require(!was_invalid || queued(site) == before);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct site *site = fixture_site();
    site->listener.result = on_result;
    fixture_feed(site, data, size, execute);
    fixture_finish(site);
    require(results == commands);
    return 0;
}
