#include "util/fault_code.h"

const char *fault_code_name(enum fault_code code)
{
    static const char *const names[FAULT_CODE_COUNT] = {
        [FAULT_OTHER] = "other",
        [FAULT_STOPPING] = "stopping",
        [FAULT_CONFIG_NOT_LOADED] = "config_not_loaded",
        [FAULT_PORT_OPENING] = "port_opening",
        [FAULT_PORT_MISSING] = "port_missing",
        [FAULT_PORT_DENIED] = "port_denied",
        [FAULT_PORT_BUSY] = "port_busy",
        [FAULT_PORT_NOT_SERIAL] = "port_not_serial",
        [FAULT_PORT_UNKNOWN_HOST] = "port_unknown_host",
        [FAULT_PORT_UNREACHABLE] = "port_unreachable",
        [FAULT_PORT_REFUSED] = "port_refused",
        [FAULT_PORT_LOST] = "port_lost",
        [FAULT_BROKER_NOT_SUPPLIED] = "broker_not_supplied",
        [FAULT_BROKER_CONNECTING] = "broker_connecting",
        [FAULT_BROKER_READING_BACK] = "broker_reading_back",
        [FAULT_BROKER_UNKNOWN_HOST] = "broker_unknown_host",
        [FAULT_BROKER_UNREACHABLE] = "broker_unreachable",
        [FAULT_BROKER_TLS] = "broker_tls",
        [FAULT_BROKER_LOGIN] = "broker_login",
        [FAULT_BROKER_REFUSED] = "broker_refused",
        [FAULT_BROKER_LOST] = "broker_lost",
        [FAULT_BROKER_SILENT] = "broker_silent",
        [FAULT_BROKER_NO_ECHO] = "broker_no_echo",
        [FAULT_BROKER_PACKET_LIMIT] = "broker_packet_limit",
    };
    return names[code];
}
