/* Warns of variables that look like ours, but that nothing reads. */
#include "sections.h"

#include "util/did_you_mean.h"

#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#define PREFIX "SICP2MQTT_"

/* The variables that are no section's key. Both tables leave the prefix out. */
static const char *const other_names[] = {"CONFIG", "PORT", "MODEL", "IDS", "SUPERVISOR"};

/* What other programs call the same settings. Spelling alone would not lead to our names. */
static const struct {
    const char *pattern;
    const char *name;
} synonyms[] = {
    {"*SERVER", "MQTT_URL"},    {"*BROKER", "MQTT_URL"},    {"MQTT_HOST*", "MQTT_URL"},
    {"MQTT_PORT", "MQTT_URL"},  {"WEB_PORT", "WEB_LISTEN"}, {"HTTP_PORT", "HTTP_LISTEN"},
    {"*DEVICE", "PORT"},        {"SERIAL*", "PORT"},        {"CONFIG*", "CONFIG"},
    {"*USER", "MQTT_USERNAME"},
};

static bool matches(const char *pattern, const char *text)
{
    return fnmatch(pattern, text, FNM_CASEFOLD) == 0;
}

/* Beside NAME_PORT, a link or a Service always sets the likes of NAME_PORT_8099_TCP. */
static bool has_numbered_port(const char *entry)
{
    size_t length = strcspn(entry, "=");
    for (char **other = environ; *other; other++) {
        if (strncmp(*other, entry, length) == 0 && matches("_[0-9]*_*=*", *other + length)) {
            return true;
        }
    }
    return false;
}

/*
 * Kubernetes sets variables for each Service, and Docker for each link. Theirs have our prefix if
 * that is called sicp2mqtt, or sicp2mqtt-web, say. `entry` is NAME=VALUE.
 */
static bool is_meant_for_others(const char *entry, const char *name)
{
    static const char *const patterns[] = {"*_SERVICE_HOST", "*_SERVICE_PORT*", "*_PORT_[0-9]*_*",
                                           "*_ENV_*", "SICP2MQTT_SOAK" /* of the unit tests */};
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (matches(patterns[i], name)) {
            return true;
        }
    }
    return (matches("*_NAME", name) && matches("*=/*/*", entry)) ||
           (matches("*_PORT", name) && has_numbered_port(entry));
}

static void offer_known_names(struct did_you_mean *nearest, struct arena *arena)
{
    for (size_t i = 0; i < COUNT_OF(other_names); i++) {
        did_you_mean_offer(nearest, other_names[i]);
    }
    for (const struct field *section = root_fields; section->key; section++) {
        for (const struct field *field = section->fields; section->type == FIELD_MAP && field->key;
             field++) {
            const char *name = overrides_variable_name(arena, section->key, field->key);
            did_you_mean_offer(nearest, name + strlen(PREFIX));
        }
    }
}

/* Returns the known name that `name` is, or else the one that it most likely means. */
static const char *nearest_name(struct arena *arena, const char *name)
{
    const char *rest = name + strlen("SICP2MQTT");
    struct did_you_mean nearest = {.word = rest + strspn(rest, "_-")};
    offer_known_names(&nearest, arena);
    for (size_t i = 0; nearest.distance > 0 && i < COUNT_OF(synonyms); i++) {
        if (matches(synonyms[i].pattern, nearest.word)) {
            return arena_format(arena, PREFIX "%s", synonyms[i].name);
        }
    }
    return arena_format(arena, PREFIX "%s", nearest.best);
}

static void warn_if_unknown(struct arena *arena, const char *entry)
{
    /* A line such as "NAME: secret==" in an env file makes the secret a part of the name. */
    const char *name = arena_copy_bytes(arena, entry, text_word_length(entry));
    const char *value = strchr(entry, '=');
    bool is_whole = value == entry + strlen(name);
    if (is_whole && (!value[1] || is_meant_for_others(entry, name))) {
        return;
    }
    const char *nearest = nearest_name(arena, name);
    if (!is_whole) {
        log_write(LOG_WARNING,
                  "ignoring a variable whose name goes on after %s; write %s=VALUE, with nothing "
                  "before the =",
                  text_excerpt(name).text, nearest);
    } else if (strcmp(name, nearest) != 0) {
        log_write(LOG_WARNING, "ignoring the unknown variable %s; did you mean %s?",
                  text_excerpt(name).text, nearest);
    }
}

void config_warn_of_unknown_variables(void)
{
    struct arena arena = {0};
    for (char **entry = environ; *entry; entry++) {
        if (matches("SICP2MQTT*", *entry)) {
            warn_if_unknown(&arena, *entry);
        }
    }
    arena_free(&arena);
}
