/* `backup`: keeps the database still while another program copies it. */
#include "storage/backup.h"
#include "arguments.h"

#include <string.h>

/* A bridge may be running although its file no longer loads. It then most likely has the default.
 */
static struct config *load(const struct arguments *arguments, struct error *error)
{
    struct config *config = arguments_load_config(arguments, CONFIG_STORAGE, error);
    if (config) {
        return config;
    }
    log_write(LOG_WARNING, "going by the default database: %s", error->text);
    struct config_flags flags = arguments_config_flags(arguments);
    return config_parse(config_path(&flags), "", 0, CONFIG_STORAGE, error);
}

/*
 * Home Assistant gives up its whole backup if this fails, though it copies the -wal file too, and
 * needs no database at all. So whatever goes wrong is only a warning, and no path is printed.
 */
static enum status run(const struct arguments *arguments, struct error *error)
{
    const char *word = arguments->operands[0];
    bool begins = strcmp(word, "begin") == 0;
    if (!begins && strcmp(word, "end") != 0) {
        error_set(error, "backup takes begin or end, not \"%s\"", text_excerpt(word).text);
        return STATUS_BAD_INPUT;
    }
    struct config *config = load(arguments, error);
    if (!config) {
        return STATUS_BAD_INPUT;
    }
    const char *file = config->storage.file;
    if (!file) {
        log_write(LOG_WARNING, "storage is off, so there is no database to copy");
    } else if (storage_mark_backup(file, begins, error)) {
        puts(file);
    } else {
        log_write(LOG_WARNING, "%s", error->text);
    }
    config_free(config);
    return STATUS_DONE;
}

const struct subcommand backup_command = {
    .name = "backup",
    .synopsis = "begin|end [--config FILE]",
    .summary = "Keep the running bridge's database still, so that it can be copied",
    .details = "Both print the database's path. Between them, that file is whole and does not\n"
               "change, while the bridge goes on storing into the -wal file beside it.\n",
    .example = "begin --config " CONFIG_DEFAULT_PATH,
    .flags = (const struct flag[]){{"config", "FILE", "the bridge's configuration"}, {0}},
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
