/* A configuration is either refused with a message, or can be described and run. */
#include "fixture.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Paths in the input then lead nowhere, because this folder does not exist. */
    static const char path[] = "/nonexistent/fuzz.yaml";
    struct error error = {.text = ""};
    if (memchr(data, '/', size) || memchr(data, '\\', size)) {
        return 0; /* but an absolute one would be read */
    }
    struct config *config = config_parse(path, (const char *)data, size, CONFIG_WHOLE, &error);
    require(config || strncmp(error.text, path, strlen(path)) == 0);
    require(!error.line || error_cause(&error) > error.text);
    if (config) {
        char *description = json_finish(config_to_json(config));
        fixture_require_json(description);
        free(description);
        struct site *site = site_new(config, 0);
        fixture_finish(&(struct retained_cache){.site = site});
        site_free(site);
        config_free(config);
    }
    return 0;
}
