/* The words for how a command ended. */
#include "chain/chain.h"

static const struct {
    const char *name;
    const char *explanation;
} outcomes[] = {
    [CHAIN_OK] = {"ok", "done"},
    [CHAIN_INVALID] = {"invalid", "the display turned out to be a model without this value"},
    [CHAIN_REFUSED] = {"refused", "the display answered ERROR; it may be off, or be another model"},
    [CHAIN_TIMEOUT] = {"timeout",
                       "the display did not answer; check its power, cable, Set ID and model"},
    [CHAIN_SUPERSEDED] = {"superseded", "a newer command took its place"},
    [CHAIN_UNAVAILABLE] = {"unavailable", "the port is down; send it again once that is back"},
    [CHAIN_BUSY] = {"busy", "too many commands are waiting; send them more slowly"},
};

const char *chain_outcome_name(enum chain_outcome outcome)
{
    return outcomes[outcome].name;
}

const char *chain_outcome_explanation(enum chain_outcome outcome)
{
    return outcomes[outcome].explanation;
}
