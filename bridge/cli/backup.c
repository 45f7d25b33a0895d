/* `backup`: keeps the database still while another program copies it. */
#include "storage/backup.h"
#include "arguments.h"

#include <string.h>

static enum status mark(const struct config *config, bool begins, struct error *error)
{
    const char *file = config->storage.file;
    if (!file) {
        error_set(error, "storage is off, so there is no database to copy");
        return STATUS_FAILED;
    }
    if (!storage_mark_backup(file, begins, error)) {
        return STATUS_FAILED;
    }
    puts(file);
    return STATUS_DONE;
}

/* A bridge may be running although its file no longer loads. It then most likely has the default.
 */
static struct config *load_defaults(const struct arguments *arguments, struct error *error)
{
    log_write(LOG_WARNING, "going by the default database: %s", error->text);
    struct config_flags flags = arguments_config_flags(arguments);
    return config_parse(config_path(&flags), "", 0, CONFIG_STORAGE, error);
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    const char *word = arguments->operands[0];
    bool begins = strcmp(word, "begin") == 0;
    bool never_fails = argument(arguments, "never-fail");
    if (!begins && strcmp(word, "end") != 0) {
        error_set(error, "backup takes begin or end, not \"%s\"", text_excerpt(word).text);
        return STATUS_BAD_INPUT;
    }
    struct config *config = arguments_load_config(arguments, CONFIG_STORAGE, error);
    if (!config && never_fails) {
        config = load_defaults(arguments, error);
    }
    enum status status = config ? mark(config, begins, error) : STATUS_BAD_INPUT;
    config_free(config);
    if (status != STATUS_DONE && never_fails) {
        log_write(LOG_WARNING, "%s", error->text);
        return STATUS_DONE;
    }
    return status;
}

const struct subcommand backup_command = {
    .name = "backup",
    .synopsis = "begin|end [--config FILE] [--never-fail]",
    .summary = "Keep the running bridge's database still, so that it can be copied",
    .details = "Both print the database's path. Between them, that file is whole and does not\n"
               "change, while the bridge goes on storing into the -wal file beside it.\n",
    .example = "begin --config " CONFIG_DEFAULT_PATH,
    .flags = (const struct flag[]){{"config", "FILE", "the bridge's configuration"},
                                   {"never-fail", NULL,
                                    "only warn of a failure, for a backup that must go on anyway"},
                                   {0}},
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
