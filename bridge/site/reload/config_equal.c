#include "config_equal.h"

static bool same_options(const struct sicp_options *a, const struct sicp_options *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        same = text_equals(a->items[i].name, b->items[i].name) &&
               text_equals(a->items[i].code, b->items[i].code);
    }
    return same;
}

static bool same_entity(const struct sicp_entity *a, const struct sicp_entity *b)
{
    return text_equals(a->name, b->name) && text_equals(a->icon, b->icon) &&
           text_equals(a->device_class, b->device_class) && text_equals(a->category, b->category) &&
           a->enabled == b->enabled && a->hidden == b->hidden && a->slider == b->slider;
}

static bool same_on_the_wire(const struct sicp_property *a, const struct sicp_property *b)
{
    return text_equals(a->write, b->write) && text_equals(a->read, b->read) &&
           text_equals(a->read_data, b->read_data) && text_equals(a->ack, b->ack) &&
           a->digits == b->digits && a->index == b->index && a->poll == b->poll &&
           a->destructive == b->destructive && same_options(&a->also_reads, &b->also_reads);
}

/* Every member counts: a change of one that is left out here would be ignored by a reload. */
static bool same_property(const struct sicp_property *a, const struct sicp_property *b)
{
    return text_equals(a->name, b->name) && a->type == b->type && a->min == b->min &&
           a->max == b->max && text_equals(a->unit, b->unit) &&
           same_options(&a->options, &b->options) && same_on_the_wire(a, b) &&
           a->combining == b->combining && same_options(&a->precedence, &b->precedence) &&
           same_entity(&a->entity, &b->entity);
}

bool likeness_of_models(const struct sicp_model *a, const struct sicp_model *b)
{
    bool same = text_equals(a->name, b->name) && text_equals(a->maker, b->maker) &&
                text_equals(a->description, b->description) &&
                a->property_count == b->property_count;
    for (size_t i = 0; same && i < a->property_count; i++) {
        same = same_property(&a->properties[i], &b->properties[i]);
    }
    return same;
}

bool likeness_of_chains(const struct config_chain *a, const struct config_chain *b)
{
    return text_equals(a->title, b->title) && a->allow_factory_reset == b->allow_factory_reset;
}

static bool same_source_names(const struct sicp_source_names *a, const struct sicp_source_names *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        same = text_equals(a->items[i].source, b->items[i].source) &&
               text_equals(a->items[i].shown, b->items[i].shown);
    }
    return same;
}

bool likeness_of_displays(const struct config_display *a, const struct config_display *b)
{
    if (!a || !b) {
        return a == b;
    }
    return text_equals(a->name, b->name) && text_equals(a->area, b->area) &&
           same_source_names(&a->source_names, &b->source_names);
}

bool likeness_of_groups(const struct config_group *a, const struct config_group *b)
{
    return text_equals(a->title, b->title) && text_equals(a->area, b->area) &&
           a->wall.columns == b->wall.columns && a->wall.rows == b->wall.rows &&
           a->member_count == b->member_count;
}
