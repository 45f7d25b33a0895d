#include "results.h"

#include "util/memory.h"

bool examine_is_possible(const struct sicp_model *model)
{
    for (size_t i = 0; i < model->property_count; i++) {
        if (model->properties[i].read) {
            struct reading reading = reading_of(1, &model->properties[i]);
            if (!reading_looks_like_write(&reading)) {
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
    struct dialogue dialogue = {.options = options, .port = port, .traffic = &examination->traffic};
    survey_take(&dialogue, &examination->survey);
    examination->found_power = survey_power(&examination->survey);
    if (options->power_cycle && !dialogue_is_stopping(&dialogue)) {
        cycle_run(&examination->cycle, &dialogue, &examination->survey);
    }
    examination->cut_short = dialogue_is_stopping(&dialogue);
    return examination;
}

enum examine_outcome examine_outcome(const struct examination *examination)
{
    if (!examination->traffic.replies && !examination->cut_short) {
        return EXAMINE_UNANSWERED;
    }
    if (!cycle_is_restored(&examination->cycle)) {
        return EXAMINE_NOT_RESTORED;
    }
    return examination->cut_short ? EXAMINE_CUT_SHORT : EXAMINE_COMPLETE;
}
