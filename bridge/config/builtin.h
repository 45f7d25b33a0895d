/* The YAML files that cmake/embed.cmake compiles in. */
#ifndef SICP2MQTT_CONFIG_BUILTIN_H
#define SICP2MQTT_CONFIG_BUILTIN_H

#include "util/builtin.h"

enum {
    BUILTIN_VOCABULARY,
    BUILTIN_UNIDENTIFIED,
    BUILTIN_FIRST_MODEL,
};

/* In the order above, and ended by a NULL path. */
extern const struct builtin_file builtin_files[];

#endif
