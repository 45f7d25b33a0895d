/* Copies the write-ahead log into the database's own file, except while that is being backed up. */
#ifndef SICP2MQTT_STORAGE_DATABASE_CHECKPOINT_H
#define SICP2MQTT_STORAGE_DATABASE_CHECKPOINT_H

#include "sql.h"

/* Returns false if a backup is running. A failure is ignored: the log keeps all that it held. */
bool checkpoint_unless_backup(const struct sql *sql, int descriptor);

#endif
