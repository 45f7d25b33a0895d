#include "readback.h"

/* The first level below the base topic: "group", and then each chain, configured or left over. */
static const char *branch_at(const struct site *site, size_t position)
{
    if (position == 0) {
        return "group";
    }
    FOR_EACH_DEVICE (device, site) {
        if (device->kind == DEVICE_CHAIN && --position == 0) {
            return device->path;
        }
    }
    return NULL;
}

typedef void subscription_change(struct client *client, const char *filter);

static void apply(subscription_change *change, const struct site *site, struct client *client,
                  const char *branch, const char *rest)
{
    char filter[512];
    text_format(filter, sizeof filter, "%s/%s/%s", site->config->mqtt.base_topic, branch, rest);
    change(client, filter);
}

/* Step 0 finds the chains. Each branch then takes two steps. Returns false after the last. */
static bool apply_step(subscription_change *change, const struct site *site, struct client *client,
                       size_t step)
{
    const char *branch = step ? branch_at(site, (step - 1) / 2) : "+";
    if (step == 0) {
        apply(change, site, client, branch, "status");
    } else if (branch && step % 2 == 1) {
        apply(change, site, client, branch, "+/info");
    } else if (branch) {
        apply(change, site, client, branch, "+/state");
        apply(change, site, client, branch, "+/status");
    }
    return branch != NULL;
}

void readback_advance(struct readback *readback, struct mirror *mirror, struct client *client)
{
    const struct site *site = mirror->site;
    if (readback->subscribed) {
        apply_step(client_unsubscribe, site, client, readback->step++);
        readback->subscribed = false;
        return;
    }
    if (readback->step % 2 == 1) {
        mirror_release_info(mirror);
    }
    readback->subscribed = apply_step(client_subscribe, site, client, readback->step);
    readback->done = !readback->subscribed;
}
