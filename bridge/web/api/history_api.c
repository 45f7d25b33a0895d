#include "history_api.h"

#include "base/response.h"
#include "storage/query.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_LIMIT 100
#define DEFAULT_REPORT DAYS(30)

struct waiting_request {
    struct http_request *request;
    char file_name[64]; /* empty unless CSV is wanted */
};

/* Starts zeroed but for `request`. */
struct query_reader {
    const struct http_request *request;
    struct arena arena;
    struct error error;
};

/* ---- Reading the parameters ---- */

/* A form sends the boxes that were left empty too, so an empty parameter counts as left out. */
static const char *parameter(struct query_reader *reader, const char *name)
{
    char *value = http_query(reader->request, name);
    const char *kept = value && *value ? arena_copy_string(&reader->arena, value) : NULL;
    free(value);
    return kept;
}

static bool refuse(struct query_reader *reader, const char *name, const char *allowed)
{
    return error_set(&reader->error, "%s takes %s, not \"%s\"", name, allowed,
                     text_excerpt(parameter(reader, name)).text);
}

/* A date stands for the start of that day, or with `is_end` for its end. */
static bool read_time(struct query_reader *reader, const char *name, bool is_end, usec_t *time)
{
    const char *text = parameter(reader, name);
    struct written_time written;
    if (!text) {
        return true;
    }
    if (!date_time_parse(text, &written)) {
        return refuse(reader, name,
                      "a date that exists, such as 2026-12-24, or a time such as 2026-12-24T18:30 "
                      "or 2026-12-24T18:30:00+01:00");
    }
    written.since_epoch += is_end && written.form == WRITTEN_DATE ? DAYS(1) : 0;
    *time = written.form == WRITTEN_INSTANT ? written.since_epoch
                                            : clock_from_local(written.since_epoch);
    return true;
}

static bool check_range(struct query_reader *reader, const struct query *query)
{
    return query->from < query->to ||
           error_set(&reader->error, "from (%s) must be before to (%s)%s",
                     date_time_format(clock_in_zone(query->from)).text,
                     date_time_format(clock_in_zone(query->to)).text,
                     parameter(reader, "to") ? "; swap them" : ", which is now unless you give it");
}

static bool read_format(struct query_reader *reader, struct query *query)
{
    const char *format = parameter(reader, "format");
    const char *decimal = parameter(reader, "decimal");
    query->is_csv = format && text_same_name(format, "csv");
    query->dialect = text_equals(decimal, "comma") ? CSV_DECIMAL_COMMA : CSV_DECIMAL_POINT;
    if (format && !query->is_csv && !text_same_name(format, "json")) {
        return refuse(reader, "format", "json or csv");
    }
    return !decimal || query->dialect == CSV_DECIMAL_COMMA || text_equals(decimal, "point") ||
           refuse(reader, "decimal", "point or comma");
}

static bool read_page(struct query_reader *reader, struct query *query)
{
    const char *limit = parameter(reader, "limit");
    const char *next = parameter(reader, "next");
    query->limit = query->is_csv ? 0 : DEFAULT_LIMIT;
    if (limit && !parse_integer(limit, 1, QUERY_MAX_EVENTS, &query->limit)) {
        return refuse(reader, "limit", "a whole number from 1 to 100000");
    }
    if (next && (next[strspn(next, "0123456789")] || strlen(next) > 18)) {
        return refuse(reader, "next", "the value of \"next\" in the page before");
    }
    query->to = next ? usec_min(query->to, strtoll(next, NULL, 10)) : query->to;
    return true;
}

static bool read_history_query(struct query_reader *reader, struct query *query)
{
    *query = (struct query){.kind = QUERY_HISTORY,
                            .to = NEVER,
                            .path = parameter(reader, "path"),
                            .what = parameter(reader, "what")};
    return read_time(reader, "from", false, &query->from) &&
           read_time(reader, "to", true, &query->to) && check_range(reader, query) &&
           read_format(reader, query) && read_page(reader, query);
}

static bool read_report_query(struct query_reader *reader, struct query *query)
{
    *query = (struct query){.kind = QUERY_REPORT, .to = clock_date_time().since_epoch};
    if (!read_time(reader, "to", true, &query->to)) {
        return false;
    }
    query->from = query->to - DEFAULT_REPORT;
    return read_time(reader, "from", false, &query->from) && check_range(reader, query) &&
           read_format(reader, query);
}

/* ---- Answering ---- */

static void on_answer(void *context, enum query_outcome outcome, const char *text)
{
    static const enum http_status statuses[] = {[QUERY_TOO_LARGE] = HTTP_STATUS_BAD_REQUEST,
                                                [QUERY_BUSY] = HTTP_STATUS_TOO_MANY,
                                                [QUERY_UNAVAILABLE] = HTTP_STATUS_UNAVAILABLE};
    struct waiting_request *waiting = context;
    struct http_request *request = waiting->request;
    if (outcome != QUERY_ANSWERED) {
        response_failure(request, statuses[outcome], "%s", text);
    } else if (*waiting->file_name) {
        http_add_header(request, "Content-Disposition", "attachment; filename=\"%s\"",
                        waiting->file_name);
        http_answer(request, HTTP_STATUS_OK, "text/csv; charset=utf-8", text, strlen(text));
    } else {
        http_answer(request, HTTP_STATUS_OK, RESPONSE_JSON_TYPE, text, strlen(text));
    }
    free(waiting);
}

/* The report's CSV has no place for its range, so its name has the first and the last day. */
static void name_file(struct waiting_request *waiting, const struct query *query)
{
    if (query->is_csv && query->kind == QUERY_HISTORY) {
        text_format(waiting->file_name, sizeof waiting->file_name, "sicp2mqtt-history.csv");
    } else if (query->is_csv) {
        text_format(waiting->file_name, sizeof waiting->file_name,
                    "sicp2mqtt-report-%.10s-to-%.10s.csv",
                    date_time_format(clock_in_zone(query->from)).text,
                    date_time_format(clock_in_zone(query->to - 1)).text);
    }
}

static void serve(const struct web_host *host, struct http_request *request,
                  bool (*read_query)(struct query_reader *reader, struct query *query))
{
    struct query_reader reader = {.request = request};
    struct query query;
    if (!http_query_is_valid(request)) {
        response_failure(request, HTTP_STATUS_BAD_REQUEST,
                         "the part after ? must look like from=2026-12-01&to=2026-12-31");
    } else if (read_query(&reader, &query)) {
        struct waiting_request *waiting = memory_new(sizeof *waiting);
        waiting->request = request;
        name_file(waiting, &query);
        storage_query(host->storage, &query, on_answer, waiting);
    } else {
        response_failure(request, HTTP_STATUS_BAD_REQUEST, "%s", reader.error.text);
    }
    arena_free(&reader.arena);
}

void history_api_events(const struct web_host *host, struct http_request *request)
{
    serve(host, request, read_history_query);
}

void history_api_report(const struct web_host *host, struct http_request *request)
{
    serve(host, request, read_report_query);
}
