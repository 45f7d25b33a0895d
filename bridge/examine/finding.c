#include "finding.h"

#include <stdlib.h>

void finding_add(cJSON *findings, const char *code, const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    cJSON *finding = cJSON_CreateObject();
    cJSON_AddStringToObject(finding, "code", code);
    cJSON_AddStringToObject(finding, "text", text);
    cJSON_AddItemToArray(findings, finding);
}

void finding_add_list(cJSON *findings, const char *code, const char *before, struct text *list,
                      const char *after)
{
    if (list->data) {
        finding_add(findings, code, "%s: %s. %s", before, list->data, after);
    }
    free(list->data);
}
