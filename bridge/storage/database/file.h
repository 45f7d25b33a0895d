/*
 * Opens and closes the database's file, and says what is wrong with it. All of database/ waits for
 * the disk, and so is for the worker's thread alone.
 */
#ifndef SICP2MQTT_STORAGE_DATABASE_FILE_H
#define SICP2MQTT_STORAGE_DATABASE_FILE_H

#include "sql.h"
#include "util/error.h"

/* Starts zeroed but for `path`. */
struct database {
    const char *path;
    struct sql sql;
    int descriptor;  /* while `sql` has a handle; holds the locks of locks.h */
    int log_pages;   /* in the write-ahead log */
    char *set_aside; /* the new name of a ruined file, or NULL; the owner frees it */
};

enum database_opening {
    DATABASE_OPENED,
    DATABASE_CANNOT_BE_MADE, /* there is no file, and this user may not make one there */
    DATABASE_FAILED,
};

/* Makes the file if there is none. A ruined file is set aside, and a new one is made. */
enum database_opening database_open(struct database *database, struct error *fault);

/* Does nothing if the file is closed. */
void database_close(struct database *database);

/* Closes the file if somebody has deleted or replaced it. Returns whether it is still open. */
bool database_is_in_place(struct database *database);

/*
 * Call this after each run of statements. If one has failed, it undoes their transaction and
 * returns false, with the cause and the cure. The file may then be closed, or set aside.
 */
bool database_conclude(struct database *database, struct error *fault);

/* Returns false, with a sentence, as long as a file that was set aside is still there. */
bool database_has_no_ruin(struct database *database, struct error *fault);

#endif
