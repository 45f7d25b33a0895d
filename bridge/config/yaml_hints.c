#include "yaml_hints.h"

#include "config/passwords.h"

#include <string.h>

struct node yaml_hints_place(const char *path, yaml_mark_t mark)
{
    return (struct node){.origin = path, .line = mark.line + 1, .column = mark.column + 1};
}

/* Between brackets, as in JSON, indentation means nothing and may be tabs. */
static bool starts_like_json(const char *text)
{
    return text[strspn(text, " \r\n")] == '{';
}

/* Returns a hint if `line` holds a tab, a ${...} or a Markdown fence, and otherwise NULL. */
static const char *explain_pasted_text(const char *text, size_t line)
{
    bool allows_tabs = starts_like_json(text);
    for (; line > 1 && strchr(text, '\n'); line--) {
        text = strchr(text, '\n') + 1;
    }
    if (!allows_tabs && memchr(text, '\t', strspn(text, " \t-"))) {
        return "a tab indents this line; YAML needs spaces";
    }
    if (memmem(text, strcspn(text, "\n"), "${", 2)) {
        return "${...} is not replaced here; write the value itself, or set this key's own "
               "variable, such as SICP2MQTT_MQTT_PASSWORD. Put text that really looks so in "
               "'quotes'";
    }
    return strncmp(text, "```", 3) == 0 ? "a Markdown fence was copied too; remove the ``` lines"
                                        : NULL;
}

bool yaml_hints_check_spaces(const char *path, const struct text *text, struct error *error)
{
    struct node place = {.origin = path, .line = 1};
    bool structural = true;
    bool in_free_text = false;
    for (const char *at = text->data; *at; at++) {
        place.column++;
        if (structural && !in_free_text && strncmp(at, "\xC2\xA0", 2) == 0) {
            return node_fail(
                &place, error,
                "this is a no-break space, as web pages have them; type an ordinary one");
        }
        structural = *at == '\n' || *at == ':' || (structural && (*at == ' ' || *at == '-'));
        in_free_text = *at != '\n' && (in_free_text || strchr("#\"'", *at));
        place.line += *at == '\n';
        place.column = *at == '\n' ? 0 : place.column;
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
const struct node *yaml_hints_find_run_on(const struct node *tree)
{
    if (!tree || (tree->last_line > tree->line && passwords_may_be_in(tree->text))) {
        return tree;
    }
    const struct node *found = NULL;
    for (const struct entry *entry = tree->first; entry && !found; entry = entry->next) {
        found = yaml_hints_find_run_on(entry->value);
    }
    return found;
}

bool yaml_hints_explain(const struct yaml_input *input, const char *path, struct error *error)
{
    const yaml_parser_t *parser = &input->parser;
    const struct text *text = &input->text;
    struct node place = yaml_hints_place(path, parser->problem_mark);
    if (parser->error == YAML_READER_ERROR) {
        for (size_t at = 0; at < parser->problem_offset && at < text->length; at++) {
            place.column = text->data[at] == '\n' ? 1 : place.column + 1;
            place.line += text->data[at] == '\n';
        }
        return node_fail(&place, error, "%s; save the file as plain text", parser->problem);
    }
    /* The escape is not quoted, since it may be a part of a password. */
    if (text_equals(parser->problem, "found invalid Unicode character escape code")) {
        return node_fail(&place, error,
                         "this escape is no character, or only one half of a surrogate pair such "
                         "as \\ud83d\\ude00; remove it, or write the character itself");
    }
    const char *hint = explain_pasted_text(text->data, place.line);
    if (hint) {
        return node_fail(&place, error, "%s", hint);
    }
    char context[128] = "";
    if (parser->context) {
        text_format(context, sizeof context, " %s from line %zu", parser->context,
                    parser->context_mark.line + 1);
    }
    return node_fail(&place, error, "%s%s; %s", parser->problem ? parser->problem : "not YAML",
                     context,
                     starts_like_json(text->data)
                         ? "check the commas, quotes and brackets"
                         : "check the indentation, and put values with punctuation in 'quotes'");
}
