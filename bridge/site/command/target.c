#include "target.h"

#include "devices/device_list.h"
#include "site/device.h"

#include <stdlib.h>

#define MAX_LIST_LENGTH 200 /* bytes of known paths in an error */

struct target target_find(const struct site *site, const char *path)
{
    struct parsed_path parsed = site_path_parse(path);
    struct site_chain *chain = site_find_chain(site, parsed.first.text);
    struct device *device = chain && parsed.id != SICP_UNKNOWN
                                ? chain->displays[parsed.id]
                                : device_list_find(site, parsed.whole.text);
    return (struct target){.path = parsed.whole,
                           .chain = chain,
                           .device = device && !device->forgotten ? device : NULL,
                           .is_wildcard = chain && parsed.id == SICP_ID_WILDCARD};
}

bool target_is_many(const struct target *target)
{
    return target->is_wildcard || (target->device && target->device->group);
}

struct device *target_display_at(const struct target *target, size_t position)
{
    if (target->is_wildcard) {
        for (int id = 1; id <= SICP_ID_MAX; id++) {
            if (chain_view(target->chain->engine, id).model && position-- == 0) {
                return target->chain->displays[id];
            }
        }
        return NULL;
    }
    const struct group *group = target->device ? target->device->group : NULL;
    if (group) {
        return position < group->config->member_count ? group->members[position] : NULL;
    }
    return position == 0 && target->device && device_model(target->device) ? target->device : NULL;
}

enum chain_outcome target_refuse(const struct site *site, const struct target *target,
                                 struct error *error)
{
    struct text known = {0};
    FOR_EACH_DEVICE (device, site) {
        bool alike = target->chain
                         ? device->chain == target->chain && device->kind == DEVICE_DISPLAY
                         : device->kind != DEVICE_DISPLAY;
        if (alike && !device_is_gone(device) && known.length < MAX_LIST_LENGTH) {
            text_append_item(&known, device->path);
        }
    }
    error_set(error, "%s is not known; configure it%s. Known are: %s%s",
              text_excerpt(target->path.text).text, target->chain ? ", or scan the chain" : "",
              known.data ? known.data : "none yet", known.length < MAX_LIST_LENGTH ? "" : ", ...");
    free(known.data);
    return CHAIN_INVALID;
}
