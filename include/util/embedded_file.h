/* A text file that cmake/embed.cmake has compiled in. An array of them ends with a NULL path. */
#ifndef SICP2MQTT_UTIL_EMBEDDED_FILE_H
#define SICP2MQTT_UTIL_EMBEDDED_FILE_H

struct embedded_file {
    const char *path; /* from the project's root */
    const char *text;
};

#endif
