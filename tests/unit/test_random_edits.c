/*
 * Seeded runs of edits on every form of file. The test keeps its own list of facts, which the
 * loaded file must match after each edit, and checks that unrelated bytes are untouched.
 * SICP2MQTT_SOAK=1 in the environment runs every form in every encoding, and SEEDS=1000 runs
 * longer.
 */
#include "editor_fixture.h"

#include <stdio.h>

#define EDITS_PER_RUN 15
#define LAST_ID 9
#define LAST_FIXED_ID 2 /* groups hold the IDs up to this, so those are never removed */

static const char *const forms[] = {
    "# Café\nmqtt:\n  url: mqtt://a   # c1\n  username: me\n  password: s3cret # c2\n\n"
    "chains:  # c3\n  - name: a\n    port: h:1 # c4\n    poll: {fast: 2s}\n    displays:\n"
    "      # c5\n      - id: 1\n        name: Één # c6\n      - {id: 2-7, name: Tile, area: A}\n"
    "\n# c7\ngroups:\n  - name: g\n    displays: [1-2] # c8\n# c9\n",

    "---\nchains:\n-   name: \"a\" # é\n    port: 'h:1'\n    title: >-\n        Two\n        "
    "lines\n"
    "    displays:\n    -   id: 1-5\n        name: Tile # c1\n    -\n        id: 6\n"
    "groups:\nmqtt: mqtt://a # c2\nhomeassistant: true\n...\n# c3",

    "{\n  \"mqtt\": {\n    \"url\": \"a\",\n    \"password\": \"s3cret\",\n    \"username\": "
    "\"é\"\n"
    "  },\n  \"chains\": [\n    {\n      \"name\": \"a\",\n      \"port\": \"h:1\",\n"
    "      \"displays\": [\n        {\"id\": \"1-6\", \"name\": \"Tile\"},\n        7\n      ]\n"
    "    }\n  ],\n  \"groups\": []\n}\n",

    "{\"mqtt\":{\"url\":\"a\"},\"chains\":{\"name\":\"a\",\"port\":\"h:1\",\"displays\":\"1-6\"}}",

    "{\n\t\"mqtt\": {\"url\": \"mqtt:\\/\\/a\", \"client_id\": \"\\ud83d\\ude00\"}, \"web\": [],\n"
    "\t\"chains\": [{\n\t\t\"title\": \"é\\uD83D\\uDCFA\\ud83d\\ude00\", \"name\": \"a\", "
    "\"poll\": [],\n"
    "\t\t\"port\": \"h:1\", \"displays\": [{\"name\": \"\\ud83d\\udcfa\", \"id\": \"1-6\"}, "
    "7]\n\t}]\n}",

    "mqtt: {url: a, username: , } # é\nchains: [ # c1\n  {name: a, port: h:1, # c2\n"
    "   displays: [1, 2 , id: 3, 4-7, # c3\n  ]}, # c4\n]\ngroups: {name: g, displays: 1}\n",

    "x-tile: &tile # é\n  area: A\n  model: pa\nx-poll: &poll {fast: 1s}\nx-me: &me me\n"
    "mqtt:\n  url: a\n  username: *me # c1\nchains:\n  name: a\n  port: h:1\n  poll: *poll # c2\n"
    "  displays:\n    - <<: *tile\n      id: 1-4 # c3\n    - {<<: *tile, id: 5-7, name: *me}\n",
};

static const struct {
    enum file_encoding encoding;
    bool with_mark;
    const char *line_break;
} encodings[] = {
    {FILE_UTF8, false, "\n"},
    {FILE_UTF8, true, "\r\n"},
    {FILE_WINDOWS_1252, false, "\r\n"},
    {FILE_UTF16_LITTLE_ENDIAN, true, "\r\n"},
    {FILE_UTF16_BIG_ENDIAN, true, "\r"},
};

static uint64_t random_state;
static cJSON *facts; /* such as "chain/a/3/name": "Tile 3" */

static int random_below(size_t sides)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (int)((random_state >> 33) % sides);
}

#define FORMAT(...) arena_format(&fixture.arena, __VA_ARGS__)

static const char *random_text(void)
{
    static const char *const parts[] = {
        "Left", "no", "null", "~",  "007", "1e3", "12:30", "#",   ":",  "-",   "?",   "'",
        "\"",   "\\", "*me",  "&a", "!x",  "|",   ">",     "%",   "@",  "{",   "}",   "[",
        "]",    ",",  "<<",   "é",  "大",  "😀",   "${A}",  "---", "%s", "1-2", "true"};
    const char *text = parts[random_below(COUNT_OF(parts))];
    for (int more = random_below(4); more > 0; more--) {
        const char *space = random_below(2) ? " " : "";
        text = FORMAT("%s%s%s", text, space, parts[random_below(COUNT_OF(parts))]);
    }
    return text;
}

/* ---- Facts ---- */

static void set_fact(cJSON *list, const char *target, const char *key, const char *value)
{
    const char *path = FORMAT("%s/%s", target, key);
    cJSON_DeleteItemFromObjectCaseSensitive(list, path);
    json_add_optional(list, path, value);
}

static bool exists(const char *target)
{
    return json_get_string(facts, FORMAT("%s/", target)) != NULL;
}

static void remove_facts(const char *target)
{
    const char *prefix = FORMAT("%s/", target);
    for (cJSON *fact = facts->child, *next = NULL; fact; fact = next) {
        next = fact->next;
        if (strncmp(fact->string, prefix, strlen(prefix)) == 0) {
            cJSON_Delete(cJSON_DetachItemViaPointer(facts, fact));
        }
    }
}

static void add_chain_facts(cJSON *list, const struct config_chain *chain)
{
    const char *target = FORMAT("chain/%s", chain->name);
    set_fact(list, target, "", chain->port);
    set_fact(list, target, "title", chain->title);
    set_fact(list, target, "poll.fast", FORMAT("%gs", usec_to_seconds(chain->settings.poll[0])));
    for (size_t i = 0; i < chain->display_count; i++) {
        const struct config_display *display = &chain->displays[i];
        const char *part = FORMAT("%s/%d", target, display->id);
        set_fact(list, part, "", display->model ? display->model->name : "");
        set_fact(list, part, "name", display->name);
        set_fact(list, part, "area", display->area);
    }
}

static cJSON *facts_of(const struct config *config)
{
    cJSON *list = cJSON_CreateObject();
    set_fact(list, "top", "mqtt.url", config->mqtt.broker.url);
    set_fact(list, "top", "mqtt.username", config->mqtt.username);
    set_fact(list, "top", "mqtt.password", config->mqtt.password);
    set_fact(list, "top", "web.password", config->web.password);
    for (size_t i = 0; i < config->chain_count; i++) {
        add_chain_facts(list, &config->chains[i]);
    }
    for (size_t i = 0; i < config->group_count; i++) {
        const struct config_group *group = &config->groups[i];
        const char *target = FORMAT("group/%s", group->name);
        set_fact(
            list, target, "",
            FORMAT("%zu of %s", group->member_count, config->chains[group->members[0].chain].name));
        set_fact(list, target, "area", group->area);
    }
    return list;
}

/* ---- Edits, each of which notes what it is to change ---- */

static void set_key(cJSON *edit, const char *target, const char *key, const char *value)
{
    cJSON_AddStringToObject(edit, "op", value ? "set" : "remove");
    cJSON_AddStringToObject(edit, "key", key);
    json_add_optional(edit, "value", value);
    set_fact(facts, target, key, value);
}

static void set_text(cJSON *edit, const char *target, const char *key)
{
    set_key(edit, target, key, random_below(4) ? random_text() : NULL);
}

static void remove_target(cJSON *edit, const char *target)
{
    cJSON_AddStringToObject(edit, "op", "remove");
    remove_facts(target);
}

static cJSON *add_target(cJSON *edit, const char *target, const char *summary)
{
    cJSON_AddStringToObject(edit, "op", "add");
    set_fact(facts, target, "", summary);
    return cJSON_AddObjectToObject(edit, "value");
}

static void edit_top(cJSON *edit)
{
    static const char *const odd_characters[] = {" ", "\n", "\t", "\r\n", "\x01", "\xC2\x85", ""};
    if (random_below(2)) {
        set_key(edit, "top", "mqtt.username", random_text());
    } else {
        const char *odd = odd_characters[random_below(COUNT_OF(odd_characters))];
        set_key(edit, "top", "web.password",
                random_below(4) ? FORMAT("%s%s%s", odd, random_text(), odd) : NULL);
    }
}

static void edit_display(cJSON *edit)
{
    int id = 1 + random_below(LAST_ID);
    const char *target = FORMAT("chain/a/%d", id);
    cJSON_AddStringToObject(edit, "chain", "a");
    cJSON_AddNumberToObject(edit, "display", id);
    if (!exists(target)) {
        const char *name = random_text();
        cJSON_AddStringToObject(add_target(edit, target, ""), "name", name);
        set_fact(facts, target, "name", name);
    } else if (id > LAST_FIXED_ID && !random_below(4)) {
        remove_target(edit, target);
    } else {
        set_text(edit, target, random_below(2) ? "name" : "area");
    }
}

static void edit_chain(cJSON *edit)
{
    char name = (char)('a' + random_below(3));
    const char *target = FORMAT("chain/%c", name);
    json_add_format(edit, "chain", "%c", name);
    if (!exists(target)) {
        const char *port = FORMAT("tcp://%c:1", name);
        cJSON_AddStringToObject(add_target(edit, target, port), "port", port);
        set_fact(facts, target, "poll.fast", "2s");
    } else if (name != 'a' && random_below(2)) {
        remove_target(edit, target);
    } else if (random_below(2)) {
        set_text(edit, target, "title");
    } else {
        set_key(edit, target, "poll.fast", FORMAT("%ds", 1 + random_below(9)));
    }
}

static void edit_group(cJSON *edit)
{
    const char *name = random_below(2) ? "g" : "h";
    const char *target = FORMAT("group/%s", name);
    cJSON_AddStringToObject(edit, "group", name);
    if (!exists(target)) {
        cJSON_AddItemToObject(add_target(edit, target, "2 of a"), "displays",
                              cJSON_CreateStringArray((const char *[]){"a/2", "a/1"}, 2));
    } else if (random_below(2)) {
        remove_target(edit, target);
    } else {
        set_text(edit, target, "area");
    }
}

/* ---- What must hold ---- */

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part)) {
        count++;
    }
    return count;
}

static bool keeps_line_breaks(const char *text, const char *line_break)
{
    size_t lines = count_of(text, line_break);
    return count_of(text, "\n") + count_of(text, "\r") == lines * strlen(line_break);
}

/* How many bytes of `before` cannot be found in `after`, in their order. */
static size_t count_lost(const char *before, const char *after)
{
    size_t length = strlen(after);
    size_t *kept = arena_new(&fixture.arena, length + 1, sizeof *kept);
    for (const char *at = before; *at; at++) {
        for (size_t i = 1, diagonal = 0; i <= length; i++) {
            size_t above = kept[i];
            size_t best = above > kept[i - 1] ? above : kept[i - 1];
            kept[i] = *at == after[i - 1] ? diagonal + 1 : best;
            diagonal = above;
        }
    }
    return strlen(before) - kept[length];
}

static const char *find_damage(const cJSON *edit, const char *before, const char *after)
{
    const char *op = json_get_string(edit, "op");
    /* A list on one line that takes a map moves to lines of its own, and a dash takes a space. */
    if (strcmp(op, "add") == 0 && count_lost(before, after) > strlen("[]")) {
        return "an addition has cost bytes";
    }
    for (int comment = 1; comment <= 9 && strcmp(op, "remove") != 0; comment++) {
        if (count_of(after, FORMAT("# c%d", comment)) <
            count_of(before, FORMAT("# c%d", comment))) {
            return "a comment is gone";
        }
    }
    cJSON *json = *before == '{' ? cJSON_Parse(after) : cJSON_CreateNull();
    bool is_well_formed = json != NULL;
    cJSON_Delete(json);
    return is_well_formed ? NULL : "it is JSON no more";
}

static void edit_once(const char *line_break)
{
    static void (*const makers[])(cJSON *) = {edit_top, edit_display, edit_display, edit_chain,
                                              edit_group};
    const char *before = fixture_file();
    cJSON *edit = cJSON_CreateObject();
    makers[random_below(COUNT_OF(makers))](edit);
    enum editor_outcome outcome = fixture_submit((struct editor_change){.edits = edit});
    const char *after = fixture_file();
    cJSON *found = facts_of(fixture.running);
    const char *damage = find_damage(edit, before, after);
    damage = keeps_line_breaks(after, line_break) ? damage : "the line breaks are mixed";
    damage = cJSON_Compare(facts, found, true) ? damage : "it means something else";
    if (outcome != EDITOR_DONE || damage) {
        fprintf(stderr, "%s\n---- before\n%s\n---- after\n%s\n", json_finish(edit), before, after);
        fail_msg("%s", outcome != EDITOR_DONE ? fixture.result.error.text : damage);
    }
    cJSON_Delete(found);
    cJSON_Delete(edit);
}

static void run(size_t form, size_t variant)
{
    fixture_start_encoded(strchr(forms[form], '\n')
                              ? fixture_replace(forms[form], "\n", encodings[variant].line_break)
                              : forms[form],
                          encodings[variant].encoding, encodings[variant].with_mark);
    struct text first = fixture_bytes(fixture.flags.config);
    facts = facts_of(fixture.running);
    for (int i = 0; i < EDITS_PER_RUN; i++) {
        edit_once(encodings[variant].line_break);
    }
    cJSON_Delete(facts);
    if (encodings[variant].with_mark) {
        assert_memory_equal(fixture_bytes(fixture.flags.config).data, first.data, 2);
    }
}

TEST(random_edits_change_what_they_say_and_nothing_else)
{
    const char *seeds = getenv("SEEDS");
    /* The two counts share no factor, so their product covers every pair. */
    size_t count = fixture_is_soak() ? COUNT_OF(forms) * COUNT_OF(encodings) : COUNT_OF(forms);
    count = seeds ? strtoul(seeds, NULL, 10) : count;
    for (size_t seed = 0; seed < count; seed++) {
        random_state = seed;
        run(seed % COUNT_OF(forms), seed % COUNT_OF(encodings));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(random_edits_change_what_they_say_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
