/* `home-assistant`: media players and a dashboard for the displays in the configuration. */
#include "arguments.h"
#include "hass/yaml_export.h"
#include "site/device.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define MAX_REGISTRY_BYTES ((size_t)256 << 20)

static cJSON *read_registry(const char *path, struct error *error)
{
    FILE *file = fopen(path, "rb");
    struct text bytes = {0};
    char block[4096];
    for (size_t count = 0; file && bytes.length < MAX_REGISTRY_BYTES &&
                           (count = fread(block, 1, sizeof block, file)) > 0;) {
        text_append_bytes(&bytes, block, count);
    }
    bool readable = file && !ferror(file);
    const char *cause = readable ? "it is no entity registry" : strerror(errno);
    cJSON *registry = readable ? yaml_export_parse_registry(bytes.data, bytes.length) : NULL;
    if (!registry) {
        error_set(error,
                  "cannot use %s: %s; --registry takes a copy of .storage/core.entity_registry "
                  "from Home Assistant's configuration folder",
                  path, cause);
    }
    if (file) {
        fclose(file);
    }
    free(bytes.data);
    return registry;
}

/* Warns of displays and models that only the running bridge knows. False if no display is
 * listed. */
static bool has_displays(const struct site *site, struct error *error)
{
    static const char cure[] = "stop the bridge, run \"sicp2mqtt scan --port PORT\", and put the "
                               "displays that it prints into the configuration";
    bool any = false;
    FOR_EACH_DEVICE (device, site) {
        any |= device->kind == DEVICE_DISPLAY;
    }
    if (!any) {
        return error_set(error, "the configuration lists no display; %s", cure);
    }
    FOR_EACH_DEVICE (device, site) {
        if (device->kind == DEVICE_CHAIN && !device->chain->config->display_count) {
            log_write(LOG_WARNING, "%s is scanned, so its displays are left out; %s", device->path,
                      cure);
        } else if (device->kind == DEVICE_DISPLAY && !device_is_identified(device)) {
            log_write(LOG_WARNING, "%s names no model, so it gets only power; %s", device->path,
                      cure);
        }
    }
    return true;
}

/* `part` is "package", "dashboard", or NULL for both. */
static bool print(const struct config *config, const char *part,
                  const struct yaml_export_options *options, struct error *error)
{
    if (!config->homeassistant.enabled) {
        return error_set(error, "discovery is off, so Home Assistant has no entities to build on; "
                                "set homeassistant.enabled to true");
    }
    struct site *site = site_new(config, 0);
    struct text out = {0};
    bool ok = has_displays(site, error);
    if (ok && (!part || strcmp(part, "package") == 0)) {
        yaml_export_media_players(&out, site, options);
    }
    if (ok && (!part || strcmp(part, "dashboard") == 0)) {
        text_append(&out, "%s", part ? "" : "---\n");
        yaml_export_dashboard(&out, site, options);
    }
    if (ok) {
        fputs(out.data, stdout);
    }
    free(out.data);
    site_free(site);
    return ok;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    const char *part = arguments->operand_count ? arguments->operands[0] : NULL;
    const char *path = argument(arguments, "registry");
    if (part && strcmp(part, "package") != 0 && strcmp(part, "dashboard") != 0) {
        error_set(error, "cannot print \"%s\"; name package, dashboard, or nothing for both",
                  text_excerpt(part).text);
        return STATUS_BAD_INPUT;
    }
    struct config *config = arguments_load_config(arguments, CONFIG_WHOLE, error);
    cJSON *registry = config && path ? read_registry(path, error) : NULL;
    struct yaml_export_options options = {argument(arguments, "universal") != NULL, registry};
    bool ok = config && (registry || !path) && print(config, part, &options, error);
    cJSON_Delete(registry);
    config_free(config);
    return ok ? STATUS_DONE : STATUS_BAD_INPUT;
}

const struct subcommand home_assistant_command = {
    .name = "home-assistant",
    .synopsis = "[package | dashboard] [--config FILE] [--universal] [--registry FILE]",
    .summary = "Print media players and a dashboard for Home Assistant",
    .details =
        "Without an argument it prints both, as two YAML documents. It opens no port, so the\n"
        "displays and their models must be listed: \"sicp2mqtt scan\" prints that list.\n"
        "Give it the flags and variables that the bridge runs with.\n",
    .example = "package --config sicp2mqtt.yaml > packages/displays.yaml",
    .flags =
        (const struct flag[]){
            {"config", "FILE", "the configuration; without it and --port, " CONFIG_DEFAULT_PATH},
            {"universal", NULL, "for a Home Assistant that has no template media player"},
            {"registry", "FILE", "take entity IDs from its .storage/core.entity_registry"},
            {"port", "PORT", "as for run"},
            {"broker", "URL", "as for run"},
            {"model", "MODEL", "as for run"},
            {"ids", "1-4,7", "as for run"},
            {"web", "ADDRESS", "as for run"},
            {0}},
    .max_operands = 1,
    .run = run,
};
