#include "config_api.h"

#include "base/response.h"
#include "editor/editor.h"
#include "site/command.h"

#include <stdlib.h>
#include <string.h>

/* In bytes. The limit is low because parsed JSON may take forty times its length. */
#define MAX_EDITS_LENGTH 131072

/* ---- Versions ---- */

static void add_version(struct http_request *request, const struct editor_version *version)
{
    http_add_header(request, "ETag", "\"%s\"", version->text);
}

/* The text is one character longer than a version, so that no longer tag is cut down to one. */
struct if_match_tag {
    char text[sizeof(struct editor_version) + 1];
};

/*
 * Returns the version in If-Match, or NULL if any version will do. A W/ is skipped, since a proxy
 * that compresses adds it. The quotes are optional, since shells remove them.
 */
static const char *expected_version(const struct http_request *request, struct if_match_tag *tag)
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

void config_api_show(const struct site *site, struct http_request *request)
{
    struct editor_version version;
    struct error error;
    char *text = editor_read(site->config, &version, &error);
    if (!text) {
        response_failure(request, HTTP_STATUS_CONFLICT, "%s", error.text);
        return;
    }
    add_version(request, &version);
    response_text(request, text);
    free(text);
}

void config_api_describe(const struct site *site, struct http_request *request)
{
    cJSON *info = editor_describe(site->config);
    cJSON_AddItemToObject(info, "running", config_to_json(site->config));
    response_json(request, HTTP_STATUS_OK, info);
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

static void respond_with_failure(struct http_request *request, enum http_status status,
                                 const struct editor_result *result)
{
    cJSON *failure = response_describe_failure(status, result->error.text);
    if (result->error.line) {
        cJSON_AddNumberToObject(failure, "line", result->error.line);
        cJSON_AddNumberToObject(failure, "column", result->error.column);
        cJSON_AddStringToObject(failure, "cause", error_cause(&result->error));
    }
    if (result->edit) {
        cJSON_AddNumberToObject(failure, "edit", result->edit);
    }
    cJSON_AddStringToObject(failure, "reason", result->reason);
    response_json(request, status, failure);
}

/* Returns false if the editor refused the change. The request has then been answered. */
static bool submit(const struct config *running, struct http_request *request,
                   struct editor_change change, struct editor_result *result)
{
    struct if_match_tag tag;
    change.version = expected_version(request, &tag);
    enum http_status status = status_of(editor_save(running, &change, result));
    if (status != HTTP_STATUS_OK) {
        respond_with_failure(request, status, result);
    }
    return status == HTTP_STATUS_OK;
}

static void save(const struct config *running, struct commands *commands,
                 struct http_request *request, struct editor_change change)
{
    struct editor_result result;
    if (!commands_have_room(commands)) {
        /* The change could not be applied, so it is not saved. The reload is refused as busy. */
        commands_execute(commands, request, COMMAND_RELOAD_TOPIC, "", 0);
    } else if (submit(running, request, change, &result)) {
        log_write(LOG_INFO, "%s has saved the configuration", request->peer);
        add_version(request, &result.version);
        commands_execute(commands, request, COMMAND_RELOAD_TOPIC, "", 0);
    }
}

static struct editor_change whole_text(const struct http_request *request)
{
    return (struct editor_change){.text = request->body, .length = request->length};
}

/*
 * Detects a text that would empty the file by accident. With --web, a file that says nothing is
 * valid. And `curl -d` joins a file's lines, so that its first comment swallows the rest. A text in
 * braces is exempt, since a # there is more likely part of a name.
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
    response_failure(request, HTTP_STATUS_BAD_REQUEST,
                     "the text is empty, or one line that ends in a comment. With curl, send it by "
                     "--data-binary, since -d drops line breaks; to empty the file, send {}");
}

void config_api_check(const struct site *site, struct http_request *request)
{
    struct editor_result result;
    struct editor_change change = whole_text(request);
    change.check_only = true;
    if (is_accident(request)) {
        refuse_accident(request);
    } else if (submit(site->config, request, change, &result)) {
        response_json(request, HTTP_STATUS_OK, response_describe_success());
    }
}

void config_api_replace(const struct config *running, struct commands *commands,
                        struct http_request *request)
{
    if (!http_header(request, "If-Match")) {
        response_failure(request, HTTP_STATUS_PRECONDITION_REQUIRED,
                         "send If-Match with the ETag that came with the text, so that nobody "
                         "else's change is lost; or with * to replace whatever is there");
    } else if (is_accident(request)) {
        refuse_accident(request);
    } else {
        save(running, commands, request, whole_text(request));
    }
}

void config_api_edit(const struct config *running, struct commands *commands,
                     struct http_request *request)
{
    struct error error;
    cJSON *edits = NULL;
    if (request->length > MAX_EDITS_LENGTH) {
        response_failure(request, HTTP_STATUS_BODY_TOO_LARGE,
                         "edits may take %d KB; send fewer at once", MAX_EDITS_LENGTH / 1024);
    } else if ((edits = json_parse(request->body, request->length, &error))) {
        save(running, commands, request, (struct editor_change){.edits = edits});
    } else {
        response_failure(request, HTTP_STATUS_BAD_REQUEST,
                         "%s; an edit looks like {\"op\":\"set\",\"key\":\"mqtt.url\",\"value\":"
                         "\"mqtt://host\"}",
                         error.text);
    }
    cJSON_Delete(edits);
}
