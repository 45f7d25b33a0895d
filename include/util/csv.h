/* Writes CSV that a spreadsheet opens rightly, whatever text it holds. */
#ifndef SICP2MQTT_UTIL_CSV_H
#define SICP2MQTT_UTIL_CSV_H

#include "util/json.h"
#include "util/text.h"

/* Excel splits cells at the list separator of its user's region, and cannot be told otherwise. */
enum csv_dialect {
    CSV_DECIMAL_POINT, /* with commas between the cells */
    CSV_DECIMAL_COMMA, /* with semicolons between the cells */
};

/* Appends the mark that says UTF-8, and the line of headings. NULL ends `columns`. */
void csv_append_head(struct text *csv, enum csv_dialect dialect, const char *const *columns);

/*
 * Appends a line with the value that `object` has for each column. Text that a spreadsheet would
 * take for a formula, a number or a date gets an apostrophe in front.
 */
void csv_append_row(struct text *csv, enum csv_dialect dialect, const char *const *columns,
                    const cJSON *object);

#endif
