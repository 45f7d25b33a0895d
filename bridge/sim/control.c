#include "sim/control.h"

#include "sicp/ids.h"
#include "sicp/value.h"
#include "util/memory.h"
#include "util/parse.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

const char sim_control_help[] =
    "While it runs, it takes these lines on standard input:\n"
    "  set IDS PROPERTY VALUE   change a value, as by remote control\n"
    "  get ID PROPERTY          print a value\n"
    "  cut IDS                  cut the mains: clocks restart, and those that were on boot again\n"
    "  unplug IDS               take displays off the cable\n"
    "  plug IDS                 put them back\n"
    "  add IDS=MODEL            connect new displays\n"
    "  swap IDS [MODEL] [ID]    replace displays with new ones, which have factory settings\n"
    "  fault IDS NAME VALUE     set one of the faults above, such as: fault 1-3 loss 20\n"
    "  force IDS COMMAND DATA   answer COMMAND with four characters, with ERROR, or (-) not at "
    "all\n"
    "  say FRAME                send a frame that nobody asked for\n";

struct control_line {
    char *words[4];
    const struct sicp_library *library;
    usec_t now;
    struct error *answer;
};

static bool do_set(struct sim_panel *panel, const struct control_line *line)
{
    const struct sicp_property *property =
        sicp_model_find(panel->model, line->words[2], line->answer);
    int value =
        property ? sicp_value_parse(property, line->words[3], NULL, line->answer) : SICP_UNKNOWN;
    if (value != SICP_UNKNOWN) {
        sim_panel_set(panel, property, value, line->now);
    }
    return value != SICP_UNKNOWN;
}

static bool do_get(struct sim_panel *panel, const struct control_line *line)
{
    const struct sicp_property *property =
        sicp_model_find(panel->model, line->words[2], line->answer);
    if (property) {
        int value = sim_panel_get(panel, property, line->now);
        error_set(line->answer, "%s", sicp_value_format(property, value, NULL).text);
    }
    return property != NULL;
}

static bool do_cut(struct sim_panel *panel, const struct control_line *line)
{
    sim_panel_cut(panel, line->now);
    return true;
}

static bool do_plug(struct sim_panel *panel, const struct control_line *line)
{
    panel->unplugged = strcmp(line->words[0], "unplug") == 0;
    return true;
}

static bool do_swap(struct sim_panel *panel, const struct control_line *line)
{
    const struct sicp_model *model = panel->model;
    int id = panel->id;
    bool names_model = *line->words[3] || !parse_integer(line->words[2], 0, INT_MAX, &(int){0});
    const char *new_id = line->words[names_model ? 3 : 2];
    if (names_model && *line->words[2]) {
        model = sicp_library_find(line->library, line->words[2], line->answer);
    }
    if (*new_id && !parse_integer(new_id, 1, SICP_ID_MAX, &id)) {
        return error_set(line->answer, "a Set ID is from 1 to %d; write it as: swap 3 sirius 1",
                         SICP_ID_MAX);
    }
    if (model) {
        sim_panel_swap(panel, id, model, line->now);
    }
    return model != NULL;
}

static bool do_fault(struct sim_panel *panel, const struct control_line *line)
{
    return sim_faults_set(&panel->faults, line->words[2], line->words[3], line->answer);
}

static bool do_force(struct sim_panel *panel, const struct control_line *line)
{
    const char *data = strcmp(line->words[3], "-") == 0 ? "" : line->words[3];
    if (strlen(line->words[2]) != SICP_COMMAND_SIZE ||
        (*data && strlen(data) != SICP_DATA_SIZE && strcmp(data, "ERROR") != 0)) {
        return error_set(line->answer, "write it as: force 1 MIS COM#");
    }
    text_format(panel->forced_command, sizeof panel->forced_command, "%s", line->words[2]);
    text_format(panel->forced_data, sizeof panel->forced_data, "%s", data);
    return true;
}

static bool say(struct sim_chain *sim, const struct control_line *line)
{
    struct sicp_frame frame;
    uint8_t bytes[SICP_FRAME_SIZE];
    if (!sicp_frame_parse(line->words[1], &frame)) {
        return error_set(line->answer, "write it as: say 001PWS#OFF#");
    }
    sicp_frame_encode(&frame, bytes);
    sim_chain_send(sim, bytes, sizeof bytes, usec_max(line->now, sim->replies_end));
    return true;
}

typedef bool panel_action(struct sim_panel *panel, const struct control_line *line);

static bool for_panels(struct sim_chain *sim, const struct control_line *line, panel_action *action)
{
    struct sicp_ids ids;
    bool found = false;
    if (!sicp_ids_parse(line->words[1], &ids, line->answer)) {
        return false;
    }
    for (size_t i = 0; i < sim->panel_count; i++) {
        bool meant = sicp_ids_contain(&ids, sim->panels[i].id);
        if (meant && !action(&sim->panels[i], line)) {
            return false;
        }
        found |= meant;
    }
    return found || error_set(line->answer, "no display has such an ID; add one first");
}

static bool execute(struct sim_chain *sim, const struct control_line *line)
{
    static const struct {
        const char *verb;
        panel_action *action;
    } actions[] = {{"set", do_set},     {"get", do_get},     {"cut", do_cut},
                   {"plug", do_plug},   {"unplug", do_plug}, {"swap", do_swap},
                   {"fault", do_fault}, {"force", do_force}};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (strcmp(line->words[0], actions[i].verb) == 0) {
            return for_panels(sim, line, actions[i].action);
        }
    }
    if (strcmp(line->words[0], "add") == 0) {
        return sim_chain_add(sim, line->words[1], line->library, line->answer);
    }
    if (strcmp(line->words[0], "say") == 0) {
        return say(sim, line);
    }
    return error_set(line->answer, "the commands are set, get, cut, unplug, plug, add, swap, "
                                   "fault, force and say; see sicp2mqtt simulate --help");
}

bool sim_control(struct sim_chain *sim, const struct sicp_library *library, const char *text,
                 usec_t now, struct error *answer)
{
    char *copy = memory_copy_string(text);
    char *rest = copy;
    struct control_line line = {.library = library, .now = now, .answer = answer};
    for (size_t i = 0; i < COUNT_OF(line.words); i++) {
        rest = text_trim(rest);
        line.words[i] = rest; /* the last word is all the rest, spaces included */
        rest += strcspn(rest, i + 1 < COUNT_OF(line.words) ? " " : "");
        if (*rest) {
            *rest++ = '\0';
        }
    }
    answer->text[0] = '\0';
    bool ok = execute(sim, &line);
    free(copy);
    return ok;
}
