/* Reads and writes the rows of rows.h. Call database_conclude() afterwards. */
#ifndef SICP2MQTT_STORAGE_DATABASE_TABLES_H
#define SICP2MQTT_STORAGE_DATABASE_TABLES_H

#include "rows.h"
#include "sql.h"

/* Gives `rows` the devices, in the order that site/snapshot.h asks for. */
void tables_load(struct sql *sql, struct rows *rows);

/* Stores all of `rows` in one transaction. */
void tables_save(struct sql *sql, const struct rows *rows);

#endif
