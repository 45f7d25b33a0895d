#include "oracle.h"

#include "sicp/codec.h"

#define MAX_COMMANDS 40000
#define MEMORY 64

/* A reply is at most this old. */
#define FRESH SECONDS(2)

/* Beyond every simulated boot, and the engine's allowance for one. */
#define BOOT SECONDS(25)

/* A full queue to a dead display takes 80 s, beside others, and after a start of a minute. */
#define LONGEST_WAIT SECONDS(300)

struct oracle_command {
    struct rig_result result; /* first, as it is the token */
    int expected;
    usec_t submitted;
    const struct sicp_property *property;
    int value; /* SICP_UNKNOWN for a read */
    bool open[ORACLE_DISPLAYS + 1];
    bool sent;
};

struct value_history {
    int shown;
    int held;
    usec_t touched_at; /* by the remote */
    bool unknowable;   /* what is shown may rest on a write that nobody could check */
    struct past_value {
        int value;
        usec_t until;
    } past[MEMORY];
    size_t next;
};

struct oracle_display {
    struct value_history histories[SICP_MAX_PROPERTIES];
    int open_writes;
    usec_t changed_unseen_until; /* its power or its faults changed, unknown to the engine */
    usec_t lossy_until;          /* its replies may be lost, so that it looks silent */
    usec_t dropped_until; /* it dropped a write unseen, though its faults may have changed since */
    usec_t unplugged_at;
    bool seen_unplugged; /* a read met silence for that reason, while no OFF was under way */
};

static struct oracle {
    unsigned long seed;
    struct oracle_display displays[ORACLE_DISPLAYS + 1];
    struct oracle_command commands[MAX_COMMANDS];
    size_t count;
    size_t first_open;
    bool raw_is_next;
    bool raw_is_open;
    unsigned oks_checked;
    unsigned rests_checked;
    unsigned offs_to_unplugged;
} oracle;

#define violation(rig, id, format, ...)                                                            \
    fail_msg("seed %lu at %.3f, display %d: " format, oracle.seed, usec_to_seconds((rig)->now),    \
             (id), __VA_ARGS__)

static const struct sim_panel *panel_at(const struct rig *rig, int id)
{
    return &rig->sim->panels[id - 1];
}

static bool is_power(const struct oracle_command *command)
{
    return command->value != SICP_UNKNOWN && sicp_property_is_power(command->property);
}

/* The oldest write to this display without a result that is for `property` and `value`, or NULL. */
static struct oracle_command *find_open(int id, const char *property, int value)
{
    for (size_t i = oracle.first_open; i < oracle.count; i++) {
        struct oracle_command *command = &oracle.commands[i];
        if (command->open[id] && strcmp(command->property->name, property) == 0 && !command->sent &&
            (command->value == value || command->property->type == SICP_CLOCK)) {
            return command;
        }
    }
    return NULL;
}

/* ---- Excuses ---- */

static bool changed_unseen(const struct rig *rig, int id)
{
    return rig->now < oracle.displays[id].changed_unseen_until;
}

static bool may_lose_replies(const struct rig *rig, int id)
{
    const struct sim_faults *faults = &panel_at(rig, id)->faults;
    return faults->loss || faults->min_gap || faults->delay > MILLISECONDS(250) ||
           rig->now < oracle.displays[id].lossy_until;
}

/* Silence on OFF is the only sign of a silent standby, and can have other causes. */
static bool may_look_off(const struct rig *rig, int id)
{
    const struct sim_panel *panel = panel_at(rig, id);
    bool silent_boot = panel->faults.silent_warm_up && rig->now < panel->settled_at + FRESH;
    return may_lose_replies(rig, id) || silent_boot ||
           (panel->unplugged && !oracle.displays[id].seen_unplugged);
}

/* Whether the display drops what it acknowledges, and no read can show that. */
static bool drops_unseen(const struct rig *rig, int id)
{
    const struct sim_panel *panel = panel_at(rig, id);
    bool running = panel->values[0] == SICP_ON && rig->now >= panel->settled_at;
    bool forgetful = panel->faults.forgetful_standby || panel->faults.forgetful_warm_up;
    bool power_is_seen = sicp_model_power(panel->model)->read && !changed_unseen(rig, id);
    return (!running && forgetful && !power_is_seen) ||
           rig->now < oracle.displays[id].dropped_until;
}

/* ---- Rules 1, 2 and 4: results ---- */

static bool was_held(const struct value_history *history, int value, usec_t since)
{
    for (size_t i = 0; i < MEMORY; i++) {
        if (history->past[i].value == value && history->past[i].until >= since) {
            return true;
        }
    }
    return history->held == value;
}

static void check_ok(struct rig *rig, const struct oracle_command *command, int id)
{
    const struct sim_panel *panel = panel_at(rig, id);
    const struct sicp_property *property =
        sicp_model_find(panel->model, command->property->name, NULL);
    struct value_history *history =
        &oracle.displays[id].histories[sicp_model_position(panel->model, property)];
    bool off = is_power(command) && command->value == SICP_OFF;
    history->unknowable |= off && may_look_off(rig, id);
    if (off && oracle.displays[id].seen_unplugged) {
        violation(rig, id, "%s is ok, though it is unplugged", "OFF");
    }
    /* Where power cannot be read, a setting is read back whatever the engine takes the power for.
     */
    bool is_misled =
        sicp_model_reads_power(panel->model) && (changed_unseen(rig, id) || drops_unseen(rig, id));
    if (!property->read || property->type == SICP_CLOCK || history->touched_at > rig->now - FRESH ||
        is_misled || (off && may_look_off(rig, id))) {
        return;
    }
    oracle.oks_checked++;
    int held = sim_panel_get(panel, property, rig->now);
    /* A broadcast can overtake a reply, and the value from before can pass for an echo. */
    if (held != command->value && !was_held(history, command->value, rig->now - FRESH)) {
        violation(rig, id, "%s %d is ok, but it holds %d", property->name, command->value, held);
    }
}

static void on_completion(struct rig *rig, const struct chain_completion *completion)
{
    struct oracle_command *command = completion->token;
    int id = completion->id;
    if (!completion->property) {
        return; /* a raw frame */
    }
    if (rig->now - command->submitted > LONGEST_WAIT) {
        violation(rig, id, "%s took too long", completion->property);
    }
    if (command->open[id] && id) {
        command->open[id] = false;
        oracle.displays[id].open_writes--;
        oracle.offs_to_unplugged +=
            is_power(command) && command->value == SICP_OFF && oracle.displays[id].seen_unplugged;
        if (completion->outcome == CHAIN_OK) {
            check_ok(rig, command, id);
        }
    }
    for (; oracle.first_open < oracle.count; oracle.first_open++) {
        const struct oracle_command *first = &oracle.commands[oracle.first_open];
        if (first->result.completions < first->expected) {
            break;
        }
    }
}

/* ---- Rule 5: requests ---- */

/* The engine does not repeat a raw write, so a display that drops it may mislead the engine. */
static void on_raw_write(struct rig *rig, const struct sicp_frame *request, int id)
{
    const struct sim_panel *panel = panel_at(rig, id);
    const struct sicp_property *property = sicp_decode_property(request, panel->model);
    struct oracle_display *display = &oracle.displays[id];
    struct value_history *history =
        &display->histories[sicp_model_position(panel->model, property)];
    bool is_running = panel->values[0] == SICP_ON && rig->now >= panel->settled_at;
    bool may_drop =
        sicp_property_is_power(property)
            ? panel->faults.ignore_first_on
            : !is_running && (panel->faults.forgetful_standby || panel->faults.forgetful_warm_up);
    oracle_note_remote(rig, panel, property);
    display->dropped_until = may_drop ? rig->now + FRESH : display->dropped_until;
    history->unknowable |=
        may_drop || display->open_writes || (panel->faults.stale_ack && may_lose_replies(rig, id));
}

static void on_request(struct rig *rig, const struct sicp_frame *request)
{
    int id = request->id;
    int last = rig->request.id;
    if (last > 0 && !rig->answered && !rig->changes[last] && panel_at(rig, last)->unplugged &&
        !find_open(last, "power", SICP_OFF) &&
        rig->request_at > oracle.displays[last].unplugged_at) {
        oracle.displays[last].seen_unplugged = true;
    }
    if (oracle.raw_is_next &&
        text_equals(sicp_frame_format(request).text, sicp_frame_format(&rig->raw).text)) {
        oracle.raw_is_next = false;
        for (int i = id ? id : 1; i <= (id ? id : ORACLE_DISPLAYS); i++) {
            on_raw_write(rig, request, i);
        }
        return;
    }
    if (id <= 0 || request->mode != SICP_WRITE) {
        return;
    }
    const struct sim_panel *panel = panel_at(rig, id);
    const struct sicp_property *property = sicp_decode_property(request, panel->model);
    struct oracle_command *command =
        find_open(id, property->name, sicp_decode_value(request, property));
    if (!command) {
        violation(rig, id, "sent %s, which no command waits for", sicp_frame_format(request).text);
        return;
    }
    command->sent = !sicp_property_has_state(property);
    struct value_history *history =
        &oracle.displays[id].histories[sicp_model_position(panel->model, property)];
    /* A value that it holds already, unknown to the engine, looks like a write that has taken. */
    bool held_unknown = history->held == command->value && history->shown != command->value;
    if (held_unknown && history->shown != SICP_UNKNOWN && property->read && !is_power(command)) {
        oracle.displays[id].changed_unseen_until = rig->now + BOOT;
    }
    /* A reply with the value from before can pass for an echo, or for a general acknowledgment. */
    bool misleads =
        panel->faults.stale_ack && (may_lose_replies(rig, id) || history->held == command->value);
    oracle.displays[id].dropped_until = 0;
    if (drops_unseen(rig, id)) {
        oracle.displays[id].dropped_until = rig->now + FRESH;
    }
    history->unknowable |= misleads || drops_unseen(rig, id);
}

/* ---- Rules 3 and 4: state ---- */

static void check_change(struct rig *rig, int id, size_t position, int shown)
{
    const struct sicp_property *property = &panel_at(rig, id)->model->properties[position];
    const struct value_history *history = &oracle.displays[id].histories[position];
    usec_t since = rig->now - (position ? FRESH : BOOT);
    bool ticked = property->type == SICP_CLOCK && was_held(history, shown + 1, since);
    bool under_way =
        position == 0 && (find_open(id, "power", SICP_ON) || find_open(id, "power", SICP_OFF));
    bool excused = position == 0
                       ? (shown == SICP_OFF ? may_look_off(rig, id)
                                            : rig->now < oracle.displays[id].dropped_until)
                       : changed_unseen(rig, id) || drops_unseen(rig, id);
    if (position == 0 && shown == SICP_OFF && oracle.displays[id].seen_unplugged) {
        violation(rig, id, "%s is shown, though it is unplugged", "OFF");
    }
    /* While it settles, a display reports its old power and signal itself. */
    excused |= !(position && property->write) && rig->now < panel_at(rig, id)->settled_at + FRESH;
    if (property->read && !under_way && !ticked && !excused && !was_held(history, shown, since)) {
        violation(rig, id, "shows %s %d, but holds %d", property->name, shown, history->held);
    }
}

static bool has_open_writes(int id)
{
    return oracle.displays[id].open_writes || oracle.raw_is_open;
}

static void check_value(struct rig *rig, int id, size_t position)
{
    const struct sim_panel *panel = panel_at(rig, id);
    const struct sicp_property *property = &panel->model->properties[position];
    struct value_history *history = &oracle.displays[id].histories[position];
    int held = sim_panel_get(panel, property, rig->now);
    if (held != history->held) {
        history->past[history->next++ % MEMORY] = (struct past_value){history->held, rig->now};
        history->held = held;
    }
    int shown = chain_value(rig->chain, id, property);
    if (shown != history->shown && shown != SICP_UNKNOWN) {
        check_change(rig, id, position, shown);
    }
    history->shown = shown;
    /* Power that is unknown for a short gap in the port comes back as it was. */
    bool is_cleared = shown == held || (shown == SICP_UNKNOWN && position > 0);
    if (!has_open_writes(id) && is_cleared) {
        history->unknowable = false;
    }
    if (!property->read && shown != SICP_UNKNOWN && !has_open_writes(id) && !history->unknowable) {
        oracle.rests_checked++;
        if (shown != held) {
            violation(rig, id, "rests on %s %d, but holds %d", property->name, shown, held);
        }
    }
}

static void after_step(struct rig *rig)
{
    assert_true(chain_stats(rig->chain).queued <=
                (size_t)ORACLE_DISPLAYS * (CHAIN_MAX_WRITES_PER_DISPLAY + SICP_MAX_PROPERTIES + 4));
    for (int id = 1; id <= ORACLE_DISPLAYS; id++) {
        struct oracle_display *display = &oracle.displays[id];
        if (changed_unseen(rig, id) && display->histories[0].shown == SICP_ON &&
            panel_at(rig, id)->values[0] == SICP_OFF) {
            display->changed_unseen_until =
                rig->now + BOOT; /* the engine has yet to read its power */
        }
        bool concerned = rig->changes[id] || rig->request.id == id || !rig->request.id;
        for (size_t i = 0; concerned && i < panel_at(rig, id)->model->property_count; i++) {
            check_value(rig, id, i);
        }
        rig->changes[id] = 0;
    }
}

/* ---- What the test reports ---- */

void oracle_attach(struct rig *rig, unsigned long seed)
{
    memset(&oracle, 0, sizeof oracle);
    oracle.seed = seed;
    for (int id = 1; id <= ORACLE_DISPLAYS; id++) {
        for (size_t i = 0; i < SICP_MAX_PROPERTIES; i++) {
            oracle.displays[id].histories[i].shown = SICP_UNKNOWN;
        }
    }
    rig->after_step = after_step;
    rig->on_request = on_request;
    rig->on_completion = on_completion;
}

static struct oracle_command *expect(const struct rig *rig, int completions)
{
    assert_true(oracle.count < MAX_COMMANDS);
    struct oracle_command *command = &oracle.commands[oracle.count++];
    *command = (struct oracle_command){
        .expected = completions, .submitted = rig->now, .value = SICP_UNKNOWN};
    return command;
}

struct rig_result *oracle_expect_read(const struct rig *rig)
{
    return &expect(rig, 1)->result;
}

struct rig_result *oracle_expect_write(const struct rig *rig, int id, struct chain_write write)
{
    struct oracle_command *command = expect(rig, 1);
    command->property = write.property;
    command->value = write.value;
    command->open[id] = true;
    oracle.displays[id].open_writes++;
    return &command->result;
}

struct rig_result *oracle_expect_broadcast(const struct rig *rig, int value)
{
    struct oracle_command *command = expect(rig, 1 + ORACLE_DISPLAYS);
    command->property = sicp_model_power(rig_library()->unidentified);
    command->value = value;
    for (int id = 1; id <= ORACLE_DISPLAYS; id++) {
        command->open[id] = true;
        oracle.displays[id].open_writes++;
    }
    return &command->result;
}

void oracle_send_raw(struct rig *rig, const struct sicp_frame *frame)
{
    int id = frame->id ? frame->id : 1;
    const struct sicp_property *property = sicp_decode_property(frame, panel_at(rig, id)->model);
    if (find_open(id, property->name, sicp_decode_value(frame, property))) {
        return; /* the oracle could not tell it from the command's frame */
    }
    oracle.raw_is_next = oracle.raw_is_open = true;
    rig_raw(rig, sicp_frame_format(frame).text);
    oracle.raw_is_open = false;
}

void oracle_note_remote(struct rig *rig, const struct sim_panel *panel,
                        const struct sicp_property *property)
{
    struct oracle_display *display = &oracle.displays[panel->id];
    display->histories[sicp_model_position(panel->model, property)].touched_at = rig->now;
    if (sicp_property_is_power(property)) {
        display->changed_unseen_until = rig->now + BOOT;
    }
    rig->changes[panel->id]++;
}

void oracle_note_faults(const struct rig *rig, const struct sim_panel *panel)
{
    struct oracle_display *display = &oracle.displays[panel->id];
    display->lossy_until = rig->now + FRESH;
    if (rig->now < panel->settled_at + FRESH) {
        display->changed_unseen_until =
            rig->now + BOOT; /* no display changes its ways in mid-boot */
    }
}

void oracle_plug(const struct rig *rig, struct sim_panel *panel, bool plugged)
{
    struct oracle_display *display = &oracle.displays[panel->id];
    if (panel->unplugged == plugged) {
        panel->unplugged = !plugged;
        display->seen_unplugged = false;
        display->unplugged_at = rig->now;
        display->lossy_until = rig->now + FRESH;
    }
}

void oracle_restart(struct rig *rig, struct sim_panel *panel, bool swaps)
{
    if (swaps) {
        oracle_plug(rig, panel, true);
        sim_panel_swap(panel, panel->id, panel->model, rig->now);
    } else {
        sim_panel_cut(panel, rig->now);
    }
    for (size_t i = 0; i < panel->model->property_count; i++) {
        oracle_note_remote(rig, panel, &panel->model->properties[i]);
        oracle.displays[panel->id].histories[i].unknowable |= swaps;
    }
}

void oracle_finish(void)
{
    for (size_t i = 0; i < oracle.count; i++) {
        assert_int_equal(oracle.commands[i].result.completions, oracle.commands[i].expected);
    }
    assert_true(oracle.oks_checked > 100 && oracle.rests_checked > 1000);
    assert_true(oracle.offs_to_unplugged > 10);
}
