#include "arguments.h"

#include "util/did_you_mean.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static void list_flags(struct arguments *arguments, const struct subcommand *subcommand)
{
    *arguments = (struct arguments){0};
    for (const struct flag *flag = subcommand->flags; flag && flag->name; flag++) {
        arguments->flags[arguments->flag_count++] = *flag;
    }
    for (size_t i = 0; subcommand->shared_flag && subcommand->shared_flag(i).name; i++) {
        arguments->flags[arguments->flag_count++] = subcommand->shared_flag(i);
    }
    arguments->flags[arguments->flag_count++] =
        (struct flag){"trace", NULL, "log each frame with its meaning"};
    arguments->flags[arguments->flag_count++] = (struct flag){"help", NULL, "show this"};
}

static size_t find_flag(const struct arguments *arguments, const char *name)
{
    size_t position = 0;
    while (position < arguments->flag_count && strcmp(arguments->flags[position].name, name) != 0) {
        position++;
    }
    return position;
}

static bool refuse_flag(const struct arguments *arguments, const char *name, struct error *error)
{
    struct did_you_mean nearest = {.word = name};
    for (size_t i = 0; i < arguments->flag_count; i++) {
        did_you_mean_offer(&nearest, arguments->flags[i].name);
    }
    return error_set(error, "unknown option \"%s\"; did you mean --%s?", text_excerpt(name).text,
                     nearest.best);
}

/* Parses the flag at `words[*at]`, and moves on to its value if that is a word of its own. */
static bool parse_flag(struct arguments *arguments, char **words, size_t *at, struct error *error)
{
    const char *given = words[*at];
    const char *word = strcmp(given, "-h") == 0 ? "help" : given + strspn(given, "-");
    const char *attached = strchr(word, '=');
    char name[64];
    text_format(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    size_t position = find_flag(arguments, name);
    if (position == arguments->flag_count) {
        return refuse_flag(arguments, name, error);
    }
    const char *placeholder = arguments->flags[position].value;
    const char *next = words[*at + 1];
    if (!placeholder) {
        arguments->values[position] = "on";
        return !attached || error_set(error, "--%s takes no value", name);
    }
    if (!attached && (!next || strncmp(next, "--", 2) == 0)) {
        return error_set(error, "--%s needs a value: --%s %s", name, name, placeholder);
    }
    arguments->values[position] = attached ? attached + 1 : words[++*at];
    return true;
}

bool arguments_parse(struct arguments *arguments, const struct subcommand *subcommand, char **words,
                     struct error *error)
{
    bool flags_ended = false;
    list_flags(arguments, subcommand);
    for (size_t at = 0; words[at]; at++) {
        const char *word = words[at];
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && word[0] == '-' && !isdigit((unsigned char)word[1])) {
            if (!parse_flag(arguments, words, &at, error)) {
                return false;
            }
        } else if (arguments->operand_count < subcommand->max_operands) {
            arguments->operands[arguments->operand_count++] = word;
        } else {
            return error_set(error, "too many arguments; the form is: sicp2mqtt %s %s",
                             subcommand->name, subcommand->synopsis);
        }
    }
    return arguments->operand_count >= subcommand->min_operands || argument(arguments, "help") ||
           error_set(error, "an argument is missing; the form is: sicp2mqtt %s %s",
                     subcommand->name, subcommand->synopsis);
}

const char *argument(const struct arguments *arguments, const char *name)
{
    size_t position = find_flag(arguments, name);
    return position < arguments->flag_count ? arguments->values[position] : NULL;
}

const char *argument_or_variable(const struct arguments *arguments, const char *name,
                                 const char *variable)
{
    const char *value = argument(arguments, name);
    return value ? value : config_variable(variable);
}

struct config_flags arguments_config_flags(const struct arguments *arguments)
{
    return (struct config_flags){.config = argument(arguments, "config"),
                                 .port = argument(arguments, "port"),
                                 .broker = argument(arguments, "broker"),
                                 .model = argument(arguments, "model"),
                                 .ids = argument(arguments, "ids"),
                                 .web = argument(arguments, "web")};
}

struct config *arguments_load_config(const struct arguments *arguments, enum config_scope scope,
                                     struct error *error)
{
    struct config_flags flags = arguments_config_flags(arguments);
    return config_load(&flags, scope, error);
}

void subcommand_print_help(const struct subcommand *subcommand)
{
    struct arguments arguments;
    list_flags(&arguments, subcommand);
    printf("Usage: sicp2mqtt %s %s\n\n%s.\n\nOptions:\n", subcommand->name, subcommand->synopsis,
           subcommand->summary);
    for (size_t i = 0; i < arguments.flag_count; i++) {
        const struct flag *flag = &arguments.flags[i];
        char form[64];
        text_format(form, sizeof form, "--%s %s", flag->name, flag->value ? flag->value : "");
        printf("  %-24s %s\n", form, flag->help);
    }
    if (subcommand->details) {
        printf("\n%s", subcommand->details);
    }
    printf("\nExample:\n  sicp2mqtt %s %s\n", subcommand->name, subcommand->example);
}

void subcommand_print_json(cJSON *document)
{
    char *text = json_finish(document);
    puts(text);
    free(text);
}
