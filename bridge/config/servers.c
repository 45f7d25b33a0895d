/* The sections of the bridge's two servers: http, for health and metrics, and web. */
#include "login.h"
#include "sections.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>

#define MAX_HOSTS 64
#define HTTP(member) FIELD_AT(struct config_http, member)
#define WEB(member) FIELD_AT(struct config_web, member)

/* Reads an address and a port into `address`, and as text into `listen`, which is NULL for "off".
 */
static bool read_listen_address(struct reader *reader, const struct field *field,
                                const struct node *node, const char *example, const char **listen,
                                struct address *address)
{
    if (!field_read_text(reader, field, node, listen)) {
        return false;
    }
    bool on = true;
    if (*listen && parse_boolean(*listen, &on) && !on) {
        *listen = NULL;
    }
    return !*listen || (parse_address(*listen, -1, address) && address->port) ||
           node_fail(node, reader->error,
                     "listen takes an address and a port, such as %s, or off; not \"%s\"", example,
                     text_excerpt(*listen).text);
}

static bool read_http_listen(struct reader *reader, const struct field *field,
                             const struct node *node, void *target)
{
    struct config_http *http = target;
    return read_listen_address(reader, field, node, "127.0.0.1:9464", &http->listen,
                               &http->address);
}

const struct field http_fields[] = {
    {"listen", FIELD_TEXT, HTTP(listen), .read_struct = read_http_listen,
     .on_change = FIELD_NEEDS_RESTART},
    {NULL, FIELD_BYTES, HTTP(address), .on_change = FIELD_NEEDS_RESTART},
    {0},
};

static bool read_web_listen(struct reader *reader, const struct field *field,
                            const struct node *node, void *target)
{
    struct config_web *web = target;
    return read_listen_address(reader, field, node, "127.0.0.1:8099", &web->listen, &web->address);
}

/* A port is allowed and ignored, because people copy it from the browser along with the name. */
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

static void print_hosts(struct printer printer, const char *key, const void *whole_struct)
{
    const struct config_web *web = whole_struct;
    cJSON_AddItemToObject(printer.json, key,
                          cJSON_CreateStringArray(web->hosts, (int)web->host_count));
}

static bool read_proxy(struct reader *reader, const struct field *field, const struct node *node,
                       void *target)
{
    const char **proxy = target;
    if (!field_read_text(reader, field, node, target)) {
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

static const struct field host_fields[] = {{NULL, FIELD_TEXT, .size = sizeof(char *)}, {0}};

const struct field web_fields[] = {
    {"listen", FIELD_TEXT, WEB(listen), .read_struct = read_web_listen,
     .on_change = FIELD_NEEDS_RESTART},
    {"password", FIELD_TEXT, WEB(password), .read = login_read_password, .secrecy = FIELD_SECRET,
     .alternative = "password_file"},
    {"password_file", FIELD_TEXT, WEB(password_file), .read = field_read_path, .max = 1024,
     .alternative = "password"},
    {"hosts", FIELD_LIST, FIELD_ITEMS_AT(struct config_web, hosts, host_count),
     .fields = host_fields, .read_struct = read_hosts, .print = print_hosts, .omit_if_unset = true},
    {"trusted_proxy", FIELD_TEXT, WEB(trusted_proxy), .read = read_proxy},
    {NULL, FIELD_BYTES, WEB(address), .on_change = FIELD_NEEDS_RESTART},
    {0},
};
