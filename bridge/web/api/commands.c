#include "commands.h"

#include "base/response.h"
#include "site/command.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

struct commands {
    const struct streams *streams;
    struct observer *observer;
    /* By tag. The last place is for the command that is being refused as one too many. */
    struct http_request *waiting[COMMANDS_MAX_WAITING + 1];
};

static void on_result(void *context, const struct observer_result *result)
{
    struct commands *commands = context;
    http_answer(commands->waiting[result->tag], answer_status_of(result->outcome), ANSWER_JSON,
                result->payload, strlen(result->payload));
    commands->waiting[result->tag] = NULL;
    streams_hurry(commands->streams);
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
    /* The site ignores an empty `set`, as MQTT clears a topic so. A blank one gets a result. */
    if (!message.length) {
        message.payload = " ";
        message.length = 1;
    }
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
    struct observer *reader = streams_find_sender(commands->streams, token);
    free(token);
    if (!reader) {
        commands_execute(commands, request, topic, request->body, request->length);
        return;
    }
    execute(reader, (struct command_message){
                        .topic = topic, .payload = request->body, .length = request->length});
    cJSON *receipt = cJSON_CreateObject();
    cJSON_AddStringToObject(receipt, "status", "accepted");
    answer_json(request, HTTP_STATUS_ACCEPTED, receipt);
}

struct commands *commands_new(const struct web_host *host, const struct streams *streams)
{
    struct commands *commands = memory_new(sizeof *commands);
    commands->streams = streams;
    commands->observer = observer_new(
        host->site, "/api", (struct observer_listener){.context = commands, .result = on_result});
    return commands;
}

void commands_free(struct commands *commands)
{
    observer_free(commands->observer);
    for (size_t i = 0; i < COMMANDS_MAX_WAITING; i++) {
        if (commands->waiting[i]) {
            answer_failure(commands->waiting[i], HTTP_STATUS_UNAVAILABLE, "the bridge is stopping");
        }
    }
    free(commands);
}
