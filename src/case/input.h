/* From a file, however it was saved, to UTF-8 text. */
#ifndef SLV_CASE_INPUT_H
#define SLV_CASE_INPUT_H

#include "base/error.h"

/* Opens a regular file, for the caller to close, and gives its size. */
slv_status slv_input_open(const char *path, const char *what, slv_where named_at, int *file,
                          size_t *size, slv_error *error);

/* Appends the bytes of a regular file. `named_at` is where the path was written, and `what` says
 * what the file should be, as in "the polygon file". */
slv_status slv_input_load(const char *path, const char *what, slv_where named_at, slv_text *bytes,
                          slv_error *error);

/* Appends UTF-8 with '\n' line ends and no control characters but tabs; `text->data` is not null
 * afterwards. Takes UTF-8, UTF-16 and UTF-32, and reads bytes that are none of these as Latin-1,
 * which it reports in `latin` unless that is null. */
slv_status slv_input_decode(const char *bytes, size_t size, const char *file, slv_text *text,
                            bool *latin, slv_error *error);

#endif
