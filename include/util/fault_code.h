/*
 * The codes of faults. A program goes by the code, and a person reads the sentence that comes with
 * it, so a sentence can be reworded without breaking anything.
 */
#ifndef SICP2MQTT_UTIL_FAULT_CODE_H
#define SICP2MQTT_UTIL_FAULT_CODE_H

enum fault_code {
    FAULT_OTHER,
    FAULT_STOPPING,
    FAULT_CONFIG_NOT_LOADED,

    FAULT_PORT_OPENING,
    FAULT_PORT_MISSING,
    FAULT_PORT_DENIED,
    FAULT_PORT_BUSY,
    FAULT_PORT_NOT_SERIAL,
    FAULT_PORT_UNKNOWN_HOST,
    FAULT_PORT_UNREACHABLE,
    FAULT_PORT_REFUSED,
    FAULT_PORT_LOST,

    FAULT_BROKER_NOT_SUPPLIED,
    FAULT_BROKER_CONNECTING,
    FAULT_BROKER_READING_BACK,
    FAULT_BROKER_UNKNOWN_HOST,
    FAULT_BROKER_UNREACHABLE,
    FAULT_BROKER_TLS,
    FAULT_BROKER_LOGIN,
    FAULT_BROKER_REFUSED,
    FAULT_BROKER_LOST,
    FAULT_BROKER_SILENT,
    FAULT_BROKER_NO_ECHO,
    FAULT_BROKER_PACKET_LIMIT,

    FAULT_CODE_COUNT,
};

/* The code's word in the HTTP API, such as "port_busy". docs/http.md says what each means. */
const char *fault_code_name(enum fault_code code);

#endif
