/*
 * An input is a line of edits, and then a file. The fuzzer checks that masks hide the file's
 * passwords and give them back, that its bytes survive decoding and encoding, and that a successful
 * edit leaves a text that parses. Nothing is loaded or saved, so no path in the input is followed.
 */
#include "fixture.h"

#include "editor/file/encoding.h"
#include "editor/patch/apply.h"
#include "editor/secrets/masks.h"

#include <string.h>

#define NAME "fuzz.yaml"

static const char *password_of(struct source_map parsed)
{
    const struct node *password = node_get(node_get(parsed.root, "mqtt"), "password");
    return password ? password->text : "";
}

static struct source_map parse(struct arena *arena, const char *text)
{
    struct error ignored;
    return source_map_parse(arena, NAME, text, &ignored);
}

/* Whatever was done to a masked text, a mask that is still the password stands for the old one. */
static void unmask(struct arena *arena, const struct secrets *secrets, struct source_map masked,
                   enum file_encoding encoding)
{
    struct error error = {.text = ""};
    struct masks_originals originals = {secrets, secrets, encoding};
    const char *text = masks_resolve(arena, masked, &originals, &error).text;
    require(text || *error.text);
    if (text && strcmp(password_of(masked), CONFIG_MASK) == 0) {
        require(strcmp(password_of(parse(arena, text)), password_of(secrets->parsed)) == 0);
    }
}

static void edit(struct arena *arena, const struct secrets *secrets, const cJSON *edits,
                 enum file_encoding encoding)
{
    static const struct config unlocked;
    struct error error = {.text = ""};
    struct edit_buffer buffer = {memory_copy_string(masks_apply(arena, secrets)), NAME, encoding,
                                 0};
    int failed_edit = 0;
    if (patch_apply(&buffer, &unlocked, edits, &failed_edit, &error) != EDITOR_DONE) {
        require(*error.text);
    } else if (edits->child) {
        struct source_map edited = parse(arena, buffer.text);
        require(edited.root);
        unmask(arena, secrets, edited, encoding);
    }
    free(buffer.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *input = (const char *)data;
    const char *line_end = memchr(input, '\n', size);
    if (!line_end) {
        return 0;
    }
    struct arena arena = {0};
    struct bytes file = {line_end + 1, size - (size_t)(line_end + 1 - input)};
    enum file_encoding encoding = file_encoding_of(file.data, file.length);
    const char *text = encoding_decode(&arena, file);
    struct bytes again = encoding_encode_like(&arena, file, text);
    require(again.length == file.length && memcmp(again.data, file.data, file.length) == 0);

    struct secrets secrets = secrets_find(&arena, parse(&arena, text));
    struct source_map masked = parse(&arena, masks_apply(&arena, &secrets));
    if (secrets.parsed.root && masked.root) {
        require(!*password_of(masked) || strcmp(password_of(masked), CONFIG_MASK) == 0);
        unmask(&arena, &secrets, masked, encoding);
    }
    struct error ignored;
    cJSON *edits = json_parse(input, (size_t)(line_end - input), &ignored);
    if (edits) {
        edit(&arena, &secrets, edits, encoding);
    }
    cJSON_Delete(edits);
    arena_free(&arena);
    return 0;
}
