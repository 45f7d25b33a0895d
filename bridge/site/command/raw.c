#include "site/raw.h"

#include "devices/observers.h"
#include "site/payload.h"

#include <stdlib.h>

/* The token that the chain gets with a raw frame or a Set ID. */
struct raw_request {
    struct observer *sender;
    bool is_about_id;
};

static struct raw_request *begin(struct observer *sender, bool is_about_id)
{
    struct raw_request *raw_request = memory_new(sizeof *raw_request);
    *raw_request = (struct raw_request){sender, is_about_id};
    observer_expect(sender);
    return raw_request;
}

void site_send_raw(struct observer *sender, const struct site_chain *chain,
                   const struct sicp_frame *frame)
{
    chain_send_raw(chain->engine, frame, begin(sender, false));
    site_wake_lines(chain->site);
}

void site_set_id(struct observer *sender, const struct site_chain *chain, int wanted)
{
    chain_set_id(chain->engine, wanted, begin(sender, true));
    site_wake_lines(chain->site);
}

void site_complete_raw(const struct chain_completion *completion)
{
    struct raw_request *raw_request = completion->token;
    char *payload = raw_request->is_about_id
                        ? json_finish(payload_set_id(completion->outcome, completion->id,
                                                     completion->explanation))
                        : NULL;
    observer_deliver(raw_request->sender,
                     &(struct observer_result){.outcome = completion->outcome, .payload = payload});
    free(payload);
    free(raw_request);
}
