#include "config_api.h"

#include "base/response.h"
#include "editor/editor.h"
#include "site/command.h"

#include <stdlib.h>
#include <string.h>

/* ---- Versions ---- */

static void add_version(struct http_request *request, const struct editor_version *version)
{
    http_add_header(request, "ETag", "\"%s\"", version->text);
}

/* One character longer than a version, so that a longer tag is not cut down to one. */
struct tag {
    char text[sizeof(struct editor_version) + 1];
};

/* NULL if any version will do. A proxy that compresses puts W/ before a tag; shells eat quotes. */
static const char *expected_version(const struct http_request *request, struct tag *tag)
{
    const char *header = http_header(request, "If-Match");
    if (!header || strcmp(header, "*") == 0) {
        return NULL;
    }
    header += strncmp(header, "W/", strlen("W/")) == 0 ? strlen("W/") : 0;
    header += *header == '"';
    text_format(tag->text, sizeof tag->text, "%.*s", (int)strcspn(header, "\""), header);
    return tag->text;
}

/* ---- Reading ---- */

void file_show(const struct config *running, struct http_request *request)
{
    struct editor_version version;
    struct error error;
    char *text = editor_read(running, &version, &error);
    if (!text) {
        answer_failure(request, HTTP_STATUS_CONFLICT, "%s", error.text);
        return;
    }
    add_version(request, &version);
    answer_text(request, text);
    free(text);
}

void file_describe(const struct config *running, struct http_request *request)
{
    cJSON *info = editor_describe(running);
    cJSON_AddItemToObject(info, "running", config_to_json(running));
    answer_json(request, HTTP_STATUS_OK, info);
}

/* ---- Changing ---- */

static enum http_status status_of(enum editor_outcome outcome)
{
    switch (outcome) {
    case EDITOR_DONE:
        return HTTP_STATUS_OK;
    case EDITOR_INVALID:
        return HTTP_STATUS_BAD_REQUEST;
    case EDITOR_FORBIDDEN:
        return HTTP_STATUS_FORBIDDEN;
    case EDITOR_UNSAFE:
    case EDITOR_READ_ONLY:
        return HTTP_STATUS_CONFLICT;
    case EDITOR_STALE:
        return HTTP_STATUS_PRECONDITION_FAILED;
    case EDITOR_FAILED:
        break;
    }
    return HTTP_STATUS_FAILED;
}

/* False if the editor refused, and then the request has been answered. */
static bool submit(const struct config *running, struct http_request *request,
                   struct editor_change change, struct editor_version *version)
{
    struct tag tag;
    struct error error;
    change.version = expected_version(request, &tag);
    enum http_status status = status_of(editor_save(running, &change, version, &error));
    if (status == HTTP_STATUS_OK) {
        return true;
    }
    struct config_fault fault = config_locate(&running->flags, &error);
    cJSON *failure = answer_describe_failure(status, error.text);
    if (fault.line) {
        cJSON_AddNumberToObject(failure, "line", (double)fault.line);
        cJSON_AddNumberToObject(failure, "column", (double)fault.column);
        cJSON_AddStringToObject(failure, "cause", fault.cause);
    }
    answer_json(request, status, failure);
    return false;
}

static void save(const struct config *running, struct commands *commands,
                 struct http_request *request, struct editor_change change)
{
    struct editor_version version;
    if (!commands_have_room(commands)) {
        /* Not saved either, as it could not be applied. This refuses it as busy. */
        commands_execute(commands, request, COMMAND_RELOAD_TOPIC, "", 0);
    } else if (submit(running, request, change, &version)) {
        log_write(LOG_INFO, "%s has saved the configuration", request->peer);
        add_version(request, &version);
        commands_execute(commands, request, COMMAND_RELOAD_TOPIC, "", 0);
    }
}

static struct editor_change whole_text(const struct http_request *request)
{
    return (struct editor_change){.text = request->body, .length = request->length};
}

/*
 * With --web, a file that says nothing is valid. And `curl -d` makes one line of a file, so that
 * its first comment swallows the rest. In braces, a # is more likely part of a name.
 */
static bool is_accident(const struct http_request *request)
{
    const char *start = request->body + strspn(request->body, " \t\r\n");
    bool is_one_line = strcspn(request->body, "\r\n") == request->length;
    return start == request->body + request->length ||
           (is_one_line && *start != '{' && strchr(start, '#'));
}

static void refuse_accident(struct http_request *request)
{
    answer_failure(request, HTTP_STATUS_BAD_REQUEST,
                   "the text is empty, or one line that ends in a comment. With curl, send it by "
                   "--data-binary, since -d drops line breaks; to empty the file, send {}");
}

void file_check(const struct config *running, struct http_request *request)
{
    struct editor_version version;
    struct editor_change change = whole_text(request);
    change.check_only = true;
    if (is_accident(request)) {
        refuse_accident(request);
    } else if (submit(running, request, change, &version)) {
        answer_json(request, HTTP_STATUS_OK, answer_describe_success());
    }
}

void file_replace(const struct config *running, struct commands *commands,
                  struct http_request *request)
{
    if (!http_header(request, "If-Match")) {
        answer_failure(request, HTTP_STATUS_PRECONDITION_REQUIRED,
                       "send If-Match with the ETag that came with the text, so that nobody "
                       "else's change is lost; or with * to replace whatever is there");
    } else if (is_accident(request)) {
        refuse_accident(request);
    } else {
        save(running, commands, request, whole_text(request));
    }
}

void file_edit(const struct config *running, struct commands *commands,
               struct http_request *request)
{
    struct error error;
    cJSON *edits = NULL;
    if (request->length > FILE_MAX_EDITS_LENGTH) {
        answer_failure(request, HTTP_STATUS_BODY_TOO_LARGE,
                       "edits may take %d KB; send fewer at once", FILE_MAX_EDITS_LENGTH / 1024);
    } else if ((edits = json_parse(request->body, request->length, &error))) {
        save(running, commands, request, (struct editor_change){.edits = edits});
    } else {
        answer_failure(request, HTTP_STATUS_BAD_REQUEST,
                       "%s; an edit looks like {\"op\":\"set\",\"key\":\"mqtt.url\",\"value\":"
                       "\"mqtt://host\"}",
                       error.text);
    }
    cJSON_Delete(edits);
}
