/* The sentences about a database that does not work. Each gives the cause and the cure. */
#ifndef SICP2MQTT_STORAGE_DATABASE_FAULTS_H
#define SICP2MQTT_STORAGE_DATABASE_FAULTS_H

#include "schema.h"
#include "util/error.h"

/* These return false, as error_set() does. `number` is an errno. */
bool fault_of_system(struct error *fault, const char *path, int number);
bool fault_of_sql(struct error *fault, const char *path, const struct sql *sql);
bool fault_of_schema(struct error *fault, const char *path, enum schema_state state);

#endif
