#include "tty_settings.h"

#include <string.h>

static const struct {
    int baud;
    speed_t speed;
} speeds[] = {{1200, B1200},   {2400, B2400},   {4800, B4800},   {9600, B9600},
              {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}};

/* The flags that break frames, by the names under which a person knows them. */
static const struct {
    const char *name;
    struct termios flags;
} named_flags[] = {
    {"data bits", {.c_cflag = CSIZE, .c_iflag = ISTRIP}},
    {"parity", {.c_cflag = PARENB}},
    {"stop bits", {.c_cflag = CSTOPB}},
    {"hardware flow control", {.c_cflag = CRTSCTS}},
    {"software flow control", {.c_iflag = IXON | IXOFF}},
    {"modem control", {.c_cflag = CLOCAL | CREAD}},
    {"echo", {.c_lflag = ECHO}},
    {"canonical mode", {.c_lflag = ICANON}},
    {"control characters", {.c_lflag = ISIG | IEXTEN}},
    {"line endings", {.c_iflag = ICRNL | INLCR | IGNCR, .c_oflag = OPOST}},
};

speed_t tty_settings_speed(int baud)
{
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].baud == baud) {
            return speeds[i].speed;
        }
    }
    return B9600;
}

static void list_speed(struct text *list, speed_t speed)
{
    char item[32] = "baud rate";
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].speed == speed) {
            text_format(item, sizeof item, "%d baud", speeds[i].baud);
        }
    }
    text_append_item(list, item);
}

static bool differ_in(const struct termios *a, const struct termios *b, const struct termios *flags)
{
    return ((a->c_iflag ^ b->c_iflag) & flags->c_iflag) ||
           ((a->c_oflag ^ b->c_oflag) & flags->c_oflag) ||
           ((a->c_cflag ^ b->c_cflag) & flags->c_cflag) ||
           ((a->c_lflag ^ b->c_lflag) & flags->c_lflag);
}

void tty_settings_list_changes(struct text *list, const struct termios *wanted,
                               const struct termios *found)
{
    static const struct termios all = {
        .c_iflag = ~0U, .c_oflag = ~0U, .c_cflag = ~0U, .c_lflag = ~0U};
    size_t length = list->length;
    if (cfgetospeed(found) != cfgetospeed(wanted)) {
        list_speed(list, cfgetospeed(found));
    }
    for (size_t i = 0; i < COUNT_OF(named_flags); i++) {
        if (differ_in(wanted, found, &named_flags[i].flags)) {
            text_append_item(list, named_flags[i].name);
        }
    }
    if (list->length == length &&
        (differ_in(wanted, found, &all) || memcmp(wanted->c_cc, found->c_cc, NCCS) != 0)) {
        text_append_item(list, "terminal options");
    }
}
