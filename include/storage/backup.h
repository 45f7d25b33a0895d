/* Lets another program copy the database while the bridge runs. */
#ifndef SICP2MQTT_STORAGE_BACKUP_H
#define SICP2MQTT_STORAGE_BACKUP_H

#include "util/error.h"

/*
 * While a backup is marked, the file at `path` is whole by itself and does not change: the bridge
 * only appends to the write-ahead log beside it. A mark lapses after six hours. This is for a
 * process other than the bridge. It waits for the disk, and creates no database.
 */
bool storage_mark_backup(const char *path, bool is_running, struct error *error);

#endif
