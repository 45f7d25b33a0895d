#include "probes.h"

#include "sicp/codec.h"

static const struct sicp_property *only_probe(const struct task *task)
{
    const struct sicp_model *model = task->context->settings->model;
    return model ? sicp_model_liveness_read(model) : NULL;
}

size_t probes_per_id(const struct task *task)
{
    return only_probe(task) ? 1 : SICP_PRESENCE_PROBE_COUNT;
}

struct work probes_plan(struct task *task, int id, size_t position)
{
    return (struct work){.task = task,
                         .frame = only_probe(task)
                                      ? sicp_encode_read(id, only_probe(task))
                                      : sicp_probe_frame(id, (enum sicp_probe)position),
                         .wait_policy = WIRE_WAIT_BRIEFLY,
                         .preemptible = true,
                         .is_a_probe = true};
}

size_t probes_position_of(const struct task *task, const struct sicp_frame *frame)
{
    return only_probe(task) ? 0 : sicp_probe_of(frame);
}
