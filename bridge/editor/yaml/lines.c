#include "lines.h"

#include <string.h>

size_t lines_start_of(const char *text, size_t at)
{
    while (at && !strchr("\r\n", text[at - 1])) {
        at--;
    }
    return at;
}

size_t lines_end_of(const char *text, size_t at)
{
    return at + strcspn(text + at, "\r\n");
}

size_t lines_next(const char *text, size_t at)
{
    at = lines_end_of(text, at);
    at += text[at] == '\r';
    return at + (text[at] == '\n');
}

const char *lines_break_of(const char *text, size_t at)
{
    const char *end = text + lines_end_of(text, at);
    if (*end == '\r') {
        return end[1] == '\n' ? "\r\n" : "\r";
    }
    return *end ? "\n" : NULL;
}

size_t lines_skip_spaces(const char *text, size_t at)
{
    return at + strspn(text + at, " \t");
}

size_t lines_skip_blanks(const char *text, size_t at)
{
    at += strspn(text + at, " \t\r\n");
    while (text[at] == '#') {
        at = lines_end_of(text, at);
        at += strspn(text + at, " \t\r\n");
    }
    return at;
}
