#include "config/passwords.h"

#include "sections.h"

#include <string.h>

bool passwords_is_key(const char *key, size_t length)
{
    static const char *const words[] = {"password", "pasword", "passwort", "passwrd",
                                        "passowrd", "passwd",  "pass",     "pwd",
                                        "pw",       "secret",  "token"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_ends_with_word(key, length, words[i])) {
            return true;
        }
    }
    return false;
}

bool passwords_is_url_key(const char *key)
{
    return strcmp(key, "url") == 0 || strcmp(key, "mqtt") == 0;
}

bool passwords_is_broker_secret(const struct node *mqtt, const struct node *value)
{
    for (const struct field *field = mqtt_fields; field->key; field++) {
        if (field->secrecy != FIELD_PUBLIC && value == node_get(mqtt, field->key)) {
            return true;
        }
    }
    return false;
}

struct span passwords_find_run_on(const char *value)
{
    for (size_t at = 0; value[at];) {
        size_t length = text_word_length(value + at);
        size_t sign = at + length + strspn(value + at + length, " ");
        if (value[sign] && strchr(":=", value[sign]) && passwords_is_key(value + at, length)) {
            return (struct span){sign + 1, strlen(value)};
        }
        at = sign > at ? sign : at + 1;
    }
    return (struct span){0};
}

struct span passwords_find_in_url(const char *url, size_t length)
{
    const char *scheme_end = memmem(url, length, "://", strlen("://"));
    const char *user = scheme_end ? scheme_end + strlen("://") : url;
    const char *host = memrchr(user, '@', length - (size_t)(user - url));
    const char *colon = host ? memchr(user, ':', (size_t)(host - user)) : NULL;
    return colon ? (struct span){(size_t)(colon + 1 - url), (size_t)(host - url)}
                 : (struct span){0};
}

bool passwords_may_be_in(const char *value)
{
    const char *url = strstr(value, "://");
    return passwords_find_run_on(value).end || strcasestr(value, "password") ||
           (url && strchr(url, '@'));
}
