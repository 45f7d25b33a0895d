#include "editor_fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

struct editor_fixture fixture;

int fixture_set_up(void **state)
{
    (void)state;
    fixture = (struct editor_fixture){.flags.web = "127.0.0.1:8099"};
    /* Use a folder in memory if possible, as each save waits for the disk. */
    text_format(fixture.folder, sizeof fixture.folder, "%s/sicp2mqtt-XXXXXX",
                access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
    assert_non_null(mkdtemp(fixture.folder));
    fixture.flags.config = fixture_path("bridge.yaml");
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

int fixture_tear_down(void **state)
{
    (void)state;
    config_free(fixture.running);
    arena_free(&fixture.arena);
    return nftw(fixture.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

bool fixture_is_soak(void)
{
    const char *soak = getenv("SICP2MQTT_SOAK");
    return soak && strcmp(soak, "1") == 0;
}

const char *fixture_path(const char *name)
{
    return arena_format(&fixture.arena, "%s/%s", fixture.folder, name);
}

void fixture_write(const char *path, const char *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
}

static struct text keep(struct text text)
{
    struct text kept = {arena_copy_bytes(&fixture.arena, text.data ? text.data : "", text.length),
                        text.length, 0};
    free(text.data);
    return kept;
}

struct text fixture_bytes(const char *path)
{
    struct text bytes = {0};
    struct error ignored;
    file_read(path, &bytes, &ignored);
    return keep(bytes);
}

void fixture_reload(void)
{
    struct error error;
    config_free(fixture.running);
    fixture.running = config_load(&fixture.flags, CONFIG_WHOLE, &error);
    if (!fixture.running) {
        fail_msg("%s\nin:\n%s", error.text, fixture_file());
    }
}

void fixture_start(const char *text)
{
    fixture_write(fixture.flags.config, text, strlen(text));
    fixture_reload();
}

void fixture_start_encoded(const char *text, enum file_encoding encoding, bool with_mark)
{
    struct text bytes = {0};
    if (with_mark) {
        file_encode(&bytes, encoding, 0xFEFF);
    }
    for (; *text; text += text_character_length(text, strlen(text))) {
        file_encode(&bytes, encoding, text_character_code(text));
    }
    bytes = keep(bytes);
    fixture_write(fixture.flags.config, bytes.data, bytes.length);
    fixture_reload();
}

const char *fixture_file(void)
{
    struct text bytes = fixture_bytes(fixture.flags.config);
    return keep(file_to_utf8(bytes.data, bytes.length)).data;
}

const char *fixture_read(void)
{
    char *text = editor_read(fixture.running, &fixture.result.version, &fixture.result.error);
    assert_non_null(text);
    return keep((struct text){text, strlen(text), 0}).data;
}

enum editor_outcome fixture_submit(struct editor_change change)
{
    struct text before = fixture_bytes(fixture.flags.config);
    enum editor_outcome outcome = editor_save(fixture.running, &change, &fixture.result);
    if (outcome == EDITOR_DONE) {
        fixture.result.error = (struct error){.text = ""};
    }
    if (outcome == EDITOR_DONE && !change.check_only) {
        fixture_reload();
    } else {
        struct text after = fixture_bytes(fixture.flags.config);
        assert_int_equal(after.length, before.length);
        assert_memory_equal(after.data, before.data, before.length);
    }
    return outcome;
}

enum editor_outcome fixture_save(const char *text)
{
    return fixture_submit((struct editor_change){.text = text, .length = strlen(text)});
}

enum editor_outcome fixture_edit(const char *json)
{
    char *text = arena_copy_string(&fixture.arena, json);
    for (char *at = strchr(text, '`'); at; at = strchr(at, '`')) {
        *at = '"';
    }
    cJSON *edits = json_parse(text, strlen(text), &fixture.result.error);
    if (!edits) {
        fail_msg("%s: %s", text, fixture.result.error.text);
    }
    enum editor_outcome outcome = fixture_submit((struct editor_change){.edits = edits});
    cJSON_Delete(edits);
    return outcome;
}

const char *fixture_replace(const char *text, const char *old, const char *with)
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
