#include "routes.h"

#include "api/config_api.h"
#include "api/history_api.h"
#include "api/page.h"
#include "api/setup_api.h"
#include "base/response.h"
#include "site/command.h"

#include <stdlib.h>
#include <string.h>

#define TOPIC_PREFIX ACCESS_API "/"

/* One request on its way to an answer. */
struct route_call {
    const struct routes_parts *parts;
    const struct site *site;
    struct http_request *request;
    enum access_pass pass;
    const char *topic; /* what follows TOPIC_PREFIX in the path, or NULL */
};

struct route {
    enum http_method method;
    const char *path;
    void (*serve)(const struct route_call *call);
    const char *summary;
    /* NULL unless the route has many paths, in which case `path` is only a pattern for people. */
    bool (*matches)(const struct route_call *call);
    /* In place of `serve`, for a route that needs nothing but the site. */
    void (*serve_from_site)(const struct site *site, struct http_request *request);
};

/* ---- The page ---- */

static bool is_page_file(const struct route_call *call)
{
    return strcmp(call->request->path, "/") != 0 && page_has_file(call->request->path);
}

static void get_page(const struct route_call *call)
{
    page_send_file(call->request);
}

/* ---- Topics ---- */

static bool has_value(const struct route_call *call)
{
    return call->topic && topics_have_value(call->parts->topics, call->topic);
}

static void get_value(const struct route_call *call)
{
    cJSON *value = topics_value(call->parts->topics, call->topic);
    if (cJSON_IsString(value)) {
        response_text(call->request, value->valuestring);
        cJSON_Delete(value);
    } else {
        response_json(call->request, HTTP_STATUS_OK, value);
    }
}

static bool is_command(const struct route_call *call)
{
    return call->topic && command_has_topic(call->topic);
}

static void post_command(const struct route_call *call)
{
    commands_serve(call->parts->commands, call->request, call->topic);
}

static void get_events(const struct route_call *call)
{
    sse_open(call->parts->sse, call->request);
}

static void get_history(const struct route_call *call)
{
    history_api_events(call->parts->topics->host, call->request);
}

static void get_report(const struct route_call *call)
{
    history_api_report(call->parts->topics->host, call->request);
}

/* ---- A chain's line ---- */

/* Returns the chain's device if the topic is <chain>/`verb`, or else NULL. */
static const struct device *chain_for(const struct route_call *call, const char *verb)
{
    char *rest = memory_copy_string(call->topic);
    char *name = strsep(&rest, "/");
    const struct device *chain =
        text_equals(rest, verb) ? topics_find_chain(call->parts->topics, name) : NULL;
    free(name);
    return chain;
}

static bool is_raw(const struct route_call *call)
{
    return call->topic && chain_for(call, "raw");
}

static void post_raw(const struct route_call *call)
{
    line_api_send_raw(call->parts->line_api, chain_for(call, "raw"), call->request);
}

static bool is_set_id(const struct route_call *call)
{
    return call->topic && chain_for(call, "set-id");
}

static void post_set_id(const struct route_call *call)
{
    line_api_set_id(call->parts->line_api, chain_for(call, "set-id"), call->request);
}

/* ---- Setting up ---- */

static void get_log(const struct route_call *call)
{
    response_text(call->request, log_recent());
}

static void put_file(const struct route_call *call)
{
    config_api_replace(call->site->config, call->parts->commands, call->request);
}

static void patch_file(const struct route_call *call)
{
    config_api_edit(call->site->config, call->parts->commands, call->request);
}

/* ---- The login ---- */

static void get_login(const struct route_call *call)
{
    cJSON *answer = response_describe_success();
    cJSON_AddStringToObject(answer, "by", access_pass_names[call->pass]);
    response_json(call->request, HTTP_STATUS_OK, answer);
}

static void post_login(const struct route_call *call)
{
    access_log_in(call->parts->access, call->request, call->pass);
    get_login(call);
}

static void delete_login(const struct route_call *call)
{
    access_log_out(call->parts->access, call->request);
    response_json(call->request, HTTP_STATUS_OK, response_describe_success());
}

/* ---- The table ---- */

static void get_routes(const struct route_call *call);

static const struct route routes[] = {
    {HTTP_METHOD_GET, "/", get_page, .summary = "the page"},
    {HTTP_METHOD_GET, "/page/<file>", get_page, "its scripts, styles and pictures",
     .matches = is_page_file},
    {HTTP_METHOD_GET, "/api", get_routes, .summary = "this list"},
    {HTTP_METHOD_GET, "/api/login", get_login, .summary = "what let this request in"},
    {HTTP_METHOD_POST, "/api/login", post_login, .summary = "trades the password for a cookie"},
    {HTTP_METHOD_DELETE, "/api/login", delete_login, .summary = "ends the cookie's login"},
    {HTTP_METHOD_GET, "/api/bridge/events", get_events,
     .summary = "every value, then each change; with ?frames=CHAIN, that chain's frames too"},
    {HTTP_METHOD_GET, "/api/bridge/history", get_history,
     .summary = "events, the newest first; takes from, to, path, what, limit, next and format"},
    {HTTP_METHOD_GET, "/api/bridge/report", get_report,
     .summary = "each display's hours; takes from, to and format"},
    {HTTP_METHOD_GET, "/api/bridge/ports", .serve_from_site = setup_api_ports,
     .summary = "this machine's serial ports"},
    {HTTP_METHOD_GET, "/api/bridge/models", .serve_from_site = setup_api_models,
     .summary = "the known models"},
    {HTTP_METHOD_GET, "/api/bridge/log", get_log, .summary = "the recent log, without secrets"},
    {HTTP_METHOD_GET, "/api/bridge/config", .serve_from_site = config_api_show,
     .summary = "the file's text with its secrets masked, and an ETag"},
    {HTTP_METHOD_PUT, "/api/bridge/config", put_file,
     .summary = "checks, saves and applies the text; needs If-Match"},
    {HTTP_METHOD_PATCH, "/api/bridge/config", patch_file,
     .summary = "checks, saves and applies single edits"},
    {HTTP_METHOD_POST, "/api/bridge/config/check", .serve_from_site = config_api_check,
     .summary = "checks the text, and saves nothing"},
    {HTTP_METHOD_GET, "/api/bridge/config/info", .serve_from_site = config_api_describe,
     .summary = "whether the file can be written, its locked keys, and what is in force"},
    {HTTP_METHOD_GET, "/api/bridge/home-assistant/package", .serve_from_site = setup_api_package,
     .summary = "media players for Home Assistant"},
    {HTTP_METHOD_GET, "/api/bridge/home-assistant/dashboard",
     .serve_from_site = setup_api_dashboard, .summary = "a dashboard for Home Assistant"},
    {HTTP_METHOD_POST, "/api/<chain>/raw", post_raw, "sends any frame, and gives the replies",
     .matches = is_raw},
    {HTTP_METHOD_POST, "/api/<chain>/set-id", post_set_id,
     "reads or writes a lone display's Set ID", .matches = is_set_id},
    {HTTP_METHOD_GET, "/api/<topic>", get_value, "the topic's payload", .matches = has_value},
    {HTTP_METHOD_POST, "/api/<command>", post_command, "a command, answered by its result",
     .matches = is_command},
};

static void get_routes(const struct route_call *call)
{
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        cJSON *item = cJSON_CreateObject();
        cJSON_AddStringToObject(item, "method", http_method_names[routes[i].method]);
        cJSON_AddStringToObject(item, "path", routes[i].path);
        cJSON_AddStringToObject(item, "summary", routes[i].summary);
        cJSON_AddItemToArray(list, item);
    }
    response_json(call->request, HTTP_STATUS_OK, list);
}

static bool fits_path(const struct route *route, const struct route_call *call)
{
    return route->matches ? route->matches(call) : strcmp(route->path, call->request->path) == 0;
}

static const struct route *find_route(const struct route_call *call)
{
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        if (routes[i].method == call->request->method && fits_path(&routes[i], call)) {
            return &routes[i];
        }
    }
    return NULL;
}

static void refuse(const struct route_call *call)
{
    struct http_request *request = call->request;
    struct text methods = {0};
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        if (fits_path(&routes[i], call)) {
            text_append_item(&methods, http_method_names[routes[i].method]);
        }
    }
    /* A topic that has no value is not found, though it may take commands. */
    bool wants_value = call->topic && request->method == HTTP_METHOD_GET;
    if (methods.data && !wants_value) {
        http_add_header(request, "Allow", "%s", methods.data);
        response_failure(request, HTTP_STATUS_NOT_ALLOWED, "%s takes %s",
                         text_excerpt(request->path).text, methods.data);
    } else if (methods.data) {
        response_failure(request, HTTP_STATUS_NOT_FOUND, "%s holds no value; it takes %s",
                         text_excerpt(request->path).text, methods.data);
    } else {
        response_failure(
            request, HTTP_STATUS_NOT_FOUND,
            "there is nothing at %s; /api lists the routes, and /api/bridge/events the "
            "topics that have a value now",
            text_excerpt(request->path).text);
    }
    free(methods.data);
}

void routes_serve(const struct routes_parts *parts, struct http_request *request,
                  enum access_pass pass)
{
    bool is_topic = strncmp(request->path, TOPIC_PREFIX, strlen(TOPIC_PREFIX)) == 0;
    struct route_call call = {parts, parts->topics->host->site, request, pass,
                              is_topic ? request->path + strlen(TOPIC_PREFIX) : NULL};
    const struct route *route = find_route(&call);
    if (!route) {
        refuse(&call);
    } else if (route->serve) {
        route->serve(&call);
    } else {
        route->serve_from_site(call.site, request);
    }
}
