#include "results.h"

#include "util/memory.h"

bool examine_is_possible(const struct sicp_model *model)
{
    for (size_t i = 0; i < model->property_count; i++) {
        if (model->properties[i].read) {
            struct exchange_record record = record_for_read(1, &model->properties[i]);
            if (!record_looks_like_write(&record)) {
                return true;
            }
        }
    }
    return false;
}

struct examination *examine(const struct examine_options *options, const struct examine_port *port)
{
    struct examination *examination = memory_new(sizeof *examination);
    examination->options = *options;
    struct exchanger exchanger = {
        .options = options, .port = port, .traffic = &examination->traffic};
    read_all(&exchanger, &examination->readout);
    examination->found_power = readout_power(&examination->readout);
    if (options->power_cycle && !exchange_is_stopping(&exchanger)) {
        power_cycle_run(&examination->cycle, &exchanger, &examination->readout);
    }
    examination->cut_short = exchange_is_stopping(&exchanger);
    return examination;
}

enum examine_outcome examine_outcome(const struct examination *examination)
{
    if (!examination->traffic.replies && !examination->cut_short) {
        return EXAMINE_UNANSWERED;
    }
    if (!power_cycle_is_restored(&examination->cycle)) {
        return EXAMINE_NOT_RESTORED;
    }
    return examination->cut_short ? EXAMINE_CUT_SHORT : EXAMINE_COMPLETE;
}
