#include "site/raw.h"

#include "followers.h"

void site_send_raw(struct follower *sender, const struct site_chain *chain,
                   const struct sicp_frame *frame)
{
    follower_expect(sender);
    chain_send_raw(chain->engine, frame, sender);
}

void site_complete_raw(const struct chain_completion *completion)
{
    follower_deliver(completion->token, &(struct follower_result){.outcome = completion->outcome});
}
