/* Decides when the file is opened and written, and hands that work to the worker. */
#include "database/checkpoint.h"
#include "database/prune.h"
#include "database/tables.h"
#include "record/allowance.h"
#include "site/restore.h"
#include "site/snapshot.h"
#include "state.h"

#include <stdlib.h>
#include <string.h>

/* An SD card wears with each write. A kill costs at most this much of the hours. */
#define REST_PERIOD MINUTES(5)

/* What a command has changed is stored at the next second. Other changes are too, but a display
 * that flaps uses up this allowance. */
#define COMMAND_WINDOW SECONDS(10)
#define SAVE_BURST 60
#define SAVE_INTERVAL SECONDS(30)

#define RETRY_PERIOD SECONDS(5)
#define HANG_TIME SECONDS(30)
#define PRUNE_PERIOD HOURS(1)
#define PRUNE_AFTER_EVENTS 5000
#define CHECKPOINT_PAGES 250 /* about 1 MB */
#define STOP_TIMEOUT SECONDS(3)

/* Opens the file, saves to it, only looks at it, or closes it. */
struct file_job {
    struct worker_job job;
    struct storage *storage;
    struct database *database;
    struct rows rows;
    usec_t prune_history; /* 0 unless the job is to prune */

    enum database_opening opening;
    bool is_open;
    bool has_worked;
    struct error fault; /* may be set although the job has worked */
};

static void submit(struct storage *storage, struct file_job *job, void (*run)(struct worker_job *),
                   void (*done)(struct worker_job *))
{
    job->job = (struct worker_job){.run = run, .done = done, .is_urgent = true};
    job->storage = storage;
    job->database = &storage->database;
    storage->is_busy = true;
    storage->tried_at = storage->site->date_time_at;
    worker_submit(storage->worker, &job->job);
}

/* Frees the job. */
static void conclude(struct file_job *job)
{
    struct storage *storage = job->storage;
    storage->is_busy = false;
    storage->is_failing = !job->has_worked && *job->fault.text;
    storage->stage = job->is_open ? STORAGE_IS_OPEN : STORAGE_IS_CLOSED;
    arena_free(&job->rows.arena);
    free(job);
}

static void show_fault(const struct file_job *job)
{
    site_set_storage(job->storage->site, SITE_STORAGE_IS_USED,
                     *job->fault.text ? job->fault.text : NULL);
}

/* ---- Saving ---- */

static void run_save(struct worker_job *base)
{
    struct file_job *job = (struct file_job *)base;
    struct database *database = job->database;
    if (database_is_in_place(database)) {
        tables_save(&database->sql, &job->rows);
        job->has_worked = database_conclude(database, &job->fault);
    }
    if (job->has_worked && job->prune_history) {
        prune(&database->sql, job->rows.time, job->prune_history);
        database_conclude(database, &job->fault);
    }
    if (database->sql.handle && (job->prune_history || database->log_pages > CHECKPOINT_PAGES)) {
        checkpoint_unless_backup(&database->sql, database->descriptor);
    }
    if (job->has_worked || !database->sql.handle) {
        database_has_no_ruin(database, &job->fault);
    }
    job->is_open = database->sql.handle != NULL;
}

static void save(struct storage *storage);

static void on_saved(struct worker_job *base)
{
    struct file_job *job = (struct file_job *)base;
    struct storage *storage = job->storage;
    recorder_end_batch(storage->recorder, job->has_worked);
    show_fault(job);
    conclude(job);
    if (storage->was_wanted && storage->stage == STORAGE_IS_OPEN && !storage->is_failing) {
        save(storage);
    }
}

static void save(struct storage *storage)
{
    usec_t now = storage->site->date_time_at;
    storage->was_wanted = storage->is_busy;
    if (storage->is_busy) {
        return;
    }
    struct file_job *job = memory_new(sizeof *job);
    recorder_begin_batch(storage->recorder, &job->rows);
    storage->saved_at = now;
    storage->unpruned_events += job->rows.event_count;
    if (now >= storage->prune_at || storage->unpruned_events >= PRUNE_AFTER_EVENTS) {
        job->prune_history = storage->site->config->storage.history;
        storage->prune_at = now + PRUNE_PERIOD;
        storage->unpruned_events = 0;
    }
    submit(storage, job, run_save, on_saved);
}

void storage_save_events(struct storage *storage)
{
    if (storage->stage == STORAGE_IS_OPEN && !storage->is_failing &&
        recorder_has_events(storage->recorder)) {
        recorder_advance(storage->recorder);
        save(storage);
    }
}

/* ---- Opening ---- */

static void run_open(struct worker_job *base)
{
    struct file_job *job = (struct file_job *)base;
    struct database *database = job->database;
    job->opening = database->sql.handle ? DATABASE_OPENED : database_open(database, &job->fault);
    if (job->opening == DATABASE_OPENED) {
        job->fault.text[0] = '\0';
        tables_load(&database->sql, &job->rows);
        job->has_worked = job->is_open = database_conclude(database, &job->fault);
    }
    if (job->has_worked) {
        database_has_no_ruin(database, &job->fault);
    }
}

static void restore(const struct storage *storage, const struct rows *rows)
{
    struct site *site = storage->site;
    for (size_t i = 0; i < rows->device_count; i++) {
        const struct device_row *row = &rows->devices[i];
        struct error ignored;
        cJSON *snapshot =
            row->snapshot ? json_parse(row->snapshot, strlen(row->snapshot), &ignored) : NULL;
        struct device *device = row->snapshot ? restore_device(site, row->path) : NULL;
        if (strcmp(row->path, "bridge") == 0) {
            snapshot_restore_bridge(site, snapshot);
        } else if (device) {
            snapshot_restore_device(device, snapshot);
            recorder_note_loaded(storage->recorder, device);
            site_raise_usage(device, device->kind == DEVICE_DISPLAY ? row->seconds_on : -1);
        } else if (!row->snapshot) {
            restore_forgotten(site, row->path);
        }
        cJSON_Delete(snapshot);
    }
    site_wake_lines(site);
}

static void do_without(struct storage *storage, const char *fault)
{
    log_write(LOG_WARNING,
              "running without a database, so there is no history, and only the broker remembers "
              "values: %s. If that is what you want, write \"storage: off\"",
              fault);
    site_set_storage(storage->site, SITE_STORAGE_IS_UNUSED, NULL);
    recorder_free(storage->recorder);
    storage->recorder = NULL;
}

static void on_opened(struct worker_job *base)
{
    struct file_job *job = (struct file_job *)base;
    struct storage *storage = job->storage;
    struct site *site = storage->site;
    if (job->opening == DATABASE_CANNOT_BE_MADE && site->storage == SITE_STORAGE_IS_LOADING &&
        site->config->storage.is_default) {
        do_without(storage, job->fault.text);
        conclude(job);
        storage->stage = STORAGE_IS_IMPOSSIBLE;
        return;
    }
    /* A file that opens may yet refuse to be written, so only a save ends a fault. */
    if (*job->fault.text || !site->storage_fault) {
        show_fault(job);
    }
    if (job->has_worked && !storage->has_restored) {
        storage->has_restored = true;
        restore(storage, &job->rows);
    }
    if (job->has_worked) {
        recorder_forget_stored(storage->recorder);
    }
    conclude(job);
}

static void open_file(struct storage *storage)
{
    submit(storage, memory_new(sizeof(struct file_job)), run_open, on_opened);
}

/* The app starts without a file if its configuration is broken, and gets one by a reload. */
static void start_if_named(struct storage *storage)
{
    struct site *site = storage->site;
    if (storage->stage != STORAGE_IS_OFF || !site->config->storage.file) {
        return;
    }
    storage->stage = STORAGE_IS_CLOSED;
    storage->database.path = storage->path = memory_copy_string(site->config->storage.file);
    storage->worker = worker_new(storage->loop);
    storage->recorder = recorder_new(site);
    storage->prune_at = site->date_time_at + REST_PERIOD;
    site_set_storage(site, SITE_STORAGE_IS_LOADING, NULL);
    open_file(storage);
}

/* ---- Looking, without writing, whether a file that was set aside is still there ---- */

static void run_look(struct worker_job *base)
{
    struct file_job *job = (struct file_job *)base;
    job->has_worked = job->is_open = database_is_in_place(job->database);
    database_has_no_ruin(job->database, &job->fault);
}

static void on_looked(struct worker_job *base)
{
    show_fault((struct file_job *)base);
    conclude((struct file_job *)base);
}

/* ---- Every second ---- */

static bool is_save_due(struct storage *storage, usec_t now)
{
    if (storage->is_failing) {
        return now - storage->tried_at >= RETRY_PERIOD;
    }
    if (storage->was_wanted || now - storage->saved_at >= REST_PERIOD) {
        return true;
    }
    return recorder_has_essentials(storage->recorder) &&
           (now - storage->site->commanded_at < COMMAND_WINDOW ||
            allowance_spend(&storage->allowance, SAVE_BURST, SAVE_INTERVAL, now));
}

/* The job cannot be stopped. If it ever ends, its outcome replaces this fault. */
static void notice_hang(const struct storage *storage, usec_t now)
{
    if (storage->is_busy && now - storage->tried_at >= HANG_TIME) {
        struct error fault;
        error_set(&fault,
                  "the disk of the database %s does not answer; check that disk, which must be a "
                  "local one",
                  storage->path);
        site_set_storage(storage->site, SITE_STORAGE_IS_USED, fault.text);
    }
}

void storage_advance(struct storage *storage)
{
    usec_t now = storage->site->date_time_at;
    start_if_named(storage);
    if (!storage->recorder) {
        return;
    }
    recorder_advance(storage->recorder);
    notice_hang(storage, now);
    bool may_retry = !storage->is_busy && now - storage->tried_at >= RETRY_PERIOD;
    if (storage->stage == STORAGE_IS_CLOSED) {
        if (may_retry || (!storage->is_busy && !storage->is_failing)) {
            open_file(storage);
        }
    } else if (is_save_due(storage, now)) {
        save(storage);
    } else if (storage->site->storage_fault && may_retry) {
        submit(storage, memory_new(sizeof(struct file_job)), run_look, on_looked);
    }
}

/* ---- Beginning and end ---- */

struct storage *storage_new(struct event_base *loop, struct site *site)
{
    struct storage *storage = memory_new(sizeof *storage);
    *storage = (struct storage){.loop = loop, .site = site};
    start_if_named(storage);
    return storage;
}

bool storage_wait(struct storage *storage, usec_t timeout)
{
    return !storage->worker || worker_wait(storage->worker, timeout);
}

static void run_close(struct worker_job *job)
{
    database_close(((struct file_job *)job)->database);
}

static void on_closed(struct worker_job *job)
{
    conclude((struct file_job *)job);
}

void storage_free(struct storage *storage)
{
    bool is_done = storage_wait(storage, STOP_TIMEOUT);
    if (is_done && storage->stage == STORAGE_IS_OPEN) {
        recorder_advance(storage->recorder);
        save(storage);
    }
    if (is_done && storage->worker) {
        submit(storage, memory_new(sizeof(struct file_job)), run_close, on_closed);
        is_done = storage_wait(storage, STOP_TIMEOUT);
    }
    if (storage->recorder) {
        recorder_free(storage->recorder);
    }
    if (storage->worker) {
        worker_free(storage->worker);
    }
    if (!is_done) {
        log_write(LOG_WARNING, "stopping without waiting any longer for the disk of %s",
                  storage->path);
        return; /* the worker still uses the rest */
    }
    free(storage->database.set_aside);
    free(storage->path);
    free(storage);
}
