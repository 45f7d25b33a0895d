#include "chain_listener.h"

#include "change/settings.h"
#include "command/result.h"
#include "devices/device_list.h"
#include "devices/group.h"
#include "devices/observers.h"
#include "problem/tracker.h"
#include "site/device.h"
#include "site/raw.h"

/* The context is the chain's device, because a `struct site_chain` moves at each reload. */
static struct site_chain *chain_of(void *context)
{
    return ((struct device *)context)->chain;
}

static void rebuild_groups_of(const struct device *display)
{
    const struct site *site = display->site;
    for (size_t i = 0; display->in_group && i < site->config->group_count; i++) {
        struct device *device = site->groups[i];
        if (group_has(device->group, display)) {
            group_rebuild(device->group);
            device->info_revision++;
        }
    }
}

static void on_changed(void *context, int id)
{
    struct site_chain *chain = chain_of(context);
    struct device *device = device_list_display(chain, id);
    const struct sicp_model *model = chain_view(chain->engine, id).model;
    if (model != device->last_model) {
        device->last_model = model;
        device->forgotten = false;
        device->info_revision++;
        rebuild_groups_of(device);
    }
    device->was_starting &= !device_is_online(device);
    settings_update(device, site_chain_now(chain));
    device_mark_changed(device);
    if (chain->site->state == SITE_RUNNING) {
        problems_judge(chain->site, device, site_chain_now(chain));
    }
    const struct site_host *host = &chain->site->host;
    if (host->store_soon && chain_put_back(chain->engine, id, &(struct sicp_frame){0})) {
        host->store_soon(host->context);
    }
}

static void on_writing(void *context, const struct chain_sent_write *write)
{
    const struct site_chain *chain = chain_of(context);
    chain->site->commanded_at = site_chain_now(chain);
    if (write->property) {
        settings_on_write(chain->displays[write->id], write, result_cause(write->token),
                          site_chain_now(chain));
    } else {
        /* Only the HTTP API takes raw frames. */
        settings_on_action(chain->displays[write->id], CHANGE_BY_HTTP, site_chain_now(chain));
    }
}

static bool may_be_for_want_of_signal(const struct site_chain *chain,
                                      const struct chain_completion *completion)
{
    return (completion->outcome == CHAIN_TIMEOUT || completion->outcome == CHAIN_REFUSED) &&
           !completion->explanation && !text_equals(completion->property, "power") &&
           device_problem(chain->displays[completion->id]) == PROBLEM_NO_SIGNAL;
}

static void on_completed(void *context, const struct chain_completion *completion)
{
    if (!completion->property) {
        site_complete_raw(completion);
        return;
    }
    const struct site_chain *chain = chain_of(context);
    /* A group's phase counts the members that wait for their turn, and this one no longer does. */
    if (completion->id && completion->outcome != CHAIN_OK &&
        chain->displays[completion->id]->in_group) {
        device_mark_changed(chain->displays[completion->id]);
    }
    if (completion->id) {
        settings_on_completion(chain->displays[completion->id], completion, site_chain_now(chain));
    }
    struct chain_completion explained = *completion;
    if (may_be_for_want_of_signal(chain, completion)) {
        explained.explanation = "the display did not take it; some take no settings while they "
                                "have no signal, so mend that first";
    }
    if (completion->outcome == CHAIN_UNAVAILABLE && chain_port_is_open(chain->engine)) {
        explained.explanation = "the display has been taken out of the configuration";
    }
    result_on_completion(completion->token, chain->config->name, &explained);
}

/* A scan's progress changes with each frame, and with the notice that ends the scan. */
static void follow_scan(struct site_chain *chain)
{
    if (chain->scan_progress < 100) {
        site_update_scan_progress(chain);
    }
}

static void on_notice(void *context, const struct notice *notice)
{
    struct site_chain *chain = chain_of(context);
    const char *name = chain->config->name;
    struct site_path display = site_path_of_display(name, notice->id);
    observers_notify_event(chain->site,
                           &(struct site_event){.kind = SITE_NOTICE,
                                                .path = notice->id ? display.text : name,
                                                .notice = notice});
    follow_scan(chain);
}

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct site_chain *chain = chain_of(context);
    observers_notify_frame(chain, frame, sent);
    follow_scan(chain);
}

struct chain *chain_listener_new_engine(struct device *chain, const struct chain_settings *settings)
{
    return chain_new(settings, (struct chain_listener){.context = chain,
                                                       .changed = on_changed,
                                                       .writing = on_writing,
                                                       .completed = on_completed,
                                                       .notice = on_notice,
                                                       .frame = on_frame});
}
