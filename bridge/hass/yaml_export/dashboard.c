/* The dashboard's views: an overview, and one for each group and display. */
#include "cards.h"
#include "util/yaml_quote.h"

#include <string.h>

/* A section has room for two tiles side by side, or three small ones. */
#define TILES_IN_SECTION 3
#define MAX_SECTIONS_IN_ROW 4

struct dashboard {
    struct text *out;
    const struct site *site;
    const struct yaml_export_options *options;
};

static void add_link(const struct dashboard *dashboard, const struct device *device,
                     const char *indent, bool vertical)
{
    struct entity_ids ids = entity_ids_open(device, dashboard->options);
    cards_add_link(dashboard->out, &ids, indent, vertical);
    entity_ids_close(&ids);
}

static void begin_view(struct text *out, const char *title, const char *path, bool is_tab)
{
    text_append(out, "\n  - title: %s\n    path: %s\n%s    type: sections\n    sections:\n",
                yaml_quote(title).text, path, is_tab ? "" : "    subview: true\n");
}

/* ---- The overview ---- */

/* The heading under which a display or group is listed. NULL for a chain. */
static const char *heading_of(const struct device *device)
{
    if (device->group) {
        return device->group->config->area ? device->group->config->area : "Groups";
    }
    if (device->kind == DEVICE_CHAIN) {
        return NULL;
    }
    return device->configured && device->configured->area ? device->configured->area : "Displays";
}

static bool is_under(const struct device *device, const char *heading)
{
    return heading_of(device) && strcmp(heading_of(device), heading) == 0;
}

static const struct device *first_under(const struct site *site, const char *heading)
{
    FOR_EACH_DEVICE (device, site) {
        if (is_under(device, heading)) {
            return device;
        }
    }
    return NULL;
}

static void add_area(const struct dashboard *dashboard, const char *heading)
{
    cards_add_heading(dashboard->out, heading);
    FOR_EACH_DEVICE (device, dashboard->site) {
        if (is_under(device, heading)) {
            add_link(dashboard, device, CARDS_INDENT, false);
        }
    }
}

static void add_overview(const struct dashboard *dashboard)
{
    const struct site *site = dashboard->site;
    begin_view(dashboard->out, "Overview", "overview", true);
    FOR_EACH_DEVICE (device, site) {
        const char *heading = heading_of(device);
        if (heading && first_under(site, heading) == device) {
            add_area(dashboard, heading);
        }
    }
    for (size_t i = 0; i < site->config->chain_count; i++) {
        struct entity_ids ids = entity_ids_open(site->chains[i].device, dashboard->options);
        cards_add_chain(dashboard->out, &ids);
        entity_ids_close(&ids);
    }
}

/* ---- One device ---- */

/* Lays the members out as they hang on the wall. */
static void add_wall(const struct dashboard *dashboard, const struct group *group)
{
    int columns = group->config->wall.columns;
    int span = (columns + TILES_IN_SECTION - 1) / TILES_IN_SECTION;
    cards_add_heading(dashboard->out, "Tiles");
    text_append(dashboard->out,
                CARDS_INDENT "- type: grid\n" CARDS_INDENT "  columns: %d\n" CARDS_INDENT
                             "  square: false\n" CARDS_INDENT
                             "  grid_options: {columns: full}\n" CARDS_INDENT "  cards:\n",
                columns);
    for (size_t i = 0; i < group->config->member_count; i++) {
        add_link(dashboard, group->members[i], CARDS_INDENT "    ", true);
    }
    text_append(dashboard->out, "        column_span: %d\n",
                span < MAX_SECTIONS_IN_ROW ? span : MAX_SECTIONS_IN_ROW);
}

static void add_members(const struct dashboard *dashboard, const struct group *group)
{
    cards_add_heading(dashboard->out, "Displays");
    for (size_t i = 0; i < group->config->member_count; i++) {
        add_link(dashboard, group->members[i], CARDS_INDENT, false);
    }
}

static void add_view(const struct dashboard *dashboard, const struct device *device)
{
    const struct group *group = device->group;
    bool is_wall = group && group->config->wall.columns;
    struct entity_ids ids = entity_ids_open(device, dashboard->options);
    begin_view(dashboard->out, ids.name.text, cards_view_path(&ids).text, is_wall);
    if (is_wall) {
        add_wall(dashboard, group);
    } else if (group) {
        add_members(dashboard, group);
    }
    cards_add_controls(dashboard->out, &ids);
    if (!group) {
        cards_add_remote(dashboard->out, &ids);
    }
    cards_add_status(dashboard->out, &ids);
    entity_ids_close(&ids);
}

void yaml_export_dashboard(struct text *out, const struct site *site,
                           const struct yaml_export_options *options)
{
    struct dashboard dashboard = {out, site, options};
    text_append(out, "# From \"sicp2mqtt home-assistant dashboard\". It needs the package.\n"
                     "# Paste it into the raw configuration editor of a new dashboard.\n"
                     "views:");
    add_overview(&dashboard);
    FOR_EACH_DEVICE (device, site) {
        if (device_model(device)) {
            add_view(&dashboard, device);
        }
    }
}
