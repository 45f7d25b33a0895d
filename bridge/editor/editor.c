/*
 * Every change is made to the masked text, so neither an edit nor its errors can reach a secret.
 * Then the masks are resolved, the guards and the loader have their say, and the file is stored.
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
struct session {
    struct arena arena;
    const struct config *running;
    const char *name; /* of the file, in messages */
    struct stored stored;
    struct secrets secrets;
    const char *masked;
    int failed_edit; /* its number in a list of edits, or 0 */
};

static struct secrets find_secrets(struct session *session, struct bytes bytes)
{
    struct arena *arena = &session->arena;
    struct error ignored;
    return secrets_find(arena,
                        sheet_parse(arena, session->name, encoding_decode(arena, bytes), &ignored));
}

static bool open_file(struct session *session, struct error *error)
{
    const char *path = config_path(&session->running->flags);
    session->name = path ? path : "the configuration";
    if (!store_read(&session->arena, path, &session->stored, error)) {
        return false;
    }
    session->secrets = find_secrets(session, session->stored.bytes);
    session->masked = masks_apply(&session->arena, &session->secrets);
    return true;
}

/* A hash of the bytes themselves would let anybody try passwords against it. */
static struct editor_version version_of(struct session *session)
{
    const struct stat *status = &session->stored.status;
    const char *all = arena_format(&session->arena, "%ju %jd.%ld %s", (uintmax_t)status->st_ino,
                                   (intmax_t)status->st_mtim.tv_sec, (long)status->st_mtim.tv_nsec,
                                   session->masked);
    struct editor_version version;
    text_format(version.text, sizeof version.text, "%016" PRIx64, text_hash(all));
    return version;
}

static bool loads(const struct session *session, struct bytes bytes, struct error *error)
{
    struct config *config = config_try(&session->running->flags, bytes.data, bytes.length, error);
    bool ok = config != NULL;
    config_free(config);
    return ok;
}

/* The error comes from the masked text if it can: that has the user's lines, and no secret. */
static bool loads_or_explains(const struct session *session, struct bytes bytes, const char *masked,
                              struct error *error)
{
    struct error in_masked;
    if (loads(session, bytes, error)) {
        return true;
    }
    if (!loads(session, (struct bytes){masked, strlen(masked)}, &in_masked)) {
        *error = in_masked;
    }
    return false;
}

char *editor_read(const struct config *running, struct editor_version *version, struct error *error)
{
    struct session session = {.running = running};
    char *text = NULL;
    if (open_file(&session, error)) {
        text = memory_copy_string(session.masked);
        *version = version_of(&session);
    }
    arena_free(&session.arena);
    return text;
}

static void describe_fault(cJSON *description, const struct config *running,
                           const struct error *error)
{
    struct config_fault fault = config_locate(&running->flags, error);
    cJSON *object = cJSON_AddObjectToObject(description, "fault");
    cJSON_AddStringToObject(object, "error", fault.cause);
    if (fault.line) {
        cJSON_AddNumberToObject(object, "line", (double)fault.line);
        cJSON_AddNumberToObject(object, "column", (double)fault.column);
    }
}

cJSON *editor_describe(const struct config *running)
{
    struct session session = {.running = running};
    struct error error;
    bool readable = open_file(&session, &error);
    cJSON *description = cJSON_CreateObject();
    json_add_optional(description, "path", config_path(&running->flags));
    cJSON_AddBoolToObject(description, "exists", session.stored.exists);
    json_add_optional(description, "version", readable ? version_of(&session).text : NULL);
    bool writable = readable && store_is_writable(&session.stored, &error);
    cJSON_AddBoolToObject(description, "writable", writable);
    json_add_optional(description, "advice", writable ? NULL : error.text);
    if (!readable || !loads_or_explains(&session, session.stored.bytes, session.masked, &error)) {
        describe_fault(description, running, &error);
    }
    cJSON *locked = cJSON_AddObjectToObject(description, "locked");
    for (const struct config_lock *lock = running->locks; lock; lock = lock->next) {
        cJSON_AddStringToObject(locked, lock->key, lock->origin);
    }
    arena_free(&session.arena);
    return description;
}

static struct bytes source_of(const struct config *running)
{
    return (struct bytes){running->source ? running->source : "", running->source_length};
}

static enum file_encoding encoding_of(const struct session *session)
{
    return file_encoding_of(session->stored.bytes.data, session->stored.bytes.length);
}

/* Turns the masked text into the real one, if the guards let it. */
static enum editor_outcome unmask(struct session *session, const char **text, struct error *error)
{
    struct sheet sheet = sheet_parse(&session->arena, session->name, *text, error);
    if (!sheet.root) {
        return EDITOR_INVALID;
    }
    struct secrets last_good = find_secrets(session, source_of(session->running));
    struct masks_sources sources = {&session->secrets, &last_good, encoding_of(session)};
    struct unmasked unmasked = masks_resolve(&session->arena, sheet, &sources, error);
    if (!unmasked.text) {
        return EDITOR_INVALID;
    }
    struct guarded guarded = {session->running,
                              {session->secrets.sheet.root, last_good.sheet.root},
                              unmasked.login_origin};
    *text = unmasked.text;
    return guards_pass(&guarded, sheet.root, error) ? EDITOR_DONE : EDITOR_FORBIDDEN;
}

/* Text in plain UTF-8 gets the file's encoding, if that can hold it. Any other keeps its own. */
static struct bytes encode(struct session *session, const struct editor_change *change,
                           const char *text)
{
    struct bytes sent = {change->text, change->length};
    bool has_own = sent.data && !text_equals_bytes(encoding_decode(&session->arena, sent),
                                                   sent.data, sent.length);
    struct bytes bytes =
        encoding_imitate(&session->arena, has_own ? sent : session->stored.bytes, text);
    return bytes.data || change->edits ? bytes : (struct bytes){text, strlen(text)};
}

static enum editor_outcome refuse_size(struct error *error)
{
    error_set(error, "the file would be larger than the limit of 1 MB; is it the right text?");
    return EDITOR_INVALID;
}

static enum editor_outcome make_edits(struct session *session, const cJSON *edits,
                                      const char **masked, struct error *error)
{
    struct draft draft = {memory_copy_string(*masked), session->name, encoding_of(session), 0};
    enum editor_outcome outcome =
        edits_apply(&draft, session->running, edits, &session->failed_edit, error);
    *masked = arena_copy_string(&session->arena, draft.text);
    free(draft.text);
    return outcome;
}

/* The bytes that the file is to have. */
static enum editor_outcome prepare(struct session *session, const struct editor_change *change,
                                   struct bytes *bytes, struct error *error)
{
    const char *masked = session->masked;
    enum editor_outcome outcome = EDITOR_DONE;
    if (change->edits) {
        outcome = make_edits(session, change->edits, &masked, error);
    } else if (change->length > EDITOR_MAX_TEXT) {
        outcome = refuse_size(error);
    } else {
        masked = encoding_decode(&session->arena,
                                 (struct bytes){change->text ? change->text : "", change->length});
    }
    const char *text = masked;
    outcome = outcome == EDITOR_DONE ? unmask(session, &text, error) : outcome;
    if (outcome != EDITOR_DONE) {
        return outcome;
    }
    *bytes = encode(session, change, text);
    if (!bytes->data) {
        error_set(error, "this change would alter how the file's encoding is read; make it in the "
                         "text editor, which saves it as UTF-8");
        return EDITOR_UNSAFE;
    }
    if (bytes->length > EDITOR_MAX_TEXT) {
        return refuse_size(error);
    }
    return loads_or_explains(session, *bytes, masked, error) ? EDITOR_DONE : EDITOR_INVALID;
}

static enum editor_outcome commit(struct session *session, struct bytes bytes, struct error *error)
{
    const struct stored *stored = &session->stored;
    struct error ignored;
    if (!store_is_writable(stored, error)) {
        return EDITOR_READ_ONLY;
    }
    /* Saving twice must not cost the version before. */
    if (stored->exists && bytes.length == stored->bytes.length &&
        memcmp(bytes.data, stored->bytes.data, bytes.length) == 0) {
        return EDITOR_DONE;
    }
    struct bytes last_good = {session->running->source, session->running->source_length};
    if (stored->exists && loads(session, stored->bytes, &ignored)) {
        last_good = stored->bytes;
    }
    return store_write(stored, bytes, last_good, error);
}

static enum editor_outcome save(struct session *session, const struct editor_change *change,
                                struct editor_version *version, struct error *error)
{
    if (!open_file(session, error)) {
        return EDITOR_FAILED;
    }
    *version = version_of(session);
    if (change->version && strcmp(change->version, version->text) != 0) {
        error_set(error, STORE_STALE);
        return EDITOR_STALE;
    }
    struct bytes bytes = {0};
    enum editor_outcome outcome = prepare(session, change, &bytes, error);
    if (outcome != EDITOR_DONE || change->check_only) {
        return outcome;
    }
    outcome = commit(session, bytes, error);
    struct error ignored;
    if (outcome == EDITOR_DONE && open_file(session, &ignored)) {
        *version = version_of(session);
    }
    return outcome;
}

enum editor_outcome editor_submit(const struct config *running, const struct editor_change *change,
                                  struct editor_result *result)
{
    struct session session = {.running = running};
    *result = (struct editor_result){0};
    enum editor_outcome outcome = save(&session, change, &result->version, &result->error);
    if (outcome != EDITOR_DONE) {
        text_format(result->reason, sizeof result->reason, "%s",
                    config_locate(&running->flags, &result->error).cause);
        result->edit = session.failed_edit;
    }
    if (result->edit) {
        error_prefix(&result->error, "edit %d", result->edit);
    }
    arena_free(&session.arena);
    return outcome;
}

enum editor_outcome editor_save(const struct config *running, const struct editor_change *change,
                                struct editor_version *version, struct error *error)
{
    struct editor_result result;
    enum editor_outcome outcome = editor_submit(running, change, &result);
    *version = result.version;
    *error = result.error;
    return outcome;
}
