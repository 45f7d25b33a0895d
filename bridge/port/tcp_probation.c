#include "tcp_probation.h"

#include <ctype.h>

#define MOMENT MILLISECONDS(100) /* in which a server on the local network hangs up */
#define BRIEF SECONDS(3)         /* longer than another client waits before it dials again */
#define OUSTINGS_BY_CHANCE 2

usec_t admission_connected(struct admission *admission, usec_t now)
{
    admission->connection = (struct admission_connection){.since = now};
    return now + (admission->standing == ADMISSION_TRUSTED ? MOMENT : BRIEF);
}

bool admission_hear(struct admission *admission, const uint8_t *bytes, size_t count)
{
    struct admission_connection *connection = &admission->connection;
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

bool admission_is_proven(const struct admission *admission)
{
    return admission->standing == ADMISSION_TURNED_AWAY && admission->connection.answered;
}

void admission_ended(struct admission *admission, usec_t now)
{
    bool brief = now - admission->connection.since < BRIEF;
    if (brief && !admission->connection.answered) {
        admission->standing = ADMISSION_TURNED_AWAY;
        return;
    }
    admission->brief_in_a_row =
        brief ? admission->brief_in_a_row + (admission->standing != ADMISSION_OUSTED) : 0;
    admission->standing =
        admission->brief_in_a_row > OUSTINGS_BY_CHANCE ? ADMISSION_OUSTED : ADMISSION_TRUSTED;
}

struct admission_words admission_words(const struct admission *admission)
{
    const struct admission_connection *connection = &admission->connection;
    struct admission_words words = {{0}};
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
