#include "tcp_probation.h"

#include <ctype.h>

#define SHORT_PROBATION MILLISECONDS(100) /* a server on the local network hangs up within this */
#define LONG_PROBATION SECONDS(3)         /* longer than another client waits to dial again */
#define DROPS_BY_CHANCE 2

usec_t tcp_probation_begin(struct tcp_probation *probation, usec_t now)
{
    probation->connection = (struct tcp_probation_connection){.since = now};
    return now + (probation->record == TCP_SERVER_TRUSTED ? SHORT_PROBATION : LONG_PROBATION);
}

bool tcp_probation_on_input(struct tcp_probation *probation, const uint8_t *bytes, size_t count)
{
    struct tcp_probation_connection *connection = &probation->connection;
    bool replied = false;
    for (size_t i = 0; i < count; i++) {
        struct sicp_frame frame;
        replied |= sicp_reader_push(&connection->reader, bytes[i], &frame) &&
                   !sicp_frame_is_request(&frame);
        connection->answered |= replied;
        if (connection->answered) {
            connection->greeting_length = 0;
        } else if (connection->greeting_length < sizeof connection->greeting) {
            connection->greeting[connection->greeting_length++] = bytes[i];
        }
    }
    return replied;
}

bool tcp_probation_is_passed(const struct tcp_probation *probation)
{
    return probation->record == TCP_SERVER_REJECTED_US && probation->connection.answered;
}

void tcp_probation_on_closed(struct tcp_probation *probation, usec_t now)
{
    /* A connection is brief if it would not have outlasted a long probation. */
    bool brief = now - probation->connection.since < LONG_PROBATION;
    if (brief && !probation->connection.answered) {
        probation->record = TCP_SERVER_REJECTED_US;
        return;
    }
    probation->brief_in_a_row =
        brief ? probation->brief_in_a_row + (probation->record != TCP_SERVER_DROPPED_US) : 0;
    probation->record =
        probation->brief_in_a_row > DROPS_BY_CHANCE ? TCP_SERVER_DROPPED_US : TCP_SERVER_TRUSTED;
}

struct tcp_greeting tcp_probation_greeting(const struct tcp_probation *probation)
{
    const struct tcp_probation_connection *connection = &probation->connection;
    struct tcp_greeting words = {{0}};
    size_t length = 0;
    bool gap = false;
    for (size_t i = 0; i < connection->greeting_length && length + 2 < sizeof words.text; i++) {
        uint8_t byte = connection->greeting[i];
        if (isgraph(byte) && gap && length) {
            words.text[length++] = ' ';
        }
        if (isgraph(byte)) {
            words.text[length++] = (char)byte;
        }
        gap = !isgraph(byte);
    }
    return words;
}
