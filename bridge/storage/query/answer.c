#include "answer.h"

#include <stdlib.h>

struct list_answer answer_begin(const struct query *query, const char *name,
                                const char *const *columns)
{
    struct list_answer answer = {.query = query, .columns = columns};
    if (query->is_csv) {
        csv_append_head(&answer.text, query->dialect, columns);
    } else {
        text_append(&answer.text, "{\"%s\":[", name);
    }
    return answer;
}

void answer_add(struct list_answer *answer, cJSON *item)
{
    if (answer->query->is_csv) {
        csv_append_row(&answer->text, answer->query->dialect, answer->columns, item);
        cJSON_Delete(item);
    } else {
        char *json = json_finish(item);
        text_append(&answer->text, "%s%s", answer->count ? "," : "", json);
        free(json);
    }
    answer->count++;
}

char *answer_end(struct list_answer *answer, cJSON *rest)
{
    bool has_rest = rest->child;
    char *json = json_finish(rest);
    if (!answer->query->is_csv) {
        text_append(&answer->text, "]%s%s", has_rest ? "," : "", json + 1);
    }
    free(json);
    return answer->text.data;
}
