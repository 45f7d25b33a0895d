/* The tables, and their version. They are a stored format, which docs/storage.md describes. */
#ifndef SICP2MQTT_STORAGE_DATABASE_SCHEMA_H
#define SICP2MQTT_STORAGE_DATABASE_SCHEMA_H

#include "sql.h"

enum schema_state {
    SCHEMA_IS_USABLE, /* which includes a file without tables */
    SCHEMA_IS_NEWER,
    SCHEMA_IS_FOREIGN,
};

/* Only reads. */
enum schema_state schema_examine(struct sql *sql);

/* Brings a usable file up to the present version. */
void schema_migrate(struct sql *sql);

#endif
