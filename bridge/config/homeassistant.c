/* The section homeassistant, and the variables that say where Home Assistant's Supervisor is. */
#include "sections.h"

#define HTTP_PORT 80
#define HASS(member) FIELD_AT(struct config_homeassistant, member)

/* mqtt/session.c looks at these keys itself, because it must also withdraw the old discovery. */
#define BY_SESSION .on_change = FIELD_APPLIES_IN_PLACE

static const char *const time_platform_names[] = {"time", "text", NULL};

const struct field homeassistant_fields[] = {
    {"enabled", FIELD_BOOLEAN, HASS(enabled), .default_number = true, BY_SESSION},
    {"discovery_prefix", FIELD_TEXT, HASS(discovery_prefix), .read = field_read_topic,
     .max = MAX_TOPIC, .default_text = "homeassistant", BY_SESSION},
    {"time_platform", FIELD_WORD, HASS(time_platform), .words = time_platform_names, BY_SESSION},
    {0},
};

/* Supervisor's address has no key, because whoever could edit it would be sent the token. */
bool homeassistant_read_supervisor(struct reader *reader)
{
    struct config_supervisor *supervisor = &reader->config->supervisor;
    const char *address = config_variable("SICP2MQTT_SUPERVISOR");
    const char *token = config_variable("SUPERVISOR_TOKEN");
    if (!address) {
        return true;
    }
    if (!parse_address(address, HTTP_PORT, &supervisor->address) || !supervisor->address.port) {
        return error_set(reader->error,
                         "SICP2MQTT_SUPERVISOR takes a host, or host:port, without http://; not "
                         "\"%s\"",
                         text_excerpt(address).text);
    }
    if (!token || !text_is_word(token, "-._~+/=")) {
        return error_set(reader->error,
                         "SICP2MQTT_SUPERVISOR needs the token that Supervisor gives its apps in "
                         "SUPERVISOR_TOKEN; outside Home Assistant, leave both unset");
    }
    supervisor->token = arena_copy_string(&reader->config->arena, token);
    return true;
}
