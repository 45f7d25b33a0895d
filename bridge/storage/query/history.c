#include "history.h"

#include "answer.h"
#include "site/change.h"
#include "util/clock.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum column {
    TIME,
    PATH,
    NAME,
    WHAT,
    OLD_VALUE,
    NEW_VALUE,
    CAUSE,
};

/*
 * SQLite has no statistics to choose an index by. One device has at most some thousand events, so
 * its index is the best. Otherwise the property's is, if one is given.
 */
static const char *index_for(const struct query *query, const char *paths)
{
    if (paths && (!query->what || strchr(query->path, '/'))) {
        return "INDEXED BY events_by_device";
    }
    return query->what ? "INDEXED BY events_by_property" : "";
}

static sqlite3_stmt *prepare(struct sql *sql, const struct query *query, const char *paths)
{
    struct text text = {0};
    text_append(&text,
                "SELECT time, path, devices.name, properties.name, old_value, new_value, cause FROM"
                " (SELECT * FROM events %s WHERE time >= :from AND time < :to",
                index_for(query, paths));
    if (paths) {
        text_append(&text, " AND device IN (SELECT devices.id FROM json_each(:paths), devices WHERE"
                           " devices.path >= value AND devices.path < value || '0' AND"
                           " (devices.path = value OR devices.path > value || '/'))");
    }
    if (query->what) {
        text_append(&text, " AND property = (SELECT id FROM properties WHERE name = :what)");
    }
    text_append(&text, " ORDER BY time DESC LIMIT :limit) CROSS JOIN devices ON devices.id = device"
                       " CROSS JOIN properties ON properties.id = property ORDER BY time DESC");
    sqlite3_stmt *select = sql_prepare(sql, text.data);
    free(text.data);
    return select;
}

static cJSON *value_at(sqlite3_stmt *row, enum column column)
{
    if (sqlite3_column_type(row, (int)column) == SQLITE_INTEGER) {
        return cJSON_CreateNumber(sqlite3_column_double(row, (int)column));
    }
    const char *text = sql_text(row, (int)column);
    return text ? cJSON_CreateString(text) : cJSON_CreateNull();
}

static cJSON *describe(sqlite3_stmt *row, bool with_name)
{
    cJSON *from = value_at(row, OLD_VALUE);
    cJSON *to = value_at(row, NEW_VALUE);
    cJSON *event = change_to_json(&(struct change){clock_in_zone(sqlite3_column_int64(row, TIME)),
                                                   sql_text(row, PATH), sql_text(row, WHAT), from,
                                                   to, sql_text(row, CAUSE)});
    json_add_optional(event, "name", with_name ? sql_text(row, NAME) : NULL);
    cJSON_Delete(from);
    cJSON_Delete(to);
    return event;
}

char *history_read(struct sql *sql, const struct query *query, const char *paths)
{
    static const char *const columns[] = {"time", "path", "name",  "what",
                                          "from", "to",   "cause", NULL};
    int limit = query->limit ? query->limit : QUERY_MAX_EVENTS;
    sqlite3_stmt *select = prepare(sql, query, paths);
    sql_bind_number(select, ":from", query->from);
    sql_bind_number(select, ":to", query->to);
    sql_bind_number(select, ":limit", limit + 1);
    sql_bind_text(select, ":paths", paths);
    sql_bind_text(select, ":what", query->what);

    struct list_answer answer = answer_begin(query, "events", columns);
    usec_t oldest = 0;
    bool has_more = false;
    while (!has_more && sql_next(sql, select)) {
        has_more = answer.count == (size_t)limit;
        if (!has_more) {
            oldest = sqlite3_column_int64(select, TIME);
            answer_add(&answer, describe(select, query->is_csv));
        }
    }
    sqlite3_finalize(select);
    cJSON *rest = cJSON_CreateObject();
    if (has_more) {
        json_add_format(rest, "next", "%" PRId64, oldest);
    }
    char *text = answer_end(&answer, rest);
    if (has_more && !query->limit) {
        free(text);
        return NULL;
    }
    return text;
}
