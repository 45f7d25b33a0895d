#include "site/raw.h"

#include "devices/observers.h"
#include "devices/stagger.h"
#include "sicp/codec.h"
#include "sicp/raw.h"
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

const char *site_raw_danger(const struct site_chain *chain, const struct sicp_frame *frame)
{
    const struct sicp_library *library = &chain->site->config->library;
    const struct sicp_property *power = sicp_model_power(library->unidentified);
    bool starts_all = frame->id == SICP_ID_WILDCARD && frame->mode == SICP_WRITE &&
                      sicp_decode_property(frame, library->unidentified) == power &&
                      sicp_decode_value(frame, power) != SICP_OFF;
    for (int id = 1; starts_all && id <= SICP_ID_MAX; id++) {
        if (chain->displays[id] && staggers_apply_to(chain->displays[id])) {
            return "this starts all displays at once, in spite of their stagger";
        }
    }
    return sicp_raw_danger(frame, library);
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
