/*
 * Reads and changes the configuration file for a remote user, such as a user of the page.
 *
 * A remote user never sees a secret, and cannot make the bridge read a file of their choice, open
 * anything but a serial device or server as a port, or send a stored password to another broker.
 * Settings that the file already has may stay. No error quotes a secret.
 *
 * `running` is the configuration in use. It supplies the flags, and is the fallback for a file that
 * no longer loads. Nothing is kept between calls, and nothing here applies a file: reload after
 * saving.
 */
#ifndef SICP2MQTT_EDITOR_EDITOR_H
#define SICP2MQTT_EDITOR_EDITOR_H

#include "config/config.h"

#define EDITOR_MAX_TEXT ((size_t)1024 * 1024) /* bytes in a file */
#define EDITOR_MAX_EDITS 256                  /* in one save */

/* Hexadecimal digits that change whenever the file is written, and reveal none of its secrets. */
struct editor_version {
    char text[17];
};

/*
 * Returns the file as UTF-8, with CONFIG_MASK for each secret, or "" if the file does not exist
 * yet. The caller frees the text. Returns NULL if the file cannot be read.
 */
char *editor_read(const struct config *running, struct editor_version *version,
                  struct error *error);

/*
 * Returns what a page must know before it offers a change. The caller deletes the object.
 *
 *   {"path": "/etc/...", "exists": true, "version": "...",
 *    "writable": false, "advice": "why not, and what to mount",
 *    "fault": {"error": "why the file does not load", "line": 7, "column": 3},
 *    "locked": {"mqtt.url": "--broker", "chain.port": "SICP2MQTT_PORT"}}
 *
 * "path", "advice", "fault", "line" and "column" are left out where there is none.
 */
cJSON *editor_describe(const struct config *running);

/*
 * A change is either a whole text, in which each mask keeps its secret, or edits, which leave every
 * other byte as it was. `edits` is one of these, or a list that is saved whole or not at all:
 *
 *   {"op": "set", "key": "mqtt.url", "value": "mqtt://host"}
 *   {"op": "set", "chain": "lobby", "key": "poll.fast", "value": "1s"}
 *   {"op": "set", "chain": "lobby", "display": 3, "key": "name", "value": "Left"}
 *   {"op": "set", "group": "wall", "key": "wall", "value": {"columns": 2, "rows": 2}}
 *   {"op": "remove", ...}          with a key as for "set", or without one for the thing itself
 *   {"op": "add", "chain": "lobby", "value": {"port": "/dev/ttyUSB0"}}
 *   {"op": "add", "chain": "lobby", "display": "1-4", "value": {"area": "Hall"}}
 *   {"op": "add", "group": "wall", "value": {"displays": ["lobby/1-4"]}}
 */
struct editor_change {
    const char *version; /* the version that the user saw; NULL to accept any */
    const char *text;    /* NULL with `edits` */
    size_t length;
    const cJSON *edits;
    bool check_only; /* check the change, but do not write it */
};

enum editor_outcome {
    EDITOR_DONE,
    EDITOR_INVALID,   /* the text or an edit is wrong */
    EDITOR_FORBIDDEN, /* denied to remote users, or locked by a flag or a variable */
    EDITOR_UNSAFE,    /* the edit is not safe in this file; a whole text would be */
    EDITOR_STALE,     /* the file has changed since `version` */
    EDITOR_READ_ONLY, /* the error says what to mount or permit */
    EDITOR_FAILED,    /* a full disk, say */
};

struct editor_result {
    struct editor_version version; /* of the file after the call, if the file could be read */

    /* The remaining fields are set unless the outcome is EDITOR_DONE. */
    struct error error; /* has a line and a column if the error has a place in the text */
    int edit;           /* which edit of a list failed, from 1; otherwise 0 */
    char reason[sizeof(struct error){0}.text]; /* the error without "edit 2: " or "file:7:3: " */
};

/*
 * Checks the change with the real parser, under the flags and variables, and saves it. Unless the
 * outcome is EDITOR_DONE, the file is unchanged. The call blocks until the disk has the data.
 */
enum editor_outcome editor_save(const struct config *running, const struct editor_change *change,
                                struct editor_result *result);

/* Whether a remote user may have `port` opened, in the file or for a scan before it is there. */
bool editor_allows_port(const char *port, struct error *error);

#endif
