#include "site/command.h"

#include "memory/last_known.h"
#include "model/device_list.h"
#include "model/observers.h"
#include "reload_request.h"
#include "set.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

enum verb {
    VERB_NONE,
    VERB_SET,
    VERB_GET,
    VERB_SCAN,
    VERB_FORGET,
    VERB_RELOAD,
};

/* What a topic asks for, and of whom. */
struct route {
    enum verb verb;
    const char *property; /* the rest of set/<property>, or NULL */
    struct site_path path;
    struct site_chain *chain; /* NULL unless the first level names one */
    int id;                   /* or SICP_UNKNOWN */
    struct device *device;    /* or NULL */
};

static enum verb verb_of(const char *rest, size_t levels)
{
    if (strcmp(rest, "forget") == 0) {
        return VERB_FORGET;
    }
    if (levels == 1) {
        return strcmp(rest, "scan") == 0 ? VERB_SCAN : VERB_NONE;
    }
    if (strcmp(rest, "set") == 0 || strncmp(rest, "set/", strlen("set/")) == 0) {
        return VERB_SET;
    }
    return strcmp(rest, "get") == 0 ? VERB_GET : VERB_NONE;
}

static struct route split(const char *topic)
{
    struct route route = {.id = SICP_UNKNOWN};
    if (strcmp(topic, COMMAND_RELOAD_TOPIC) == 0) {
        route.verb = VERB_RELOAD;
        route.path = (struct site_path){"bridge"};
        return route;
    }
    const char *slash = strchr(topic, '/');
    for (size_t levels = 1; slash && levels <= 2 && !route.verb; levels++) {
        route.verb = verb_of(slash + 1, levels);
        text_format(route.path.text, sizeof route.path.text, "%.*s", (int)(slash - topic), topic);
        slash = strchr(slash + 1, '/');
    }
    route.property = route.verb == VERB_SET && slash ? slash + 1 : NULL;
    return route;
}

bool command_has_topic(const char *topic)
{
    return split(topic).verb != VERB_NONE;
}

static void look_up(const struct site *site, struct route *route)
{
    struct site_path levels = route->path;
    char *rest = levels.text;
    const char *first = strsep(&rest, "/");
    route->chain = roster_find_chain(site, first);
    if (rest && strcmp(first, "group") != 0 && !rest[strspn(rest, "0123456789")] &&
        parse_integer(rest, SICP_ID_WILDCARD, SICP_ID_MAX, &route->id)) {
        route->path = roster_display_path(first, route->id);
    }
    route->device = route->chain && route->id != SICP_UNKNOWN ? route->chain->displays[route->id]
                                                              : roster_find(site, route->path.text);
    if (route->device && route->device->forgotten) {
        route->device = NULL;
    }
}

static bool is_wildcard(const struct route *route)
{
    return route->chain && route->id == SICP_ID_WILDCARD;
}

/* The displays that a command is for, by position from 0. NULL after the last. */
static struct device *target_at(const struct route *route, size_t position)
{
    if (is_wildcard(route)) {
        for (int id = 1; id <= SICP_ID_MAX; id++) {
            if (chain_view(route->chain->engine, id).model && position-- == 0) {
                return route->chain->displays[id];
            }
        }
        return NULL;
    }
    const struct group *group = route->device ? route->device->group : NULL;
    if (group) {
        return position < group->config->member_count ? group->members[position] : NULL;
    }
    return position == 0 && route->device && device_model(route->device) ? route->device : NULL;
}

static bool is_for_many(const struct route *route)
{
    return is_wildcard(route) || (route->device && route->device->group);
}

static void list_details(const struct route *route, const struct order *order)
{
    if (is_for_many(route)) {
        ticket_key_by_display(order->ticket);
        for (size_t i = 0; target_at(route, i); i++) {
            ticket_list(order->ticket, target_at(route, i)->path);
        }
        return;
    }
    const struct sicp_model *model = route->device ? device_model(route->device) : NULL;
    for (size_t i = 0; i < order->request->count; i++) {
        const char *name = order->request->settings[i].name;
        const struct sicp_property *property = model ? sicp_model_find(model, name, NULL) : NULL;
        ticket_list(order->ticket, property ? property->name : name);
    }
}

static enum chain_outcome refuse_stranger(const struct site *site, const struct route *route,
                                          struct error *error)
{
    struct text known = {0};
    FOR_EACH_DEVICE (device, site) {
        bool alike = route->chain ? device->chain == route->chain && device->kind == DEVICE_DISPLAY
                                  : device->kind != DEVICE_DISPLAY;
        if (alike && !device_is_gone(device) && known.length < 200) {
            text_append_item(&known, device->path);
        }
    }
    error_set(error, "%s is not known; configure it%s. Known are: %s%s",
              text_excerpt(route->path.text).text, route->chain ? ", or scan the chain" : "",
              known.data ? known.data : "none yet", known.length < 200 ? "" : ", ...");
    free(known.data);
    return CHAIN_INVALID;
}

static enum chain_outcome get(const struct route *route, const struct order *order)
{
    for (size_t i = 0; target_at(route, i); i++) {
        const struct device *display = target_at(route, i);
        const struct sicp_model *model = device_model(display);
        for (size_t j = 0; j < model->property_count; j++) {
            const struct sicp_property *property = &model->properties[j];
            if (property->read && !is_for_many(route)) {
                ticket_list(order->ticket, property->name);
            }
            if (property->read) {
                chain_read(display->chain->engine, display->id, property,
                           ticket_expect(order->ticket, 1));
            }
        }
    }
    return CHAIN_OK;
}

static enum chain_outcome scan(struct site_chain *chain)
{
    if (!chain_port_is_open(chain->engine)) {
        return CHAIN_UNAVAILABLE;
    }
    roster_scan(chain);
    return CHAIN_OK;
}

static enum chain_outcome forget(struct device *device, struct error *error)
{
    bool only_found = device->kind == DEVICE_DISPLAY && !device->configured && !device->in_group;
    if (!device_is_gone(device) && (!only_found || device_is_online(device))) {
        error_set(error, "%s %s first, or it would come back at once", device->path,
                  only_found ? "still answers; unplug it"
                             : "must be taken out of the configuration");
        return CHAIN_INVALID;
    }
    if (device->chain) {
        chain_remove_display(device->chain->engine, device->id);
    }
    log_write(LOG_INFO, "%s: forgotten", device->path);
    remains_drop(device);
    device->last_model = NULL;
    device->forgotten = true;
    roster_touch(device);
    return CHAIN_OK;
}

static enum chain_outcome dispatch(const struct site *site, const struct route *route,
                                   const struct order *order)
{
    if (order->message->overloaded) {
        return CHAIN_BUSY;
    }
    if (route->verb == VERB_RELOAD) {
        return reloads_ask(site->reloads, order->ticket, order->error) ? CHAIN_OK : CHAIN_INVALID;
    }
    if (route->verb == VERB_SCAN && route->chain) {
        return scan(route->chain);
    }
    if (route->verb == VERB_FORGET && route->device) {
        return forget(route->device, order->error);
    }
    bool exists = is_wildcard(route) || (route->device && target_at(route, 0));
    if (route->verb == VERB_FORGET || !exists) {
        return refuse_stranger(site, route, order->error);
    }
    if (route->verb == VERB_GET) {
        return get(route, order);
    }
    if (is_wildcard(route)) {
        return setting_on_wildcard(order, route->chain);
    }
    return route->device->group ? setting_on_group(order, route->device->group)
                                : setting_on_display(order, route->device);
}

static bool parse_payload(const struct route *route, const struct command_message *message,
                          struct request *request, struct error *error)
{
    if (route->property) {
        return request_parse_value(request, route->property, message->payload, message->length,
                                   error);
    }
    bool ok = request_parse_object(request, message->payload, message->length, error);
    if (route->verb != VERB_SET) {
        request->count = 0; /* the others take any payload, and heed only a request_id in it */
    }
    return ok || route->verb != VERB_SET;
}

const struct device *command_execute(struct observer *sender, const struct command_message *message)
{
    const struct site *site = observer_site(sender);
    struct route route = split(message->topic);
    /* An empty message is how a retained command gets cleared. */
    if (!route.verb || (route.verb == VERB_SET && !message->length)) {
        return NULL;
    }
    look_up(site, &route);
    struct request request = {0};
    struct error error;
    bool understood = parse_payload(&route, message, &request, &error);
    struct order order = {message, &request,
                          ticket_open(sender, message->tag, route.path.text, request.id), &error};
    list_details(&route, &order);
    enum chain_outcome outcome = understood ? dispatch(site, &route, &order) : CHAIN_INVALID;
    if (outcome != CHAIN_OK) {
        ticket_fail(order.ticket, NULL, outcome,
                    outcome == CHAIN_INVALID ? error.text : chain_outcome_explanation(outcome));
    }
    ticket_close(order.ticket);
    request_free(&request);
    return outcome == CHAIN_OK && route.verb == VERB_SET && !is_for_many(&route) ? route.device
                                                                                 : NULL;
}
