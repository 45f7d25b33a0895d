#include "naming.h"

#include "config/slug.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct identifier naming_join(const char *first, const char *second)
{
    struct text raw = {0};
    struct text safe = {0};
    text_append(&raw, "%s_%s", first, second);
    for (const unsigned char *at = (unsigned char *)raw.data; *at; at++) {
        if (isalnum(*at) || strchr("-_/. ", *at)) {
            text_append(&safe, "%c", strchr("/. ", *at) ? '_' : *at);
        } else {
            text_append(&safe, "%02x", *at);
        }
    }
    struct identifier id;
    text_format(id.text, sizeof id.text, "%s", safe.data);
    free(raw.data);
    free(safe.data);
    return id;
}

struct identifier naming_device_id(const struct device *device)
{
    return naming_join(device->site->config->mqtt.base_topic, device->path);
}

static bool is_named_after_chain(const struct device *device)
{
    return device->kind == DEVICE_DISPLAY && !(device->configured && device->configured->name);
}

/* Every bridge calls the chains that nobody named main, chain2 and so on. */
static bool has_default_name(const struct config_chain *chain)
{
    const char *number = chain->name + strcspn(chain->name, "0123456789");
    return !chain->title &&
           (strcmp(chain->name, "main") == 0 ||
            (*number && text_equals_bytes("chain", chain->name, (size_t)(number - chain->name))));
}

struct device_name naming_device(const struct device *device)
{
    const char *base = device->site->config->mqtt.base_topic;
    struct device_name name = device_name(device);
    bool of_chain = device->kind == DEVICE_CHAIN || is_named_after_chain(device);
    if (of_chain && has_default_name(device->chain->config) && strcmp(base, "sicp2mqtt") != 0) {
        text_format(name.text, sizeof name.text, "%s (%s)", device_name(device).text, base);
    }
    return name;
}

static void replace(char *text, char from, char to)
{
    for (char *at = strchr(text, from); at; at = strchr(at + 1, from)) {
        *at = to;
    }
}

static void append_words(struct identifier *id, const char *separator, const char *words)
{
    struct device_name spaced;
    text_format(spaced.text, sizeof spaced.text, "%s", words);
    replace(spaced.text, '\'', ' '); /* Home Assistant parts words there, and topics do not */
    struct slug slug = slug_of(spaced.text);
    replace(slug.text, '-', '_');
    size_t length = strlen(id->text);
    text_format(id->text + length, sizeof id->text - length, "%s%s", separator, slug.text);
}

static bool have_same_digits(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    for (a = strpbrk(a, digits), b = strpbrk(b, digits); a && b && *a == *b;) {
        a = strpbrk(a + 1, digits);
        b = strpbrk(b + 1, digits);
    }
    return !a && !b;
}

/* Making slugs is slow, so digits are compared first: most names in a large site differ by them. */
static bool are_spelt_alike(const char *a, const char *b)
{
    if (!have_same_digits(a, b)) {
        return false;
    }
    struct identifier first = {""};
    struct identifier second = {""};
    append_words(&first, "", a);
    append_words(&second, "", b);
    return strcmp(first.text, second.text) == 0;
}

/* Displays that are named after their chain may be thousands, so their chains are compared. */
static bool has_name_collision(const struct device *device)
{
    const struct device *named = is_named_after_chain(device) ? device->chain->device : device;
    struct device_name name = device_name(named);
    FOR_EACH_DEVICE (other, device->site) {
        bool can_clash = named->kind != DEVICE_CHAIN || !is_named_after_chain(other);
        if (other != named && can_clash && !device_is_gone(other) &&
            are_spelt_alike(device_name(other).text, name.text)) {
            return true;
        }
    }
    return false;
}

struct identifier naming_stem(const struct device *device)
{
    struct identifier stem = {""};
    append_words(&stem, "", naming_device(device).text);
    if (has_name_collision(device)) {
        append_words(&stem, "_", device->path);
    }
    return stem;
}

struct identifier naming_entity_id(const char *platform, const char *stem, const char *name)
{
    struct identifier id;
    text_format(id.text, sizeof id.text, "%s.%s", platform, stem);
    if (name) {
        append_words(&id, "_", name);
    }
    return id;
}

struct device_name naming_in_words(const char *key)
{
    static const char *const acronyms[] = {"hdmi", "pc", "av"};
    struct device_name name;
    text_format(name.text, sizeof name.text, "%s", key);
    for (char *word = name.text; *word;) {
        size_t length = strcspn(word, "_");
        size_t capitals = word == name.text ? 1 : 0;
        for (size_t i = 0; i < COUNT_OF(acronyms); i++) {
            if (text_equals_bytes(acronyms[i], word, length)) {
                capitals = length;
            }
        }
        for (size_t i = 0; i < capitals; i++) {
            word[i] = (char)toupper((unsigned char)word[i]);
        }
        word += length;
        if (*word) {
            *word++ = ' ';
        }
    }
    return name;
}
