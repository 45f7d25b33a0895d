#include "site/raw.h"

#include "model/observers.h"
#include "site/payload.h"

#include <stdlib.h>

/* A completion's token. */
struct errand {
    struct observer *sender;
    bool is_about_id;
};

static struct errand *begin(struct observer *sender, bool is_about_id)
{
    struct errand *errand = memory_new(sizeof *errand);
    *errand = (struct errand){sender, is_about_id};
    observer_expect(sender);
    return errand;
}

void site_send_raw(struct observer *sender, const struct site_chain *chain,
                   const struct sicp_frame *frame)
{
    chain_send_raw(chain->engine, frame, begin(sender, false));
}

void site_set_id(struct observer *sender, const struct site_chain *chain, int wanted)
{
    chain_set_id(chain->engine, wanted, begin(sender, true));
}

void site_complete_raw(const struct chain_completion *completion)
{
    struct errand *errand = completion->token;
    char *payload = errand->is_about_id
                        ? json_finish(payload_set_id(completion->outcome, completion->id,
                                                     completion->explanation))
                        : NULL;
    observer_deliver(errand->sender,
                     &(struct observer_result){.outcome = completion->outcome, .payload = payload});
    free(payload);
    free(errand);
}
