#include "site/config_versions.h"

#include <stdlib.h>

struct generation {
    struct generation *earlier;
    struct config *config;
    struct sicp_library own; /* as it was read; the configuration's may hold borrowed models */
};

struct config_versions {
    struct generation *newest;
};

static void append(struct config_versions *config_versions, struct config *config)
{
    struct generation *generation = memory_new(sizeof *generation);
    *generation = (struct generation){config_versions->newest, config, config->library};
    config_versions->newest = generation;
}

struct config_versions *config_versions_new(struct config *first)
{
    struct config_versions *config_versions = memory_new(sizeof *config_versions);
    append(config_versions, first);
    return config_versions;
}

static void follow_library(const struct sicp_model **model, const struct sicp_library *library)
{
    if (*model) {
        *model = sicp_library_find(library, (*model)->name, NULL);
    }
}

void config_versions_add(struct config_versions *config_versions, struct config *next)
{
    const struct sicp_library *lender = &config_versions->newest->config->library;
    struct sicp_library *library = &next->library;
    append(config_versions, next);
    library->unidentified = lender->unidentified;
    for (size_t i = 0; i < library->count; i++) {
        const struct sicp_model *old = sicp_library_find(lender, library->models[i]->name, NULL);
        if (old && config_model_equal(old, library->models[i])) {
            library->models[i] = old;
        }
    }
    for (size_t i = 0; i < next->chain_count; i++) {
        struct config_chain *chain = &next->chains[i];
        follow_library(&chain->settings.model, library);
        for (size_t j = 0; j < chain->display_count; j++) {
            follow_library(&chain->displays[j].model, library);
        }
    }
}

static bool lends(const struct generation *generation, const struct sicp_library *library)
{
    bool lent = generation->own.unidentified == library->unidentified;
    for (size_t i = 0; !lent && i < generation->own.count; i++) {
        const struct sicp_model *model = generation->own.models[i];
        lent = sicp_library_find(library, model->name, NULL) == model;
    }
    return lent;
}

static void remove_at(struct generation **link)
{
    struct generation *removed = *link;
    *link = removed->earlier;
    config_free(removed->config);
    free(removed);
}

void config_versions_prune(struct config_versions *config_versions)
{
    for (struct generation **link = &config_versions->newest->earlier; *link;) {
        if (lends(*link, &config_versions->newest->config->library)) {
            link = &(*link)->earlier;
        } else {
            remove_at(link);
        }
    }
}

void config_versions_free(struct config_versions *config_versions)
{
    while (config_versions->newest) {
        remove_at(&config_versions->newest);
    }
    free(config_versions);
}
