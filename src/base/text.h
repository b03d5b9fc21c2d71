/* A growing string. */
#ifndef SLV_BASE_TEXT_H
#define SLV_BASE_TEXT_H

#include "base/core.h"

#include <stdarg.h>

/* Starts as {0}. After a failed allocation it ignores additions, so check `failed` once. */
typedef struct {
    char *data; /* NUL-terminated, or NULL while empty */
    size_t size, capacity;
    bool failed;
} slv_text;

void slv_text_add(slv_text *text, const char *format, ...) SLV_PRINTF(2, 3);
void slv_text_add_list(slv_text *text, const char *format, va_list arguments) SLV_PRINTF(2, 0);
void slv_text_add_bytes(slv_text *text, const void *bytes, size_t size);
void slv_text_free(slv_text *text);

/* The length of the UTF-8 character that starts `room` bytes, or 0 if it is ill-formed or barred
 * from XML. */
size_t slv_character_length(const char *string, size_t room);

#endif
