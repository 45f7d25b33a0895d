#include "entity_ids.h"

#include "entities.h"

#include <string.h>

cJSON *yaml_export_parse_registry(const char *bytes, size_t length)
{
    cJSON *file = cJSON_ParseWithLength(bytes, length);
    const cJSON *entries = cJSON_GetObjectItem(cJSON_GetObjectItem(file, "data"), "entities");
    cJSON *registry = cJSON_IsArray(entries) ? cJSON_CreateObject() : NULL;
    const cJSON *entry = NULL;
    cJSON_ArrayForEach (entry, entries) {
        const char *unique_id = json_get_string(entry, "unique_id");
        const char *entity_id = json_get_string(entry, "entity_id");
        if (registry && unique_id && entity_id && text_is_word(entity_id, "._")) {
            cJSON_AddStringToObject(registry, unique_id, entity_id);
        }
    }
    cJSON_Delete(file);
    return registry;
}

struct entity_ids entity_ids_open(const struct device *device,
                                  const struct yaml_export_options *options)
{
    struct entity_ids ids = {.device = device,
                             .registry = options->registry,
                             .name = naming_device(device),
                             .stem = naming_stem(device),
                             .player_unique_id =
                                 naming_join(naming_device_id(device).text,
                                             options->universal ? "universal_player" : "player"),
                             .components = entities_build(device)};
    struct identifier first = naming_entity_id("media_player", ids.stem.text, NULL);
    text_format(ids.player.text, sizeof ids.player.text, "%s",
                entity_ids_look_up(&ids, ids.player_unique_id.text, first.text));
    return ids;
}

void entity_ids_close(struct entity_ids *ids)
{
    cJSON_Delete(ids->components);
}

const char *entity_ids_look_up(const struct entity_ids *ids, const char *unique_id,
                               const char *otherwise)
{
    const char *known = json_get_string(ids->registry, unique_id);
    return known ? known : otherwise;
}

const char *entity_ids_find(const struct entity_ids *ids, const char *platform, const char *key)
{
    const cJSON *entity = cJSON_GetObjectItemCaseSensitive(ids->components, key);
    if (!entity || strcmp(json_get_string(entity, "platform"), platform) != 0 ||
        cJSON_HasObjectItem(entity, "enabled_by_default")) {
        return NULL;
    }
    return entity_ids_look_up(ids, json_get_string(entity, "unique_id"),
                              json_get_string(entity, "default_entity_id"));
}

bool entity_ids_has_player(const struct entity_ids *ids)
{
    return entity_ids_find(ids, "switch", "power") != NULL;
}

bool entity_ids_power_is_assumed(const struct entity_ids *ids)
{
    return !sicp_model_reads_power(device_model(ids->device));
}
