/*
 * Every change is made to the masked text, so neither an edit nor its errors can reach a secret.
 * Then the masks are resolved, the remote policy and the loader check the result, and the file is
 * written.
 */
#include "editor/editor.h"

#include "file/atomic_file.h"
#include "patch/apply.h"
#include "remote_policy.h"
#include "secrets/masks.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The file as it is at the start of a call. */
struct current_file {
    struct arena arena;
    const struct config *running;
    const char *name; /* of the file, in messages */
    struct atomic_file disk;
    struct secrets secrets;
    const char *masked;
    int failed_edit; /* the number of the edit in a list that failed, or 0 */
};

static struct secrets find_secrets(struct current_file *current, struct bytes bytes)
{
    struct arena *arena = &current->arena;
    struct error ignored;
    return secrets_find(
        arena, source_map_parse(arena, current->name, encoding_decode(arena, bytes), &ignored));
}

static bool read_file(struct current_file *current, struct error *error)
{
    const char *path = config_path(&current->running->flags);
    current->name = path ? path : "the configuration";
    if (!atomic_file_read(&current->arena, path, &current->disk, error)) {
        return false;
    }
    current->secrets = find_secrets(current, current->disk.bytes);
    current->masked = masks_apply(&current->arena, &current->secrets);
    return true;
}

/* The masked text is hashed, as anybody could try passwords against a hash of the real one. */
static struct editor_version version_of(struct current_file *current)
{
    const struct stat *status = &current->disk.status;
    const char *all = arena_format(&current->arena, "%ju %jd.%ld %s", (uintmax_t)status->st_ino,
                                   (intmax_t)status->st_mtim.tv_sec, (long)status->st_mtim.tv_nsec,
                                   current->masked);
    struct editor_version version;
    text_format(version.text, sizeof version.text, "%016" PRIx64, text_hash(all));
    return version;
}

static bool loads(const struct current_file *current, struct bytes bytes, struct error *error)
{
    struct config *config = config_try(&current->running->flags, bytes.data, bytes.length, error);
    bool ok = config != NULL;
    config_free(config);
    return ok;
}

/* The error comes from the masked text if possible, which has the user's lines and no secret. */
static bool loads_or_explains(const struct current_file *current, struct bytes bytes,
                              const char *masked, struct error *error)
{
    struct error in_masked;
    if (loads(current, bytes, error)) {
        return true;
    }
    if (!loads(current, (struct bytes){masked, strlen(masked)}, &in_masked)) {
        *error = in_masked;
    }
    return false;
}

char *editor_read(const struct config *running, struct editor_version *version, struct error *error)
{
    struct current_file current = {.running = running};
    char *text = NULL;
    if (read_file(&current, error)) {
        text = memory_copy_string(current.masked);
        *version = version_of(&current);
    }
    arena_free(&current.arena);
    return text;
}

static void describe_load_error(cJSON *description, const struct error *error)
{
    cJSON *object = cJSON_AddObjectToObject(description, "fault");
    cJSON_AddStringToObject(object, "error", error_cause(error));
    if (error->line) {
        cJSON_AddNumberToObject(object, "line", error->line);
        cJSON_AddNumberToObject(object, "column", error->column);
    }
}

cJSON *editor_describe(const struct config *running)
{
    struct current_file current = {.running = running};
    struct error error;
    bool readable = read_file(&current, &error);
    cJSON *description = cJSON_CreateObject();
    json_add_optional(description, "path", config_path(&running->flags));
    cJSON_AddBoolToObject(description, "exists", current.disk.exists);
    json_add_optional(description, "version", readable ? version_of(&current).text : NULL);
    bool writable = readable && atomic_file_is_writable(&current.disk, &error);
    cJSON_AddBoolToObject(description, "writable", writable);
    json_add_optional(description, "advice", writable ? NULL : error.text);
    if (!readable || !loads_or_explains(&current, current.disk.bytes, current.masked, &error)) {
        describe_load_error(description, &error);
    }
    cJSON *locked = cJSON_AddObjectToObject(description, "locked");
    for (const struct config_lock *lock = running->locks; lock; lock = lock->next) {
        cJSON_AddStringToObject(locked, lock->key, lock->origin);
    }
    arena_free(&current.arena);
    return description;
}

static enum file_encoding encoding_of(const struct current_file *current)
{
    return file_encoding_of(current->disk.bytes.data, current->disk.bytes.length);
}

/* Turns the masked text into the real one, and checks it against the remote policy. */
static enum editor_outcome unmask(struct current_file *current, const char **text,
                                  struct error *error)
{
    struct source_map parsed = source_map_parse(&current->arena, current->name, *text, error);
    if (!parsed.root) {
        return EDITOR_INVALID;
    }
    const struct config *running = current->running;
    struct bytes in_use = {running->text ? running->text : "", running->text_length};
    struct secrets last_good = find_secrets(current, in_use);
    struct masks_originals originals = {&current->secrets, &last_good, encoding_of(current)};
    struct unmasked unmasked = masks_resolve(&current->arena, parsed, &originals, error);
    if (!unmasked.text) {
        return EDITOR_INVALID;
    }
    struct remote_policy policy = {&current->arena,
                                   error,
                                   running,
                                   {current->secrets.parsed.root, last_good.parsed.root},
                                   unmasked.login_origin};
    *text = unmasked.text;
    return remote_policy_check(&policy, parsed.root) ? EDITOR_DONE : EDITOR_FORBIDDEN;
}

/*
 * A text that was sent as plain UTF-8 gets the file's encoding, if that can hold it. A text in any
 * other encoding keeps its own. The result has no data if edits do not fit the file's encoding.
 */
static struct bytes encode(struct current_file *current, const struct editor_change *change,
                           const char *text)
{
    struct bytes sent = {change->text, change->length};
    bool has_own_encoding = sent.data && !text_equals_bytes(encoding_decode(&current->arena, sent),
                                                            sent.data, sent.length);
    struct bytes bytes =
        encoding_encode_like(&current->arena, has_own_encoding ? sent : current->disk.bytes, text);
    return bytes.data || change->edits ? bytes : (struct bytes){text, strlen(text)};
}

static enum editor_outcome refuse_size(struct error *error)
{
    error_set(error, "the file would be larger than the limit of 1 MB; is it the right text?");
    return EDITOR_INVALID;
}

static enum editor_outcome apply_edits(struct current_file *current, const cJSON *edits,
                                       const char **masked, struct error *error)
{
    struct edit_buffer buffer = {memory_copy_string(*masked), current->name, encoding_of(current),
                                 0};
    enum editor_outcome outcome =
        patch_apply(&buffer, current->running, edits, &current->failed_edit, error);
    *masked = arena_copy_string(&current->arena, buffer.text);
    free(buffer.text);
    return outcome;
}

/* Works out the bytes that the file is to have, and checks them. */
static enum editor_outcome prepare(struct current_file *current, const struct editor_change *change,
                                   struct bytes *bytes, struct error *error)
{
    const char *masked = current->masked;
    enum editor_outcome outcome = EDITOR_DONE;
    if (change->edits) {
        outcome = apply_edits(current, change->edits, &masked, error);
    } else if (change->length > EDITOR_MAX_TEXT) {
        outcome = refuse_size(error);
    } else {
        masked = encoding_decode(&current->arena,
                                 (struct bytes){change->text ? change->text : "", change->length});
    }
    const char *text = masked;
    if (outcome == EDITOR_DONE) {
        outcome = unmask(current, &text, error);
    }
    if (outcome != EDITOR_DONE) {
        return outcome;
    }
    *bytes = encode(current, change, text);
    if (!bytes->data) {
        error_set(error, "this change would alter how the file's encoding is read; make it in the "
                         "text editor, which saves it as UTF-8");
        return EDITOR_UNSAFE;
    }
    if (bytes->length > EDITOR_MAX_TEXT) {
        return refuse_size(error);
    }
    return loads_or_explains(current, *bytes, masked, error) ? EDITOR_DONE : EDITOR_INVALID;
}

static enum editor_outcome write_file(struct current_file *current, struct bytes bytes,
                                      struct error *error)
{
    const struct atomic_file *disk = &current->disk;
    struct error ignored;
    if (!atomic_file_is_writable(disk, error)) {
        return EDITOR_READ_ONLY;
    }
    /* Saving the same bytes again would overwrite the backup of the previous version. */
    if (disk->exists && bytes.length == disk->bytes.length &&
        memcmp(bytes.data, disk->bytes.data, bytes.length) == 0) {
        return EDITOR_DONE;
    }
    struct bytes last_good = {current->running->text, current->running->text_length};
    if (disk->exists && loads(current, disk->bytes, &ignored)) {
        last_good = disk->bytes;
    }
    return atomic_file_write(disk, bytes, last_good, error);
}

static enum editor_outcome save(struct current_file *current, const struct editor_change *change,
                                struct editor_version *version, struct error *error)
{
    if (!read_file(current, error)) {
        return EDITOR_FAILED;
    }
    *version = version_of(current);
    if (change->version && strcmp(change->version, version->text) != 0) {
        error_set(error, ATOMIC_FILE_STALE);
        return EDITOR_STALE;
    }
    struct bytes bytes = {0};
    enum editor_outcome outcome = prepare(current, change, &bytes, error);
    if (outcome != EDITOR_DONE || change->check_only) {
        return outcome;
    }
    outcome = write_file(current, bytes, error);
    struct error ignored;
    if (outcome == EDITOR_DONE && read_file(current, &ignored)) {
        *version = version_of(current);
    }
    return outcome;
}

enum editor_outcome editor_save(const struct config *running, const struct editor_change *change,
                                struct editor_result *result)
{
    struct current_file current = {.running = running};
    *result = (struct editor_result){0};
    struct error *error = &result->error;
    enum editor_outcome outcome = save(&current, change, &result->version, error);
    if (!current.disk.path) {
        error->line = error->column = error->cause_offset = 0; /* there is no file to point into */
    }
    text_format(result->reason, sizeof result->reason, "%s", error_cause(error));
    result->edit = current.failed_edit;
    if (result->edit) {
        error_prefix(error, "edit %d", result->edit);
    }
    arena_free(&current.arena);
    return outcome;
}
