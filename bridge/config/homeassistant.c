/* Where Supervisor is. No key says so: whoever could edit it would be sent the token. */
#include "sections.h"

#define HTTP_PORT 80

bool supervisor_read_variables(struct reader *reader)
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
