#include "conflict_check.h"

#include "core/notify.h"
#include "probes.h"

#include <string.h>

/* So many attempts take under 10 s with the default timeout. */
#define MAX_ATTEMPTS 24

/* With more suspects than this, the line itself is noisy. */
#define MAX_SUSPECTS (SICP_ID_MAX / 2)

struct conflict_check {
    struct task task;
    enum conflict_check_kind kind;
    bool suspects[SICP_ID_MAX + 1];
    int attempts_left;
    int id; /* being checked; the fields below are about this attempt */
    size_t probe;
    bool garbled;
};

static bool is_unknown(const struct conflict_check *check, int id)
{
    return !task_find_display(&check->task, id);
}

static void begin_next_suspect(struct conflict_check *check)
{
    check->id = 1;
    check->probe = 0;
    check->garbled = false;
    while (check->id <= SICP_ID_MAX &&
           !(check->suspects[check->id] && is_unknown(check, check->id))) {
        check->id++;
    }
    if (check->id > SICP_ID_MAX || check->attempts_left-- == 0) {
        conflict_check_stop(&check->task);
    }
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct conflict_check *check = (struct conflict_check *)task;
    (void)moment;
    if (kind != (int)check->kind) {
        return false;
    }
    *work = probes_plan(task, check->id, check->probe);
    work->keeps_turn = check->probe + 1 < probes_per_id(task);
    work->wait_policy = work->keeps_turn ? WIRE_WAIT_BRIEFLY : WIRE_WAIT_FULLY;
    return true;
}

static void clear_suspect(struct conflict_check *check)
{
    id_conflicts_forget(check->task.context->conflicts, check->id);
    check->suspects[check->id] = false;
}

/* The ID stays a suspect, and is checked again, until enough garbles show a conflict. */
static void count_garble(struct conflict_check *check, const struct sicp_frame *request)
{
    const struct task_context *context = check->task.context;
    bool was_known = id_conflicts_has(context->conflicts, check->id);
    id_conflicts_note_garble(context->conflicts, request);
    check->suspects[check->id] = !id_conflicts_has(context->conflicts, check->id);
    if (!was_known && id_conflicts_has(context->conflicts, check->id)) {
        notify_notice(context->listener, NOTICE_ID_CONFLICT, LOG_WARNING, check->id,
                      "its replies are garbled; check that no two displays have this Set ID");
    }
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct conflict_check *check = (struct conflict_check *)task;
    if (check->kind == CONFLICT_CHECK_IDLE) {
        return;
    }
    check->garbled |= outcome->garbled;
    if (work->keeps_turn && !wire_has_reply(outcome)) {
        check->probe++;
        return;
    }
    if (outcome->kind == WIRE_SILENT && check->garbled) {
        count_garble(check, &work->frame);
    } else if (outcome->kind != WIRE_INTERRUPTED) {
        clear_suspect(check);
    }
    begin_next_suspect(check);
}

static void cancel(struct task *task, usec_t now)
{
    (void)now;
    conflict_check_stop(task);
}

struct task *conflict_check_new(const struct task_context *context)
{
    static const struct task_type type = {.offer = offer, .on_end = on_end, .cancel = cancel};
    return task_new(sizeof(struct conflict_check), &type, context);
}

void conflict_check_suspect(struct task *check, int id)
{
    ((struct conflict_check *)check)->suspects[id] = true;
}

void conflict_check_start(struct task *task, enum conflict_check_kind kind)
{
    struct conflict_check *check = (struct conflict_check *)task;
    int count = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (is_unknown(check, id) && check->suspects[id]) {
            count++;
        } else if (is_unknown(check, id)) {
            id_conflicts_forget(task->context->conflicts, id);
        }
    }
    check->kind = kind;
    check->attempts_left = count > MAX_SUSPECTS ? 0 : MAX_ATTEMPTS;
    begin_next_suspect(check);
}

void conflict_check_stop(struct task *task)
{
    struct conflict_check *check = (struct conflict_check *)task;
    check->kind = CONFLICT_CHECK_IDLE;
    memset(check->suspects, 0, sizeof check->suspects);
}

enum conflict_check_kind conflict_check_kind(const struct task *check)
{
    return ((const struct conflict_check *)check)->kind;
}
