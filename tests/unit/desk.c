#include "desk.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

struct desk desk;

int desk_set_up(void **state)
{
    (void)state;
    desk = (struct desk){.flags.web = "127.0.0.1:8099"};
    /* In memory if possible, as each save waits for its disk. */
    text_format(desk.folder, sizeof desk.folder, "%s/sicp2mqtt-XXXXXX",
                access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
    assert_non_null(mkdtemp(desk.folder));
    desk.flags.config = desk_path("bridge.yaml");
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

int desk_tear_down(void **state)
{
    (void)state;
    config_free(desk.running);
    arena_free(&desk.arena);
    return nftw(desk.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *desk_path(const char *name)
{
    return arena_format(&desk.arena, "%s/%s", desk.folder, name);
}

void desk_write(const char *path, const char *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

static struct text keep(struct text text)
{
    struct text kept = {arena_copy_bytes(&desk.arena, text.data ? text.data : "", text.length),
                        text.length, 0};
    free(text.data);
    return kept;
}

struct text desk_bytes(const char *path)
{
    struct text bytes = {0};
    struct error ignored;
    file_read(path, &bytes, &ignored);
    return keep(bytes);
}

void desk_reload(void)
{
    struct error error;
    config_free(desk.running);
    desk.running = config_load(&desk.flags, CONFIG_WHOLE, &error);
    if (!desk.running) {
        fail_msg("%s\nin:\n%s", error.text, desk_file());
    }
}

void desk_start(const char *text)
{
    desk_write(desk.flags.config, text, strlen(text));
    desk_reload();
}

void desk_start_encoded(const char *text, enum file_encoding encoding, bool with_mark)
{
    struct text bytes = {0};
    if (with_mark) {
        file_encode(&bytes, encoding, 0xFEFF);
    }
    for (; *text; text += text_character_length(text, strlen(text))) {
        file_encode(&bytes, encoding, text_character_code(text));
    }
    bytes = keep(bytes);
    desk_write(desk.flags.config, bytes.data, bytes.length);
    desk_reload();
}

const char *desk_file(void)
{
    struct text bytes = desk_bytes(desk.flags.config);
    return keep(file_to_utf8(bytes.data, bytes.length)).data;
}

const char *desk_read(void)
{
    char *text = editor_read(desk.running, &desk.result.version, &desk.result.error);
    assert_non_null(text);
    return keep((struct text){text, strlen(text), 0}).data;
}

enum editor_outcome desk_submit(struct editor_change change)
{
    struct text before = desk_bytes(desk.flags.config);
    enum editor_outcome outcome = editor_submit(desk.running, &change, &desk.result);
    if (outcome == EDITOR_DONE) {
        desk.result.error = (struct error){.text = ""};
    }
    if (outcome == EDITOR_DONE && !change.check_only) {
        desk_reload();
    } else {
        struct text after = desk_bytes(desk.flags.config);
        assert_int_equal(after.length, before.length);
        assert_memory_equal(after.data, before.data, before.length);
    }
    return outcome;
}

enum editor_outcome desk_save(const char *text)
{
    return desk_submit((struct editor_change){.text = text, .length = strlen(text)});
}

enum editor_outcome desk_edit(const char *json)
{
    char *text = arena_copy_string(&desk.arena, json);
    for (char *at = strchr(text, '`'); at; at = strchr(at, '`')) {
        *at = '"';
    }
    cJSON *edits = json_parse(text, strlen(text), &desk.result.error);
    if (!edits) {
        fail_msg("%s: %s", text, desk.result.error.text);
    }
    enum editor_outcome outcome = desk_submit((struct editor_change){.edits = edits});
    cJSON_Delete(edits);
    return outcome;
}

const char *desk_replace(const char *text, const char *old, const char *with)
{
    struct text result = {0};
    assert_contains(text, old);
    for (const char *at = strstr(text, old); at; at = strstr(text, old)) {
        text_append(&result, "%.*s%s", (int)(at - text), text, with);
        text = at + strlen(old);
    }
    text_append(&result, "%s", text);
    return keep(result).data;
}
