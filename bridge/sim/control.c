#include "sim/control.h"

#include "sicp/ids.h"
#include "sicp/value.h"
#include "util/memory.h"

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
    "  fault IDS NAME VALUE     set one of the faults above, such as: fault 1-3 loss 20\n"
    "  force IDS COMMAND DATA   answer COMMAND with four characters, with ERROR, or (-) not at "
    "all\n"
    "  say FRAME                send a frame that nobody asked for\n";

struct order {
    char *words[4];
    usec_t now;
    struct error *answer;
};

static bool do_set(struct sim_panel *panel, const struct order *order)
{
    const struct sicp_property *property =
        sicp_model_find(panel->model, order->words[2], order->answer);
    int value =
        property ? sicp_value_parse(property, order->words[3], NULL, order->answer) : SICP_UNKNOWN;
    if (value != SICP_UNKNOWN) {
        sim_panel_set(panel, property, value, order->now);
    }
    return value != SICP_UNKNOWN;
}

static bool do_get(struct sim_panel *panel, const struct order *order)
{
    const struct sicp_property *property =
        sicp_model_find(panel->model, order->words[2], order->answer);
    if (property) {
        int value = sim_panel_get(panel, property, order->now);
        error_set(order->answer, "%s", sicp_value_format(property, value, NULL).text);
    }
    return property != NULL;
}

static bool do_cut(struct sim_panel *panel, const struct order *order)
{
    sim_panel_cut(panel, order->now);
    return true;
}

static bool do_plug(struct sim_panel *panel, const struct order *order)
{
    panel->unplugged = strcmp(order->words[0], "unplug") == 0;
    return true;
}

static bool do_fault(struct sim_panel *panel, const struct order *order)
{
    return sim_faults_set(&panel->faults, order->words[2], order->words[3], order->answer);
}

static bool do_force(struct sim_panel *panel, const struct order *order)
{
    const char *data = strcmp(order->words[3], "-") == 0 ? "" : order->words[3];
    if (strlen(order->words[2]) != SICP_COMMAND_SIZE ||
        (*data && strlen(data) != SICP_DATA_SIZE && strcmp(data, "ERROR") != 0)) {
        return error_set(order->answer, "write it as: force 1 MIS COM#");
    }
    text_format(panel->forced_command, sizeof panel->forced_command, "%s", order->words[2]);
    text_format(panel->forced_data, sizeof panel->forced_data, "%s", data);
    return true;
}

static bool say(struct sim_chain *sim, const struct order *order)
{
    struct sicp_frame frame;
    uint8_t bytes[SICP_FRAME_SIZE];
    if (!sicp_frame_parse(order->words[1], &frame)) {
        return error_set(order->answer, "write it as: say 001PWS#OFF#");
    }
    sicp_frame_encode(&frame, bytes);
    sim_chain_send(sim, bytes, sizeof bytes, usec_max(order->now, sim->replies_end));
    return true;
}

typedef bool panel_action(struct sim_panel *panel, const struct order *order);

static bool for_panels(struct sim_chain *sim, const struct order *order, panel_action *action)
{
    struct sicp_ids ids;
    bool found = false;
    if (!sicp_ids_parse(order->words[1], &ids, order->answer)) {
        return false;
    }
    for (size_t i = 0; i < sim->panel_count; i++) {
        bool meant = sicp_ids_contain(&ids, sim->panels[i].id);
        if (meant && !action(&sim->panels[i], order)) {
            return false;
        }
        found |= meant;
    }
    return found || error_set(order->answer, "no display has such an ID; add one first");
}

static bool carry_out(struct sim_chain *sim, const struct sicp_library *library,
                      const struct order *order)
{
    static const struct {
        const char *verb;
        panel_action *action;
    } actions[] = {{"set", do_set},     {"get", do_get},     {"cut", do_cut},    {"plug", do_plug},
                   {"unplug", do_plug}, {"fault", do_fault}, {"force", do_force}};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (strcmp(order->words[0], actions[i].verb) == 0) {
            return for_panels(sim, order, actions[i].action);
        }
    }
    if (strcmp(order->words[0], "add") == 0) {
        return sim_chain_add(sim, order->words[1], library, order->answer);
    }
    if (strcmp(order->words[0], "say") == 0) {
        return say(sim, order);
    }
    return error_set(order->answer, "the commands are set, get, cut, unplug, plug, add, fault, "
                                    "force and say; see sicp2mqtt simulate --help");
}

bool sim_control(struct sim_chain *sim, const struct sicp_library *library, const char *line,
                 usec_t now, struct error *answer)
{
    char *copy = memory_copy_string(line);
    char *rest = copy;
    struct order order = {.now = now, .answer = answer};
    for (size_t i = 0; i < COUNT_OF(order.words); i++) {
        order.words[i] = rest = text_trim(rest);
        rest += strcspn(rest, i + 1 < COUNT_OF(order.words) ? " " : "");
        if (*rest) {
            *rest++ = '\0';
        }
    }
    answer->text[0] = '\0';
    bool ok = carry_out(sim, library, &order);
    free(copy);
    return ok;
}
