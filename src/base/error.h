/* Errors and warnings as values, worded like a compiler's. */
#ifndef SLV_BASE_ERROR_H
#define SLV_BASE_ERROR_H

#include "base/text.h"
#include "selvage.h"

/* A place in the user's input. Lines and columns count from 1; 0 and NULL are left out. */
typedef struct {
    const char *file;
    int line, column;
} slv_where;

#define SLV_TRY(call)                                                                              \
    do {                                                                                           \
        slv_status tried = (call);                                                                 \
        if (tried != SLV_OK) return tried;                                                         \
    } while (0)

void slv_error_set(slv_error *error, slv_status status, slv_where where, const char *format, ...)
    SLV_PRINTF(4, 5);

/* Each fills in the error and yields its status: `return slv_fail(error, "...");`. They are macros
 * so that the compiler and the linter see that the status is not SLV_OK. */
#define slv_refuse(error, where, ...)                                                              \
    (slv_error_set(error, SLV_BAD_INPUT, where, __VA_ARGS__), SLV_BAD_INPUT)
#define slv_fail(error, ...)                                                                       \
    (slv_error_set(error, SLV_FAILED, (slv_where){0}, __VA_ARGS__), SLV_FAILED)
#define slv_no_memory(error)                                                                       \
    (slv_error_set(error, SLV_NO_MEMORY, (slv_where){0}, "out of memory"), SLV_NO_MEMORY)

/* Appends one line, "file:line:column: warning: ...". */
void slv_warn(slv_text *warnings, slv_where where, const char *format, ...) SLV_PRINTF(3, 4);

/* Appends those of the other warnings that are not there yet, be it from another file and line. */
void slv_add_new_warnings(slv_text *warnings, const slv_text *others);

#endif
