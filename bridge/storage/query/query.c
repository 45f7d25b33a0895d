/* Copies what a query needs from the site, and has the worker answer it. */
#include "storage/query.h"

#include "history.h"
#include "report.h"
#include "site/device.h"
#include "site/topic.h"
#include "state.h"

#include <stdlib.h>

/* Each may hold a large answer. */
#define MAX_OPEN_QUERIES 16

struct query_job {
    struct worker_job job;
    struct storage *storage;
    struct database *database;
    struct query query;
    query_callback *callback;
    void *context;

    struct rows unstored; /* whose arena also owns the rest */
    const char *paths;
    struct report_display *displays;
    size_t display_count;

    enum query_outcome outcome;
    char *answer;
    struct error fault;
};

static void run(struct worker_job *base)
{
    struct query_job *job = (struct query_job *)base;
    struct sql *sql = &job->database->sql;
    job->outcome = QUERY_UNAVAILABLE;
    if (!sql->handle) {
        return;
    }
    job->answer =
        job->query.kind == QUERY_HISTORY
            ? history_read(sql, &job->query, job->paths)
            : report_read(sql, &job->query, job->displays, job->display_count, &job->unstored);
    if (database_conclude(job->database, &job->fault)) {
        job->outcome = job->answer ? QUERY_ANSWERED : QUERY_TOO_LARGE;
    }
}

static void on_done(struct worker_job *base)
{
    struct query_job *job = (struct query_job *)base;
    struct storage *storage = job->storage;
    const char *site_fault = storage->site->storage_fault;
    storage->open_queries--;
    if (job->outcome == QUERY_TOO_LARGE) {
        error_set(&job->fault,
                  "that is more than %d events; ask for a shorter range, or for one path or what",
                  QUERY_MAX_EVENTS);
    } else if (*job->fault.text) {
        storage->was_wanted = true; /* a save finds out how the file stands now */
    } else {
        error_set(&job->fault, "%s",
                  site_fault ? site_fault : "the database is not open yet; try again");
    }
    job->callback(job->context, job->outcome,
                  job->outcome == QUERY_ANSWERED ? job->answer : job->fault.text);
    free(job->answer);
    arena_free(&job->unstored.arena);
    free(job);
}

/* ---- What a query needs from the site ---- */

static const char *list_paths(struct arena *arena, const struct site *site, const char *path)
{
    const struct device *device = topic_find_device(site, path);
    const struct group *group = device ? device->group : NULL;
    cJSON *paths = cJSON_CreateArray();
    cJSON_AddItemToArray(paths, cJSON_CreateString(device ? device->path : path));
    for (size_t i = 0; group && i < group->config->member_count; i++) {
        cJSON_AddItemToArray(paths, cJSON_CreateString(group->members[i]->path));
    }
    char *text = json_finish(paths);
    const char *kept = arena_copy_string(arena, text);
    free(text);
    return kept;
}

static void prepare_history(struct query_job *job, const struct site *site)
{
    struct arena *arena = &job->unstored.arena;
    struct query *query = &job->query;
    if (query->path) {
        job->paths = list_paths(arena, site, query->path);
        query->path = arena_copy_string(arena, query->path);
    }
    query->what = query->what ? arena_copy_string(arena, query->what) : NULL;
    /* Old events are deleted only bit by bit, but they leave the history at once. */
    query->from =
        usec_max(query->from, site->date_time.since_epoch - site->config->storage.history);
    storage_save_events(job->storage);
}

static void prepare_report(struct query_job *job, const struct site *site)
{
    struct arena *arena = &job->unstored.arena;
    job->displays = arena_new(arena, site->device_count, sizeof *job->displays);
    FOR_EACH_DEVICE (device, site) {
        if (device->kind == DEVICE_DISPLAY && !device_is_gone(device)) {
            job->displays[job->display_count++] = (struct report_display){
                arena_copy_string(arena, device->path),
                arena_copy_string(arena, device_name(device).text),
                device_is_identified(device) && !sicp_model_reads_power(device_model(device))};
        }
    }
    recorder_copy_periods(job->storage->recorder, &job->unstored);
}

static const char *why_unused(const struct storage *storage)
{
    if (storage->stage == STORAGE_IS_IMPOSSIBLE) {
        return "the bridge keeps no history, because it cannot make its database; see the start of "
               "the log, and name a file that it may write in storage.file";
    }
    return "the bridge keeps no history, because storage is off; take \"storage: off\" out of the "
           "configuration, and restart the bridge";
}

void storage_query(struct storage *storage, const struct query *query, query_callback *callback,
                   void *context)
{
    if (!storage->recorder) {
        callback(context, QUERY_UNAVAILABLE, why_unused(storage));
        return;
    }
    if (storage->open_queries == MAX_OPEN_QUERIES) {
        callback(context, QUERY_BUSY, "too many requests wait for the database; try again later");
        return;
    }
    struct query_job *job = memory_new(sizeof *job);
    job->job = (struct worker_job){.run = run, .done = on_done};
    job->storage = storage;
    job->database = &storage->database;
    job->query = *query;
    job->callback = callback;
    job->context = context;
    if (query->kind == QUERY_HISTORY) {
        prepare_history(job, storage->site);
    } else {
        prepare_report(job, storage->site);
    }
    storage->open_queries++;
    worker_submit(storage->worker, &job->job);
}
