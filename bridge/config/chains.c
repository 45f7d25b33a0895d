/* The section chains. */
#include "naming.h"
#include "sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DAY_IN_MS 86400000
#define CHAIN(member) FIELD_AT(struct config_chain, member)
#define POLL(poll_class)                                                                           \
    .offset = sizeof(usec_t) * (poll_class), .size = sizeof(usec_t), .min = 10, .max = DAY_IN_MS

/* A reload hands the engine all of its settings, which have their defaults from chain/. */
#define SETTING(member) CHAIN(settings.member), .on_change = FIELD_APPLIES_IN_PLACE

static const struct field poll_fields[] = {
    {"fast", FIELD_DURATION, POLL(SICP_POLL_FAST)},
    {"normal", FIELD_DURATION, POLL(SICP_POLL_NORMAL)},
    {"slow", FIELD_DURATION, POLL(SICP_POLL_SLOW)},
    {0},
};

static bool read_port(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    const char **port = target;
    struct port_name parsed;
    if (!field_read_text(reader, field, node, target)) {
        return false;
    }
    if (!parse_port(*port, &parsed, reader->error)) {
        return node_blame(node, reader->error);
    }
    if (parsed.is_tcp) {
        *port =
            arena_copy_string(&reader->config->arena, address_to_url("tcp", &parsed.address).text);
    }
    return true;
}

static bool read_baud(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    return fields_expect(reader, node, NODE_TEXT, field->key) &&
           (parse_baud(node->text, target, reader->error) || node_blame(node, reader->error));
}

const struct field chain_fields[] = {
    {"name", FIELD_TEXT, CHAIN(name), .read = naming_read_name},
    {"title", FIELD_TEXT, CHAIN(title)},
    {"port", FIELD_TEXT, CHAIN(port), .read = read_port, .max = 1024, .required = true,
     .on_change = FIELD_APPLIES_IN_PLACE},
    {"model", FIELD_MODEL, SETTING(model)},
    {"baud", FIELD_INTEGER, SETTING(baud), .read = read_baud},
    {"reply_timeout", FIELD_DURATION, SETTING(reply_timeout), .min = 20, .max = 10000},
    {"frame_gap", FIELD_DURATION, SETTING(frame_gap), .max = 5000},
    {"warm_up", FIELD_DURATION, SETTING(warm_up), .max = 600000},
    {"poll", FIELD_MAP, SETTING(poll), .fields = poll_fields},
    {"allow_factory_reset", FIELD_BOOLEAN, CHAIN(allow_factory_reset)},
    {"sync_clock", FIELD_BOOLEAN, CHAIN(sync_clock), .on_change = FIELD_APPLIES_IN_PLACE},
    {"displays", FIELD_LIST, FIELD_ITEMS_AT(struct config_chain, displays, display_count),
     .fields = display_fields, .read_struct = displays_read, .omit_if_unset = true,
     .on_change = FIELD_APPLIES_IN_PLACE},
    {0},
};

static bool same_port(const char *a, const char *b)
{
    char *real_a = realpath(a, NULL);
    char *real_b = realpath(b, NULL);
    bool same = strcmp(real_a ? real_a : a, real_b ? real_b : b) == 0;
    free(real_a);
    free(real_b);
    return same;
}

/* Whether a chain called `name` would get the Home Assistant ID of a display on `other`. */
static bool looks_like_display_of(const char *name, const char *other)
{
    size_t length = strlen(other);
    return strncmp(name, other, length) == 0 && name[length] == '_' &&
           strlen(name + length + 1) == 3 && strspn(name + length + 1, "0123456789") == 3;
}

static bool check_distinct(struct reader *reader, const struct node *list, const struct node *map,
                           const struct config_chain *chain)
{
    if (strcasecmp(chain->name, "bridge") == 0 || strcasecmp(chain->name, "group") == 0) {
        return node_fail(node_get(map, "name"), reader->error,
                         "the topics under \"%s\" are the bridge's own; give "
                         "the chain another name",
                         chain->name);
    }
    const struct entry *entry = list->first;
    for (const struct config_chain *other = reader->config->chains; other != chain;
         other++, entry = entry->next) {
        if (strcasecmp(other->name, chain->name) == 0 ||
            looks_like_display_of(chain->name, other->name) ||
            looks_like_display_of(other->name, chain->name)) {
            return naming_refuse_clash(reader, (struct named){map, chain->name}, "chain",
                                       (struct named){entry->value, other->name});
        }
        if (same_port(other->port, chain->port)) {
            return node_fail(node_get(map, "port"), reader->error,
                             "port %s is used twice, first by chain \"%s\"; list all of a port's "
                             "displays in one chain",
                             chain->port, other->name);
        }
    }
    return true;
}

const char *config_default_chain_name(struct arena *arena, size_t position)
{
    return position ? arena_format(arena, "chain%zu", position + 1) : "main";
}

static bool read_chain(struct reader *reader, const struct node *map, struct config_chain *chain)
{
    struct config *config = reader->config;
    chain->name = config_default_chain_name(&config->arena, (size_t)(chain - config->chains));
    chain->settings = chain_default_settings(&config->library);
    chain->title = naming_implied_title(reader, map);
    return fields_read(reader, map, "a chain", chain_fields, chain) &&
           (!reader->ids || displays_select(reader, reader->ids, chain));
}

bool chains_read(struct reader *reader, const struct field *field, const struct node *node,
                 void *target)
{
    struct config *config = target;
    const struct node *list = fields_as_list(reader, node);
    if (list->count > CONFIG_MAX_CHAINS) {
        return node_fail(node, reader->error, "more than %d %s; run a second bridge",
                         CONFIG_MAX_CHAINS, field->key);
    }
    config->chains = arena_new(&config->arena, list->count, sizeof *config->chains);
    for (const struct entry *entry = list->first; entry; entry = entry->next) {
        struct config_chain *chain = &config->chains[config->chain_count++];
        if (!read_chain(reader, entry->value, chain) ||
            !check_distinct(reader, list, entry->value, chain)) {
            return false;
        }
    }
    return true;
}

const struct config_chain *config_find_chain(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->chain_count; i++) {
        if (strcmp(config->chains[i].name, name) == 0) {
            return &config->chains[i];
        }
    }
    return NULL;
}
