#include "probes.h"

#include "fingerprint.h"
#include "sicp/codec.h"

static const struct sicp_property *only_probe(const struct source *source)
{
    const struct sicp_model *model = source->context->settings->model;
    return model ? sicp_model_life_sign(model) : NULL;
}

size_t probes_per_id(const struct source *source)
{
    return only_probe(source) ? 1 : PRESENCE_PROBE_COUNT;
}

struct work probes_plan(struct source *source, int id, size_t position)
{
    return (struct work){.source = source,
                         .frame = only_probe(source) ? sicp_encode_read(id, only_probe(source))
                                                     : probe_frame(id, (enum probe)position),
                         .patience = WIRE_WAIT_BRIEFLY,
                         .yields = true,
                         .is_a_probe = true};
}

size_t probes_position_of(const struct source *source, const struct sicp_frame *frame)
{
    return only_probe(source) ? 0 : probe_of(frame);
}
