#include "util/log.h"

#include "log_ring.h"
#include "log_writer.h"
#include "util/clock.h"
#include "util/memory.h"
#include "util/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MAX_MESSAGE 1200
#define MAX_KINDS 4096
#define FIRST_SUMMARY SECONDS(60)
#define LONGEST_SUMMARY SECONDS(3600)
#define DRAIN_TIMEOUT SECONDS(1)

struct message_kind {
    struct message_kind *next;
    char *name;
    char *last_message;
    enum log_level level;
    unsigned long repeats;
    usec_t interval;
    usec_t summary_at;
};

static enum log_level threshold = LOG_INFO;
static struct message_kind *kinds;
static size_t kind_count;
static uint64_t losses_reported;

void log_set_level(enum log_level level)
{
    threshold = level;
}

bool log_is_enabled(enum log_level level)
{
    return level >= threshold;
}

static struct text make_line(enum log_level level, const char *message, unsigned long repeats)
{
    static const char *const names[] = {"trace", "info", "warning", "error"};
    struct timespec now;
    struct tm local;
    char date[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(date, sizeof date, "%F %T", localtime_r(&now.tv_sec, &local));

    struct text line = {0};
    text_append(&line, "%s.%03ld %s: ", date, (long)now.tv_nsec / 1000000, names[level]);
    if (repeats) {
        text_append(&line, "%lu more like this: ", repeats);
    }
    while (*message) {
        struct shown_character shown = text_show_character(message);
        text_append_bytes(&line, shown.text, strlen(shown.text));
        message += shown.length;
    }
    text_append_bytes(&line, "\n", 1);
    return line;
}

static void output_line(enum log_level level, const char *message, unsigned long repeats)
{
    struct text line = make_line(level, message, repeats);
    log_writer_write(line.data, line.length);
    free(line.data);
}

/* Traces are not kept, as they would push all other lines out within seconds. */
static void keep_line(enum log_level level, const char *message, unsigned long repeats)
{
    if (level != LOG_TRACE) {
        struct text line = make_line(level, message, repeats);
        log_ring_add(line.data, line.length);
        free(line.data);
    }
}

/* Reports the lost lines, as soon as the log is being read again. */
static void report_losses(void)
{
    struct log_writer_losses losses = log_writer_losses();
    if (losses.lines > losses_reported && !losses.ongoing) {
        char message[192];
        text_format(message, sizeof message,
                    "%" PRIu64 " lines of the log were lost; check whatever reads or stores it",
                    losses.lines - losses_reported);
        output_line(LOG_WARNING, message, 0);
        /* If this report was lost too, the next one must count all the lost lines. */
        losses_reported = log_writer_losses().ongoing ? losses_reported : losses.lines;
    }
}

static void print_line(enum log_level level, const char *message, unsigned long repeats)
{
    report_losses();
    output_line(level, message, repeats);
    keep_line(level, message, repeats);
}

static struct message_kind *find_kind(const char *name)
{
    struct message_kind *kind = kinds;
    while (kind && strcmp(kind->name, name) != 0) {
        kind = kind->next;
    }
    return kind;
}

/* Returns whether the message is the first of its kind. */
static bool count_message(enum log_level level, const char *name, const char *message)
{
    struct message_kind *kind = find_kind(name);
    if (!kind && kind_count >= MAX_KINDS) {
        name = ""; /* one kind for all the rest bounds both the memory and the log */
        kind = find_kind(name);
    }
    if (kind) {
        free(kind->last_message);
        kind->last_message = memory_copy_string(message);
        kind->repeats++;
        return false;
    }
    kind = memory_new(sizeof *kind);
    *kind = (struct message_kind){.next = kinds,
                                  .name = memory_copy_string(name),
                                  .level = level,
                                  .interval = FIRST_SUMMARY,
                                  .summary_at = clock_now() + FIRST_SUMMARY};
    kinds = kind;
    kind_count++;
    return true;
}

static __attribute__((format(printf, 3, 0))) void
write_message(enum log_level level, const char *kind, const char *format, va_list arguments)
{
    if (!log_is_enabled(level)) {
        return;
    }
    char message[MAX_MESSAGE];
    text_format_list(message, sizeof message, format, arguments);
    if (level == LOG_TRACE || count_message(level, kind ? kind : message, message)) {
        print_line(level, message, 0);
    }
}

void log_write(enum log_level level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_message(level, NULL, format, arguments);
    va_end(arguments);
}

void log_write_kind(enum log_level level, const char *kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_message(level, kind, format, arguments);
    va_end(arguments);
}

void log_write_always(enum log_level level, const char *message)
{
    if (log_is_enabled(level)) {
        print_line(level, message, 0);
    }
}

void log_secret(enum log_level level, const char *message, const char *secret)
{
    if (log_is_enabled(level)) {
        char whole[MAX_MESSAGE];
        text_format(whole, sizeof whole, "%s %s", message, secret);
        report_losses();
        output_line(level, whole, 0);
        keep_line(level, message, 0);
    }
}

const char *log_recent(void)
{
    return log_ring_text();
}

/* Returns whether the kind is still worth remembering. */
static bool summarize(struct message_kind *kind, usec_t now)
{
    if (now < kind->summary_at) {
        return true;
    }
    if (kind->repeats) {
        print_line(kind->level, kind->last_message, kind->repeats);
    }
    if (!kind->repeats || now == NEVER) {
        return false;
    }
    kind->repeats = 0;
    kind->interval = usec_min(kind->interval * 4, LONGEST_SUMMARY);
    kind->summary_at = now + kind->interval;
    return true;
}

void log_summarize(usec_t now)
{
    report_losses();
    for (struct message_kind **link = &kinds; *link;) {
        struct message_kind *kind = *link;
        if (summarize(kind, now)) {
            link = &kind->next;
            continue;
        }
        *link = kind->next;
        kind_count--;
        free(kind->name);
        free(kind->last_message);
        free(kind);
    }
}

void log_never_block(void)
{
    log_writer_start();
}

uint64_t log_lost_lines(void)
{
    return log_writer_losses().lines;
}

void log_finish(void)
{
    log_summarize(NEVER);
    log_writer_drain(DRAIN_TIMEOUT);
}
