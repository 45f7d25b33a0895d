#include "commands.h"

#include "base/response.h"
#include "site/command.h"
#include "util/clock.h"

#include <stdlib.h>

struct commands {
    const struct sse *sse;
    struct observer *observer;
    /* Indexed by a command's tag. The last place is for the command that is refused as busy. */
    struct http_request *waiting[COMMANDS_MAX_WAITING + 1];
};

static void on_result(void *context, const struct observer_result *result)
{
    struct commands *commands = context;
    response_result(commands->waiting[result->tag], result);
    commands->waiting[result->tag] = NULL;
    sse_flush_all(commands->sse);
}

static size_t free_place(const struct commands *commands)
{
    size_t place = 0;
    while (place < COMMANDS_MAX_WAITING && commands->waiting[place]) {
        place++;
    }
    return place;
}

bool commands_have_room(const struct commands *commands)
{
    return free_place(commands) < COMMANDS_MAX_WAITING;
}

static void execute(struct observer *sender, struct command_message message)
{
    /* The site ignores an empty `set`, which is how MQTT clears a topic, but answers a blank. */
    if (!message.length) {
        message.payload = " ";
        message.length = 1;
    }
    message.cause = CHANGE_BY_HTTP;
    message.now = clock_now();
    command_execute(sender, &message);
}

void commands_execute(struct commands *commands, struct http_request *request, const char *topic,
                      const char *payload, size_t length)
{
    size_t place = free_place(commands);
    commands->waiting[place] = request;
    execute(commands->observer,
            (struct command_message){.topic = topic,
                                     .payload = payload,
                                     .length = length,
                                     .tag = place,
                                     .overloaded = place == COMMANDS_MAX_WAITING});
}

void commands_serve(struct commands *commands, struct http_request *request, const char *topic)
{
    char *token = http_query(request, "results");
    struct observer *reader = sse_find_observer(commands->sse, token);
    free(token);
    if (!reader) {
        commands_execute(commands, request, topic, request->body, request->length);
        return;
    }
    execute(reader, (struct command_message){
                        .topic = topic, .payload = request->body, .length = request->length});
    cJSON *receipt = cJSON_CreateObject();
    cJSON_AddStringToObject(receipt, "status", "accepted");
    response_json(request, HTTP_STATUS_ACCEPTED, receipt);
}

struct commands *commands_new(struct site *site, const struct sse *sse)
{
    struct commands *commands = memory_new(sizeof *commands);
    commands->sse = sse;
    commands->observer = observer_new(
        site, "/api", (struct observer_listener){.context = commands, .result = on_result});
    return commands;
}

void commands_free(struct commands *commands)
{
    observer_free(commands->observer);
    for (size_t i = 0; i < COMMANDS_MAX_WAITING; i++) {
        response_stopping(commands->waiting[i]);
    }
    free(commands);
}
