/* Files of numbers that end in a checksum, as an output folder holds them. One sequence of calls
 * serves for writing and for reading. */
#ifndef SLV_BASE_STREAM_H
#define SLV_BASE_STREAM_H

#include "base/error.h"

#include <stdio.h>

typedef slv_status slv_byte_sink(void *context, const void *bytes, size_t size, slv_error *error);

/* It writes if it has a sink, and otherwise reads the file. */
typedef struct {
    const char *noun; /* what the file is a copy of */
    slv_byte_sink *sink;
    void *context;
    FILE *file;
    slv_where where;
    slv_error *error;
    unsigned long sum;
} slv_stream;

/* The line "selvage NOUN 1". Gives its length. */
slv_status slv_stream_heading(slv_stream *stream, size_t *length);
/* As little-endian doubles. */
slv_status slv_stream_numbers(slv_stream *stream, double *numbers, size_t count);
/* The CRC-32 of the numbers so far, as one more. */
slv_status slv_stream_checksum(slv_stream *stream);

#define slv_refuse_damaged(stream)                                                                 \
    slv_refuse((stream)->error, (stream)->where,                                                   \
               "this copy of a %s is damaged or incomplete; run the case again from the original " \
               "file",                                                                             \
               (stream)->noun)

#endif
