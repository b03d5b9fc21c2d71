#include "base/error.h"

#include <stdio.h>
#include <string.h>

/* Writes "file:line:column: " and returns its length, which is at most half of size. */
static size_t write_place(char *out, size_t size, slv_where where)
{
    int room = (int)(size / 2) - 32, length = 0;
    out[0] = '\0';
    if (where.file && where.line && where.column)
        length = snprintf(out, size, "%.*s:%d:%d: ", room, where.file, where.line, where.column);
    else if (where.file && where.line)
        length = snprintf(out, size, "%.*s:%d: ", room, where.file, where.line);
    else if (where.file)
        length = snprintf(out, size, "%.*s: ", room, where.file);
    return length > 0 ? (size_t)length : 0;
}

void slv_error_set(slv_error *error, slv_status status, slv_where where, const char *format, ...)
{
    size_t used = write_place(error->message, sizeof error->message, where);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
    error->status = status;
}

void slv_warn(slv_text *warnings, slv_where where, const char *format, ...)
{
    char place[2048];
    write_place(place, sizeof place, where);
    slv_text_add(warnings, "%swarning: ", place);
    va_list arguments;
    va_start(arguments, format);
    slv_text_add_list(warnings, format, arguments);
    va_end(arguments);
    slv_text_add(warnings, "\n");
}

void slv_add_new_warnings(slv_text *warnings, const slv_text *others)
{
    static const char marker[] = "warning: ";
    for (size_t at = 0; at < others->size;) {
        const char *line = others->data + at;
        size_t length = strcspn(line, "\n");
        const char *cause = memmem(line, length, marker, strlen(marker));
        if (!cause) cause = line;
        if (!warnings->size ||
            !memmem(warnings->data, warnings->size, cause, length - (size_t)(cause - line)))
            slv_text_add(warnings, "%.*s\n", (int)length, line);
        at += length + 1;
    }
}
