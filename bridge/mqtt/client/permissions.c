#include "permissions.h"

#include <stdlib.h>

#define LOSSES_TO_GIVE_UP 3 /* fewer could be a bad network */

static const struct {
    const char *path; /* as an access list has it */
    const char *leaf;
    bool is_retained;
} names[] = {[PERMISSION_PROBLEMS] = {"bridge", "problems", true},
             [PERMISSION_EVENT] = {"bridge", "event", false},
             [PERMISSION_USAGE] = {"+/+", "usage", true}};

static bool any_is_pending(const struct permissions *permissions)
{
    bool any = false;
    for (size_t i = 0; i < PERMISSION_TOPIC_COUNT; i++) {
        any |= permissions->topics[i].state == PERMISSION_PENDING;
    }
    return any;
}

bool permissions_allow(const struct permissions *permissions, const struct client *client,
                       enum permission_topic topic)
{
    const struct permission *permission = &permissions->topics[topic];
    return permission->losses < LOSSES_TO_GIVE_UP && client_has_room(client) &&
           (permission->state != PERMISSION_UNTRIED || !any_is_pending(permissions));
}

void permissions_publish(struct permissions *permissions, struct client *client,
                         enum permission_topic topic, const char *path, const char *payload)
{
    struct permission *permission = &permissions->topics[topic];
    struct text name = {0};
    text_append(&name, "%s/%s/%s", client_config(client)->base_topic, path, names[topic].leaf);
    client_publish(client, name.data, payload, names[topic].is_retained);
    free(name.data);
    if (permission->state == PERMISSION_UNTRIED) {
        permission->state = PERMISSION_PENDING;
        permission->mark = client_mark(client);
    }
}

void permissions_progressed(struct permissions *permissions, const struct client *client)
{
    for (size_t i = 0; i < PERMISSION_TOPIC_COUNT; i++) {
        struct permission *permission = &permissions->topics[i];
        if (permission->state == PERMISSION_PENDING &&
            client_has_confirmed(client, permission->mark)) {
            *permission = (struct permission){.state = PERMISSION_GRANTED};
        }
    }
}

void permissions_connected(struct permissions *permissions, const struct client *client)
{
    bool has_suspect = any_is_pending(permissions);
    for (size_t i = 0; i < PERMISSION_TOPIC_COUNT; i++) {
        struct permission *permission = &permissions->topics[i];
        if (permission->state == PERMISSION_PENDING && ++permission->losses == LOSSES_TO_GIVE_UP) {
            log_write(LOG_WARNING,
                      "the broker closes the connection on %s/%s/%s, so the bridge does without "
                      "that topic; let this user write it, as config/mosquitto.acl does",
                      client_config(client)->base_topic, names[i].path, names[i].leaf);
        } else if (!has_suspect && permission->losses >= LOSSES_TO_GIVE_UP) {
            permission->losses--; /* the broker may have restarted with another access list */
        }
        permission->state = PERMISSION_UNTRIED;
    }
}
