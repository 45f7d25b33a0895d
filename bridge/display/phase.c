#include "display/phase.h"

const char *display_phase_name(enum display_phase phase)
{
    static const char *const names[] = {[DISPLAY_PHASE_UNREACHABLE] = "unreachable",
                                        [DISPLAY_PHASE_OFF] = "off",
                                        [DISPLAY_PHASE_STARTING] = "starting",
                                        [DISPLAY_PHASE_ON] = "on"};
    return names[phase];
}
