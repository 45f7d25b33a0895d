/*
 * Whether a serial server has really let us in. Most accept every connection, and only then hang up
 * on those that they cannot serve. So a new connection is on trial before the port counts as open:
 * for a moment as a rule, and for longer once the server has shown that it hangs up. No I/O.
 */
#ifndef SICP2MQTT_PORT_TCP_PROBATION_H
#define SICP2MQTT_PORT_TCP_PROBATION_H

#include "sicp/frame.h"

enum admission_standing {
    ADMISSION_TRUSTED,
    ADMISSION_TURNED_AWAY, /* the last connection was brief and unanswered; a reply ends a trial */
    ADMISSION_OUSTED,      /* several were brief despite replies; only time ends a trial */
};

/* Starts zeroed. */
struct admission {
    enum admission_standing standing;
    int brief_in_a_row;
    struct admission_connection {
        usec_t since;
        bool answered;
        struct sicp_reader reader;
        uint8_t greeting[256]; /* all that came, unless a reply did */
        size_t greeting_length;
    } connection; /* the present one, or the last */
};

/* Returns when the trial is over, if the connection lasts. */
usec_t admission_connected(struct admission *admission, usec_t now);

/* Takes all that arrives. Returns whether a display's reply was in it: an echo or text is none. */
bool admission_hear(struct admission *admission, const uint8_t *bytes, size_t count);

/* Whether the trial can end before its time. */
bool admission_is_proven(const struct admission *admission);

/* The connection broke. This settles the standing. */
void admission_ended(struct admission *admission, usec_t now);

/* The server's own words on the last connection, as one line of plain ASCII. May be empty. */
struct admission_words {
    char text[100];
};
struct admission_words admission_words(const struct admission *admission);

#endif
