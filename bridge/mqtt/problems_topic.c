#include "problems_topic.h"

#include "site/payload.h"
#include "site/problem.h"

#include <stdlib.h>

/* When a hundred displays fail one after another, the list would otherwise go out a hundred times.
 */
#define SHORTEST_PERIOD MILLISECONDS(500)

#define LOSSES_TO_GIVE_UP 3 /* fewer could be a bad network */

static void publish(struct problems_topic *topic)
{
    struct text name = {0};
    text_append(&name, "%s/%s", client_config(topic->client)->base_topic, PROBLEMS_TOPIC);
    char *payload = json_finish(payload_problems(topic->site));
    client_publish(topic->client, name.data, payload, true);
    free(payload);
    free(name.data);
    topic->is_current = true;
    topic->revision = topic->site->problems_revision;
}

usec_t problems_topic_update(struct problems_topic *topic, usec_t now)
{
    if (topic->permission == PROBLEMS_SENT && client_has_confirmed(topic->client, topic->mark)) {
        topic->permission = PROBLEMS_ALLOWED;
        topic->losses = 0;
    }
    bool is_due = !topic->is_current || topic->revision != topic->site->problems_revision;
    if (!is_due || topic->losses >= LOSSES_TO_GIVE_UP || !client_has_room(topic->client)) {
        return NEVER;
    }
    if (now < topic->not_before) {
        return topic->not_before;
    }
    publish(topic);
    topic->not_before = now + SHORTEST_PERIOD;
    if (topic->permission == PROBLEMS_UNTRIED) {
        topic->permission = PROBLEMS_SENT;
        topic->mark = client_mark(topic->client);
    }
    return NEVER;
}

void problems_topic_connected(struct problems_topic *topic)
{
    if (topic->permission == PROBLEMS_SENT && ++topic->losses == LOSSES_TO_GIVE_UP) {
        log_write(
            LOG_WARNING,
            "the broker closes the connection on %s/%s, so the bridge does without that topic; "
            "let this user write it, as config/mosquitto.acl does",
            client_config(topic->client)->base_topic, PROBLEMS_TOPIC);
    } else if (topic->permission == PROBLEMS_UNTRIED && topic->losses >= LOSSES_TO_GIVE_UP) {
        topic->losses--; /* the broker may have restarted with another access list */
    }
    topic->permission = PROBLEMS_UNTRIED;
    topic->not_before = 0;
}
