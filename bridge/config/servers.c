/* The section web. */
#include "login.h"
#include "sections.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>

#define MAX_HOSTS 64
#define WEB_FIELD(member) offsetof(struct config_web, member)

static bool read_listen(struct reader *reader, const struct field *field, const struct node *node,
                        void *target)
{
    struct config_web *web = target;
    return services_read_listen(reader, field, node, &web->listen, &web->address);
}

/* A port does no harm, and people copy it from the browser along with the name. */
static bool add_host(struct reader *reader, const struct node *place, const char *text,
                     struct config_web *web)
{
    struct address address;
    if (!parse_address(text, 0, &address)) {
        return node_fail(place, reader->error,
                         "hosts takes whole names such as displays.example.org, without http:// "
                         "or a path; not \"%s\"",
                         text_excerpt(text).text);
    }
    if (web->host_count == MAX_HOSTS) {
        return node_fail(place, reader->error, "more than %d hosts; set a password instead",
                         MAX_HOSTS);
    }
    size_t length = strlen(address.host);
    char *host = arena_copy_bytes(&reader->config->arena, address.host,
                                  length - (address.host[length - 1] == '.'));
    for (char *at = host; *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    web->hosts[web->host_count++] = host;
    return true;
}

/* A variable cannot hold a list, so one value may name several, with commas or spaces. */
static bool read_hosts(struct reader *reader, const struct field *field, const struct node *node,
                       void *target)
{
    struct config_web *web = target;
    web->hosts = arena_new(&reader->config->arena, MAX_HOSTS, sizeof *web->hosts);
    for (const struct entry *entry = fields_as_list(reader, node)->first; entry;
         entry = entry->next) {
        if (!fields_expect(reader, entry->value, NODE_TEXT, field->key)) {
            return false;
        }
        for (char *rest = arena_copy_string(reader->scratch, entry->value->text); rest;) {
            const char *host = strsep(&rest, ", \t\r\n");
            if (*host && !add_host(reader, entry->value, host, web)) {
                return false;
            }
        }
    }
    return true;
}

static bool read_proxy(struct reader *reader, const struct field *field, const struct node *node,
                       void *target)
{
    const char **proxy = target;
    if (!field_text(reader, field, node, target)) {
        return false;
    }
    if (!*proxy) {
        return true;
    }
    int family = strchr(*proxy, ':') ? AF_INET6 : AF_INET;
    struct in6_addr binary = IN6ADDR_ANY_INIT;
    if (inet_pton(family, *proxy, &binary) != 1 || IN6_IS_ADDR_UNSPECIFIED(&binary)) {
        return node_fail(node, reader->error,
                         "%s takes the one IP address that the proxy connects from, such as "
                         "127.0.0.2, and no name, port or range; not \"%s\"",
                         field->key, text_excerpt(*proxy).text);
    }
    char text[INET6_ADDRSTRLEN];
    *proxy =
        arena_copy_string(&reader->config->arena, inet_ntop(family, &binary, text, sizeof text));
    return true;
}

const struct field web_fields[] = {
    {"listen", read_listen, .example = "127.0.0.1:8099"},
    {"password", services_read_password, .offset = WEB_FIELD(password), .secret = true},
    {"password_file", services_read_path, .offset = WEB_FIELD(password_file), .max = 1024},
    {"hosts", .read = read_hosts},
    {"trusted_proxy", read_proxy, .offset = WEB_FIELD(trusted_proxy)},
    {0},
};

bool web_complete(struct reader *reader, const struct node *map)
{
    struct config_web *web = &reader->config->web;
    const struct node *file = node_get(map, "password_file");
    if (web->password_file && web->password) {
        return node_fail(file, reader->error, "give either a password or password_file, not both");
    }
    return !web->password_file ||
           login_load_password(reader, file, web->password_file, &web->password);
}
