#include "log_ring.h"

#include <string.h>

static char text[32768];
static size_t used;

void log_ring_add(const char *line, size_t length)
{
    if (length >= sizeof text) {
        return;
    }
    const char *kept = text;
    while (used - (size_t)(kept - text) + length >= sizeof text) {
        kept = strchr(kept, '\n') + 1;
    }
    used -= (size_t)(kept - text);
    memmove(text, kept, used);
    memcpy(text + used, line, length);
    used += length;
    text[used] = '\0';
}

const char *log_ring_text(void)
{
    return text;
}
