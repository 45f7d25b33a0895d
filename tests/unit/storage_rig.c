#include "storage_rig.h"

#include "loop/loop.h"

#include <dirent.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static struct {
    char folder[64];
    char section[160];
    struct event_base *loop;
    struct storage *storage;
    bool hangs;
    int commits;
    struct text answer;
} rig;

const char *storage_rig_path(const char *suffix)
{
    static char path[96];
    text_format(path, sizeof path, "%s/test.db%s", rig.folder, suffix);
    return path;
}

/* Every commit writes to the log, which the time of its last change shows. */
static void wait_for_worker(void)
{
    static const struct timespec long_ago[2] = {{.tv_sec = 1}, {.tv_sec = 1}};
    struct stat log;
    assert_true(storage_wait(rig.storage, SECONDS(60)));
    if (stat(storage_rig_path("-wal"), &log) == 0 && log.st_mtime != 1) {
        rig.commits++;
        utimensat(AT_FDCWD, storage_rig_path("-wal"), long_ago, 0);
    }
}

static void after_tick(void)
{
    storage_advance(rig.storage);
    if (!rig.hangs) {
        wait_for_worker();
    }
}

void storage_rig_hang(bool hangs)
{
    rig.hangs = hangs;
}

static void open_storage(void)
{
    rig.storage = storage_new(rig.loop, site_rig.site);
    wait_for_worker();
    site_rig.after_tick = after_tick;
}

void storage_rig_start(const char *cable, const char *keys, const char *storage_keys,
                       const char *rest)
{
    char sections[512];
    text_format(rig.folder, sizeof rig.folder, "/tmp/test_storage.XXXXXX");
    assert_non_null(mkdtemp(rig.folder));
    text_format(rig.section, sizeof rig.section, "storage: {file: %s, %s}\n", storage_rig_path(""),
                storage_keys);
    text_format(sections, sizeof sections, "%s%s", rig.section, rest);
    rig.loop = loop_new();
    site_rig_start(cable, keys, sections);
    open_storage();
}

void storage_rig_reload(const char *keys, const char *rest)
{
    char sections[512];
    text_format(sections, sizeof sections, "%s%s", rig.section, rest);
    site_rig_reload(keys, sections);
}

int storage_rig_stop(void **unused)
{
    storage_free(rig.storage);
    event_base_free(rig.loop);
    free(rig.answer.data);
    DIR *folder = opendir(rig.folder);
    assert_non_null(folder);
    for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
        unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
    assert_int_equal(rmdir(rig.folder), 0);
    memset(&rig, 0, sizeof rig);
    return site_rig_stop(unused);
}

/* ---- Restarts ---- */

static void copy_file(const char *from_suffix, const char *to_suffix)
{
    char block[4096];
    FILE *from = fopen(storage_rig_path(from_suffix), "re");
    FILE *to = fopen(storage_rig_path(to_suffix), "we");
    assert_true(from && to);
    for (size_t count = 0; (count = fread(block, 1, sizeof block, from));) {
        fwrite(block, 1, count, to);
    }
    fclose(from);
    fclose(to);
}

void storage_rig_end(enum bridge_end end)
{
    if (end == BRIDGE_IS_KILLED) {
        copy_file("", ".killed");
        copy_file("-wal", ".killed-wal");
    }
    site_stop(site_rig.site);
    storage_free(rig.storage);
    if (end == BRIDGE_IS_KILLED) {
        copy_file(".killed", "");
        copy_file(".killed-wal", "-wal");
    }
    site_rig.after_tick = NULL;
    site_rig_free_site();
}

void storage_rig_begin(void)
{
    site_rig_make_site();
    site_rig_forget();
    open_storage();
    site_rig_set_port(true);
}

void storage_rig_restart(enum bridge_end end, usec_t downtime)
{
    storage_rig_end(end);
    site_rig.now += downtime;
    storage_rig_begin();
}

/* ---- Looking at the file ---- */

int64_t storage_rig_sql(const char *text)
{
    sqlite3 *handle = NULL;
    sqlite3_stmt *statement = NULL;
    assert_int_equal(sqlite3_open(storage_rig_path(""), &handle), SQLITE_OK);
    if (sqlite3_prepare_v2(handle, text, -1, &statement, NULL) != SQLITE_OK) {
        fail_msg("%s: %s", text, sqlite3_errmsg(handle));
    }
    int result = sqlite3_step(statement);
    assert_true(result == SQLITE_ROW || result == SQLITE_DONE);
    int64_t value = result == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    sqlite3_close(handle);
    return value;
}

int storage_rig_commits(void)
{
    return rig.commits;
}

static void on_answer(void *context, enum query_outcome outcome, const char *text)
{
    (void)context;
    (void)outcome;
    rig.answer.length = 0;
    text_append(&rig.answer, "%s", text);
}

const char *storage_rig_query(struct query query)
{
    storage_query(rig.storage, &query, on_answer, NULL);
    wait_for_worker();
    return rig.answer.data;
}

static void append_value(const char *before, const cJSON *event, const char *key)
{
    char *json = cJSON_PrintUnformatted(cJSON_GetObjectItem(event, key));
    const char *string = json_get_string(event, key);
    text_append(&rig.answer, "%s%s", before, string ? string : json);
    free(json);
}

const char *storage_rig_history(const char *path)
{
    cJSON *answer = cJSON_Parse(
        storage_rig_query((struct query){.kind = QUERY_HISTORY, .to = NEVER, .path = path}));
    const cJSON *events = cJSON_GetObjectItem(answer, "events");
    if (!events) {
        fail_msg("%s", rig.answer.data);
    }
    rig.answer.data[rig.answer.length = 0] = '\0';
    for (int i = cJSON_GetArraySize(events); i-- > 0;) {
        const cJSON *event = cJSON_GetArrayItem(events, i);
        append_value("", event, "path");
        append_value(" ", event, "what");
        append_value(" ", event, "from");
        append_value(">", event, "to");
        append_value(" ", event, "cause");
        text_append(&rig.answer, ";");
    }
    cJSON_Delete(answer);
    return rig.answer.data;
}

static double seconds_of(const cJSON *display, const char *key)
{
    double hours = cJSON_GetNumberValue(cJSON_GetObjectItem(display, key));
    assert_true(hours >= 0);
    return hours * 3600;
}

struct reported_hours storage_rig_report(const char *path, usec_t from, usec_t to)
{
    cJSON *answer = cJSON_Parse(
        storage_rig_query((struct query){.kind = QUERY_REPORT, .from = from, .to = to}));
    const cJSON *display = NULL;
    cJSON_ArrayForEach (display, cJSON_GetObjectItem(answer, "displays")) {
        if (text_equals(json_get_string(display, "path"), path)) {
            break;
        }
    }
    assert_non_null(display);
    struct reported_hours hours = {seconds_of(display, "hours_on"),
                                   seconds_of(display, "hours_off"),
                                   seconds_of(display, "hours_unknown"),
                                   seconds_of(display, "hours_with_problem"),
                                   (int)json_get_count(display, "problems"),
                                   cJSON_IsTrue(cJSON_GetObjectItem(display, "assumed"))};
    cJSON_Delete(answer);
    int64_t asked_for = to / SECONDS(1) - from / SECONDS(1);
    assert_near(hours.on + hours.off + hours.unknown, asked_for, 0.2);
    return hours;
}
