/* `scan`: finds the displays on a port, and prints a configuration for them. */
#include "chain_runner.h"

#include <stdlib.h>

static const char *model_name(const struct chain_runner *runner, int id)
{
    struct chain_view view = chain_view(runner->chain, id);
    return view.identified ? view.model->name : NULL;
}

static void print_json(const struct chain_runner *runner, const struct sicp_ids *found)
{
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < found->count; i++) {
        cJSON *item = json_append_object(list);
        cJSON_AddNumberToObject(item, "id", found->items[i]);
        json_add_nullable(item, "model", model_name(runner, found->items[i]));
    }
    subcommand_print_json(list);
}

/* All of the output is valid YAML, so it can be redirected into a file. */
static void print_configuration(const struct chain_runner *runner, const struct sicp_ids *found)
{
    char *port = json_finish(cJSON_CreateString(runner->port));
    printf("# Found %zu display%s. A configuration to paste:\n"
           "mqtt:\n  url: mqtt://localhost:1883\nchains:\n  - name: main\n    port: %s\n",
           found->count, found->count == 1 ? "" : "s", port);
    free(port);
    if (runner->settings.baud != chain_default_settings(NULL).baud) {
        printf("    baud: %d\n", runner->settings.baud);
    }
    puts("    displays:");
    for (size_t i = 0; i < found->count; i++) {
        int id = found->items[i];
        const struct sicp_model *model = chain_view(runner->chain, id).model;
        if (model_name(runner, id)) {
            printf("      - {id: %d, model: %s}  # %s\n", id, model->name,
                   model->description ? model->description : "");
        } else {
            printf("      - {id: %d}  # identified once it is on\n", id);
        }
    }
}

static enum status scan(struct chain_runner *runner, const struct arguments *arguments,
                        struct error *error)
{
    const char *range = argument(arguments, "ids");
    struct sicp_ids ids = sicp_ids_all();
    if (range && !sicp_ids_parse(range, &ids, error)) {
        return STATUS_BAD_INPUT;
    }
    if (!runner_scan(runner, &ids, error)) {
        return STATUS_FAILED;
    }
    struct sicp_ids found = {0};
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain_view(runner->chain, id).model) {
            found.items[found.count++] = id;
        }
    }
    if (argument(arguments, "json")) {
        print_json(runner, &found);
    } else if (found.count) {
        print_configuration(runner, &found);
    }
    return found.count ? STATUS_DONE : runner_explain_silence(runner, "no display answered", error);
}

const struct subcommand scan_command = {
    .name = "scan",
    .synopsis = "--port PORT [--ids 1-4,7] [--json]",
    .summary = "Find the displays on a port, and print a configuration for them",
    .example = "--port /dev/ttyUSB0 > sicp2mqtt.yaml",
    .flags = (const struct flag[]){{"ids", "1-4,7", "the Set IDs to try; all 100 unless given"},
                                   {"json", NULL, "print a JSON list instead"},
                                   {0}},
    .shared_flag = runner_flag,
    .run_on_chain = scan,
};
