#include "tty_check.h"

#include "tty_settings.h"
#include "tty_users.h"
#include "util/log.h"
#include "util/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A scan leaves most of its requests unanswered, but not all of them for this long. */
#define SUSPICIOUS_SILENCE SECONDS(5)

/* Displays may be silent all night, so the pause between searches doubles while trouble lasts. */
#define FIRST_SEARCH_PAUSE SECONDS(1)
#define LONGEST_SEARCH_PAUSE SECONDS(60)
#define STEP_PAUSE MILLISECONDS(1)

struct tty_check {
    const char *name;
    int descriptor;
    struct termios settings; /* as the driver took them, which may not be quite as it was asked */

    struct chain_stats stats; /* before the last request */
    usec_t answered_at;

    struct tty_search *search; /* or NULL */
    struct watch *next_step;
    usec_t next_search_at;
    usec_t search_pause;
};

/* ---- Settings ---- */

/* Frames that flow control has held back are dropped, or they would all go out now, too late. */
static void restore_settings(const struct tty_check *check, const char *changes)
{
    tcflush(check->descriptor, TCIOFLUSH);
    bool restored = tcsetattr(check->descriptor, TCSANOW, &check->settings) == 0;
    log_write(LOG_WARNING,
              "another program changed the settings of %s (%s); %s%s. If this recurs, keep that "
              "program off the port: often it is a getty, ModemManager or gpsd",
              check->name, changes,
              restored ? "the port is set up again" : "cannot set it up again: ",
              restored ? "" : strerror(errno));
}

static void check_settings(const struct tty_check *check)
{
    struct termios found = {0};
    struct text changes = {0};
    if (tcgetattr(check->descriptor, &found) == 0) {
        tty_settings_list_changes(&changes, &check->settings, &found);
    }
    if (changes.length) {
        restore_settings(check, changes.data);
    }
    free(changes.data);
}

/* ---- Other programs ---- */

static void report_rival(const struct tty_check *check, long process)
{
    struct process_name rival = tty_user_name(process);
    if (*rival.text) {
        log_write(LOG_WARNING,
                  "replies on %s go missing, and %s has that port open too; stop that program",
                  check->name, rival.text);
    } else if (tty_has_waiting_reader(check->descriptor)) {
        log_write(LOG_WARNING,
                  "replies on %s go missing, and another program is reading that port; find it "
                  "with \"sudo fuser -v\" and the port's name on the host, and stop it",
                  check->name);
    }
}

static void on_next_step(void *context)
{
    struct tty_check *check = context;
    long process = 0;
    if (tty_search_step(check->search, &process)) {
        tty_search_free(&check->search);
        report_rival(check, process);
    } else {
        watch_after(check->next_step, STEP_PAUSE);
    }
}

static void search_if_due(struct tty_check *check, usec_t now)
{
    if (check->search || now < check->next_search_at) {
        return;
    }
    bool is_new_trouble = now - check->next_search_at > LONGEST_SEARCH_PAUSE;
    check->search_pause = is_new_trouble ? FIRST_SEARCH_PAUSE : check->search_pause;
    check->next_search_at = now + check->search_pause;
    check->search_pause = usec_min(2 * check->search_pause, LONGEST_SEARCH_PAUSE);
    check->search = tty_search_new(check->descriptor);
    watch_after(check->next_step, STEP_PAUSE);
}

/* ---- The check ---- */

struct tty_check *tty_check_new(struct event_base *loop, const char *name, int descriptor,
                                struct chain_stats stats, usec_t now)
{
    struct tty_check *check = memory_new(sizeof *check);
    *check = (struct tty_check){.name = name,
                                .descriptor = descriptor,
                                .stats = stats,
                                .answered_at = now,
                                .next_step = watch_timer(loop, on_next_step, check),
                                .search_pause = FIRST_SEARCH_PAUSE};
    tcgetattr(descriptor, &check->settings);
    return check;
}

void tty_check_free(struct tty_check **check)
{
    if (*check) {
        tty_search_free(&(*check)->search);
        watch_free(&(*check)->next_step);
        free(*check);
        *check = NULL;
    }
}

void tty_check_before_request(struct tty_check *check, struct chain_stats stats, usec_t now)
{
    bool was_answered = stats.replies > check->stats.replies;
    bool was_spoilt = stats.timeouts > check->stats.timeouts || stats.noise > check->stats.noise;
    check->stats = stats;
    check->answered_at = was_answered ? now : check->answered_at;
    if (was_spoilt || !was_answered) {
        check_settings(check);
    }
    if (was_spoilt || now - check->answered_at >= SUSPICIOUS_SILENCE) {
        search_if_due(check, now);
    }
}
