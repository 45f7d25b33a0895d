#include "site/config_versions.h"

#include <stdlib.h>

struct config_version {
    struct config_version *earlier;
    struct config *config;
    struct sicp_library own; /* as it was read; `config->library` may hold older versions' models */
};

struct config_versions {
    struct config_version *newest;
};

static void add_version(struct config_versions *config_versions, struct config *config)
{
    struct config_version *config_version = memory_new(sizeof *config_version);
    *config_version = (struct config_version){config_versions->newest, config, config->library};
    config_versions->newest = config_version;
}

struct config_versions *config_versions_new(struct config *first)
{
    struct config_versions *config_versions = memory_new(sizeof *config_versions);
    add_version(config_versions, first);
    return config_versions;
}

static void point_into_library(const struct sicp_model **model, const struct sicp_library *library)
{
    if (*model) {
        *model = sicp_library_find(library, (*model)->name, NULL);
    }
}

void config_versions_add(struct config_versions *config_versions, struct config *next)
{
    const struct sicp_library *current = &config_versions->newest->config->library;
    struct sicp_library *library = &next->library;
    add_version(config_versions, next);
    library->unidentified = current->unidentified;
    for (size_t i = 0; i < library->count; i++) {
        const struct sicp_model *old = sicp_library_find(current, library->models[i]->name, NULL);
        if (old && config_model_equal(old, library->models[i])) {
            library->models[i] = old;
        }
    }
    for (size_t i = 0; i < next->chain_count; i++) {
        struct config_chain *chain = &next->chains[i];
        point_into_library(&chain->settings.model, library);
        for (size_t j = 0; j < chain->display_count; j++) {
            point_into_library(&chain->displays[j].model, library);
        }
    }
}

static bool shares_a_model(const struct config_version *config_version,
                           const struct sicp_library *library)
{
    bool shared = config_version->own.unidentified == library->unidentified;
    for (size_t i = 0; !shared && i < config_version->own.count; i++) {
        const struct sicp_model *model = config_version->own.models[i];
        shared = sicp_library_find(library, model->name, NULL) == model;
    }
    return shared;
}

static void remove_at(struct config_version **link)
{
    struct config_version *removed = *link;
    *link = removed->earlier;
    config_free(removed->config);
    free(removed);
}

void config_versions_prune(struct config_versions *config_versions)
{
    for (struct config_version **link = &config_versions->newest->earlier; *link;) {
        if (shares_a_model(*link, &config_versions->newest->config->library)) {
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
