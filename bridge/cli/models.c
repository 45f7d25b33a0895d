/* `models`: what each model can do, for a terminal or as the reference page. */
#include "arguments.h"

#include <stdlib.h>

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

static void print_values(const struct sicp_property *property)
{
    struct text values = {0};
    sicp_value_describe(&values, property, NULL);
    printf("%s%s%s", values.data, property->unit ? " " : "", or_empty(property->unit));
    free(values.data);
}

static void print_list(const struct sicp_library *library)
{
    for (size_t i = 0; i < library->count; i++) {
        const struct sicp_model *model = library->models[i];
        printf("%-10s %-12s %s\n", model->name, or_empty(model->maker),
               or_empty(model->description));
    }
}

static void print_model(const struct sicp_model *model)
{
    printf("%s: %s\n\n%-29s %-8s %s\n", model->name, or_empty(model->description), "PROPERTY",
           "ACCESS", "VALUES");
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        printf("%-29s %-3s %-4s ", property->name, property->read ? "get" : "",
               property->write ? "set" : "");
        print_values(property);
        putchar('\n');
    }
}

static void print_overview_row(const struct sicp_library *library, size_t first, const char *name)
{
    for (size_t i = 0; i < first; i++) {
        if (sicp_model_find(library->models[i], name, NULL)) {
            return; /* that model has had its row printed */
        }
    }
    printf("| `%s` |", name);
    for (size_t i = 0; i < library->count; i++) {
        const struct sicp_property *property = sicp_model_find(library->models[i], name, NULL);
        printf("%s%s |", property && property->read ? " get" : "",
               property && property->write ? " set" : "");
    }
    putchar('\n');
}

static void print_overview(const struct sicp_library *library)
{
    fputs("| property |", stdout);
    for (size_t i = 0; i < library->count; i++) {
        printf(" [%s](#%s) |", library->models[i]->name, library->models[i]->name);
    }
    fputs("\n|---|", stdout);
    for (size_t i = 0; i < library->count; i++) {
        fputs("---|", stdout);
    }
    putchar('\n');
    for (size_t i = 0; i < library->count; i++) {
        for (size_t j = 0; j < library->models[i]->property_count; j++) {
            print_overview_row(library, i, library->models[i]->properties[j].name);
        }
    }
}

static void print_section(const struct sicp_model *model)
{
    printf("\n## %s\n\n%s: %s.\n\n| property | values | write | read | polled |\n"
           "|---|---|---|---|---|\n",
           model->name, or_empty(model->maker), or_empty(model->description));
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        const char *pace = sicp_poll_class_names[sicp_model_poll_class(model, property)];
        printf("| `%s` | ", property->name);
        print_values(property);
        printf(" | %s | %s | %s |\n", or_empty(property->write), or_empty(property->read),
               property->read ? pace : "");
    }
}

static void print_reference(const struct sicp_library *library)
{
    puts("# Models and properties\n\n"
         "Generated from `config/models/` by `sicp2mqtt models --markdown > docs/models.md`.\n\n"
         "A property that can be set but not read shows the last value that the display "
         "acknowledged.\nThe tables follow the manuals, and have been tested against simulated "
         "displays, not hardware.\n");
    print_overview(library);
    for (size_t i = 0; i < library->count; i++) {
        print_section(library->models[i]);
    }
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    struct config *config = arguments_load_config(arguments, CONFIG_MODELS, error);
    const struct sicp_model *model = NULL;
    if (config && arguments->operand_count) {
        model = sicp_library_find(&config->library, arguments->operands[0], error);
    }
    bool ok = config && (model || !arguments->operand_count);
    bool markdown = argument(arguments, "markdown");
    if (model && markdown) {
        print_section(model);
    } else if (model) {
        print_model(model);
    } else if (ok && markdown) {
        print_reference(&config->library);
    } else if (ok) {
        print_list(&config->library);
    }
    config_free(config);
    return ok ? STATUS_DONE : STATUS_BAD_INPUT;
}

const struct subcommand models_command = {
    .name = "models",
    .synopsis = "[MODEL]",
    .summary = "List the models, or one model's properties and values",
    .example = "dk-ts",
    .flags = (const struct flag[]){{"config", "FILE", "include this configuration's own models"},
                                   {"markdown", NULL, "print reference tables"},
                                   {0}},
    .max_operands = 1,
    .run = run,
};
