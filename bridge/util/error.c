#include "util/error.h"

#include "util/text.h"

#include <string.h>

static void set_code_without_place(struct error *error, enum fault_code code)
{
    error->code = code;
    error->line = 0;
    error->column = 0;
    error->cause_offset = 0;
}

bool error_set(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    set_code_without_place(error, FAULT_OTHER);
    return false;
}

bool error_set_coded(struct error *error, enum fault_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    set_code_without_place(error, code);
    return false;
}

bool error_prefix(struct error *error, const char *format, ...)
{
    struct error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    text_format_list(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    size_t used = strlen(error->text);
    text_format(error->text + used, sizeof error->text - used, ": %s", cause.text);
    set_code_without_place(error, cause.code);
    return false;
}

const char *error_cause(const struct error *error)
{
    return error->text + error->cause_offset;
}
