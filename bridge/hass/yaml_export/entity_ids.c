#include "entity_ids.h"

#include "entities.h"

#include <string.h>

cJSON *printout_parse_registry(const char *bytes, size_t length)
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

struct subject subject_open(const struct device *device, const struct printout_options *options)
{
    struct subject subject = {.device = device,
                              .registry = options->registry,
                              .name = naming_device(device),
                              .stem = naming_stem(device),
                              .player_unique_id =
                                  naming_join(naming_device_id(device).text,
                                              options->universal ? "universal_player" : "player"),
                              .components = entities_build(device)};
    struct identifier first = naming_entity_id("media_player", subject.stem.text, NULL);
    text_format(subject.player.text, sizeof subject.player.text, "%s",
                subject_look_up(&subject, subject.player_unique_id.text, first.text));
    return subject;
}

void subject_close(struct subject *subject)
{
    cJSON_Delete(subject->components);
}

const char *subject_look_up(const struct subject *subject, const char *unique_id,
                            const char *otherwise)
{
    const char *known = json_get_string(subject->registry, unique_id);
    return known ? known : otherwise;
}

const char *subject_entity(const struct subject *subject, const char *platform, const char *key)
{
    const cJSON *entity = cJSON_GetObjectItemCaseSensitive(subject->components, key);
    if (!entity || strcmp(json_get_string(entity, "platform"), platform) != 0 ||
        cJSON_HasObjectItem(entity, "enabled_by_default")) {
        return NULL;
    }
    return subject_look_up(subject, json_get_string(entity, "unique_id"),
                           json_get_string(entity, "default_entity_id"));
}

bool subject_has_player(const struct subject *subject)
{
    return subject_entity(subject, "switch", "power") != NULL;
}

bool subject_is_assumed(const struct subject *subject)
{
    return !sicp_model_reads_power(device_model(subject->device));
}
