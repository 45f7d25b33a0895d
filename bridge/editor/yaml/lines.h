/* Moves through the lines of a YAML text by byte offset. A line ends with LF, CR or CR LF. */
#ifndef SICP2MQTT_EDITOR_YAML_LINES_H
#define SICP2MQTT_EDITOR_YAML_LINES_H

#include <stddef.h>

size_t lines_start_of(const char *text, size_t at);
size_t lines_end_of(const char *text, size_t at);      /* before the line break */
size_t lines_next(const char *text, size_t at);        /* after the line break, or the text's end */
size_t lines_skip_spaces(const char *text, size_t at); /* skips spaces and tabs */
size_t lines_skip_blanks(const char *text, size_t at); /* skips line breaks and comments too */

/* Returns the line break that ends the line, or NULL if the text ends first. */
const char *lines_break_of(const char *text, size_t at);

#endif
