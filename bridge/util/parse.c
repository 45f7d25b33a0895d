#include "util/parse.h"

#include "util/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";

bool parse_integer(const char *string, int min, int max, int *number)
{
    const char *end = string + (*string == '-' || *string == '+');
    size_t digit_count = strspn(end, digits);
    end += digit_count;
    if (end[0] == '.' && end[1] == '0') {
        end += 1 + strspn(end + 1, "0");
    }
    long long value = strtoll(string, NULL, 10); /* saturates, so an overflow is out of range */
    if (!digit_count || *end || value < min || value > max) {
        return false;
    }
    *number = (int)value;
    return true;
}

bool parse_boolean(const char *string, bool *flag)
{
    static const char *const words[] = {"false", "true", "off", "on", "no", "yes"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(string, words[i]) == 0) {
            *flag = i % 2;
            return true;
        }
    }
    int number = 0;
    if (!parse_integer(string, 0, 1, &number)) {
        return false;
    }
    *flag = number;
    return true;
}

static bool parse_duration_up_to(const char *string, usec_t limit, usec_t *duration)
{
    static const struct {
        const char *name;
        double microseconds;
    } units[] = {{"ms", 1e3},   {"s", 1e6},     {"m", 60e6}, {"min", 60e6},
                 {"h", 3600e6}, {"d", 86400e6}, {"", 0}};

    char *end = NULL;
    double count = strtod(string, &end);
    if (end == string || end != string + strspn(string, "0123456789.")) {
        return false;
    }
    end += strspn(end, " ");
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        double microseconds = count * units[i].microseconds;
        bool meaningful = *units[i].name || count <= 0;
        if (strcasecmp(end, units[i].name) == 0 && meaningful && microseconds <= (double)limit) {
            *duration = (usec_t)(microseconds + 0.5);
            return true;
        }
    }
    return false;
}

bool parse_duration(const char *string, usec_t *duration)
{
    return parse_duration_up_to(string, DAYS(1), duration);
}

bool parse_long_duration(const char *string, usec_t *duration)
{
    return parse_duration_up_to(string, DAYS(36500), duration);
}

bool parse_hex_pair(const char *string, uint8_t *byte)
{
    if (!isxdigit((unsigned char)string[0]) || !isxdigit((unsigned char)string[1])) {
        return false;
    }
    *byte = (uint8_t)strtol((char[]){string[0], string[1], '\0'}, NULL, 16);
    return true;
}

bool parse_address(const char *string, int default_port, struct address *address)
{
    bool bracketed = *string == '[';
    const char *host = string + bracketed;
    size_t length = strcspn(host, bracketed ? "]" : ":");
    if (length >= sizeof address->host || (bracketed && !host[length])) {
        return false;
    }
    struct address parsed = {.port = default_port};
    memcpy(parsed.host, host, length);
    const char *rest = host + length + bracketed;
    if (*rest && (*rest != ':' || !parse_integer(rest + 1, 0, 65535, &parsed.port))) {
        return false;
    }
    if (parsed.port < 0 || !text_is_word(parsed.host, bracketed ? ":.%" : ".-_")) {
        return false;
    }
    *address = parsed;
    return true;
}

struct url address_to_url(const char *scheme, const struct address *address)
{
    struct url url;
    text_format(url.text, sizeof url.text,
                strchr(address->host, ':') ? "%s://[%s]:%d" : "%s://%s:%d", scheme, address->host,
                address->port);
    return url;
}

/* What follows a prefix for raw TCP, be it ours, pyserial's or socat's. NULL if there is none. */
static const char *after_tcp_scheme(const char *string)
{
    static const char *const schemes[] = {"tcp://", "socket://", "tcp:"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        if (strncasecmp(string, schemes[i], strlen(schemes[i])) == 0) {
            return string + strlen(schemes[i]);
        }
    }
    return NULL;
}

static bool parse_server(const char *string, struct address *address)
{
    char copy[sizeof(struct url)];
    size_t length = strcspn(string, "/");
    text_format(copy, sizeof copy, "%.*s", (int)length, string);
    return strlen(string + length) <= 1 && parse_address(copy, -1, address) && address->port;
}

bool parse_port(const char *string, struct port_name *port, struct error *error)
{
    const char *server = after_tcp_scheme(string);
    struct port_name parsed = {0};
    parsed.is_tcp = parse_server(server ? server : string, &parsed.address);
    if (!parsed.is_tcp && strstr(string, "://") && strchr(string, '@')) {
        /* Not quoted, since it may hold a password. */
        return error_set(error, "a serial server takes no login; give it as tcp://host:port");
    }
    if (!parsed.is_tcp && (server || !*string || strstr(string, "://"))) {
        bool telnet = strncasecmp(string, "rfc2217:", strlen("rfc2217:")) == 0 ||
                      strncasecmp(string, "telnet:", strlen("telnet:")) == 0;
        return error_set(error, "\"%s\" is no port; %s as tcp://host:port",
                         text_excerpt(string).text,
                         telnet ? "set the serial server to raw TCP, and give it"
                                : "give a device such as /dev/ttyUSB0, or a raw serial server");
    }
    *port = parsed;
    return true;
}

bool parse_baud(const char *string, int *baud, struct error *error)
{
    static const int rates[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        if (parse_integer(string, rates[i], rates[i], baud)) {
            return true;
        }
    }
    return error_set(error,
                     "baud takes 1200, 2400, 4800, 9600, 19200, 38400, 57600 or 115200, not \"%s\"",
                     text_excerpt(string).text);
}
