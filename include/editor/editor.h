/*
 * Reading and changing the configuration file for somebody who is not at this machine.
 *
 * Such a user never sees a secret, and cannot make the bridge read a file of their choice, open
 * anything but a serial device or server as a port, or send a stored password to another broker.
 * What the file already has may stay. No error quotes a secret.
 *
 * `running` is the configuration in use. It gives the flags, and stands in for a file that no
 * longer loads. Nothing is kept between calls, and nothing here applies a file: reload after
 * saving.
 */
#ifndef SICP2MQTT_EDITOR_EDITOR_H
#define SICP2MQTT_EDITOR_EDITOR_H

#include "config/config.h"

#define EDITOR_MAX_TEXT ((size_t)1024 * 1024) /* bytes in a file */
#define EDITOR_MAX_EDITS 256                  /* in one save */

/* Changes whenever the file is written, and tells nothing of its secrets. Hexadecimal digits. */
struct editor_version {
    char text[17];
};

/*
 * The file as UTF-8, with CONFIG_MASK for each secret; empty if it does not exist yet. Release it
 * with free(). NULL if it cannot be read.
 */
char *editor_read(const struct config *running, struct editor_version *version,
                  struct error *error);

/*
 * What a page must know before it offers a change. The caller deletes it.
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
 * Either whole text, in which a mask keeps its secret, or single edits, which leave every other
 * byte as it was. `edits` is one of these, or a list of them that is saved whole or not at all:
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
    const char *version; /* that the user saw; NULL to change whatever is there */
    const char *text;    /* NULL with `edits` */
    size_t length;
    const cJSON *edits;
    bool check_only; /* do all but the writing */
};

enum editor_outcome {
    EDITOR_DONE,
    EDITOR_INVALID,   /* bad text or a bad edit; config_locate() finds the error's line */
    EDITOR_FORBIDDEN, /* not from afar, or locked by a flag or a variable; may have a line too */
    EDITOR_UNSAFE,    /* this edit cannot be made safely in this file; whole text can */
    EDITOR_STALE,     /* the file has changed since `version` */
    EDITOR_READ_ONLY, /* the error says what to mount or permit */
    EDITOR_FAILED,    /* a full disk, say */
};

/* What editor_submit() reports beside its outcome. */
struct editor_result {
    struct editor_version version; /* of the file after the call, if the file could be read */

    /* The remaining fields are set unless the outcome is EDITOR_DONE. */
    struct error error;
    int edit; /* which edit of a list failed, from 1; otherwise 0 */
    char reason[sizeof(struct error){0}.text]; /* the error without "edit 2: " or "file:7:3: " */
};

/*
 * Checks the change with the real parser, under the flags and variables, and saves it. Unless the
 * outcome is EDITOR_DONE, the file is unchanged. The call blocks until the disk has the data.
 */
enum editor_outcome editor_submit(const struct config *running, const struct editor_change *change,
                                  struct editor_result *result);

/* The same as editor_submit(), for a caller that needs only the version and the error. */
enum editor_outcome editor_save(const struct config *running, const struct editor_change *change,
                                struct editor_version *version, struct error *error);

/* Whether a remote user may have `port` opened: for a scan before it is in the file, too. */
bool editor_allows_port(const char *port, struct error *error);

#endif
