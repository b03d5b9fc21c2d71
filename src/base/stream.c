#include "base/stream.h"

#include <endian.h>
#include <string.h>
#include <zlib.h>

enum { CHUNK = 4096 }; /* numbers at a time */

slv_status slv_stream_heading(slv_stream *stream, size_t *length)
{
    char expected[64], found[sizeof expected];
    *length = (size_t)snprintf(expected, sizeof expected, "selvage %s 1\n", stream->noun);
    if (stream->sink) return stream->sink(stream->context, expected, *length, stream->error);
    if (fread(found, *length, 1, stream->file) != 1) return slv_refuse_damaged(stream);
    if (memcmp(found, expected, *length) == 0) return SLV_OK;
    return slv_refuse(stream->error, stream->where,
                      "this copy of a %s is not of format 1, the latest that this release reads; "
                      "use a newer one",
                      stream->noun);
}

slv_status slv_stream_numbers(slv_stream *stream, double *numbers, size_t count)
{
    for (size_t done = 0; done < count; done += CHUNK) {
        uint64_t words[CHUNK];
        const size_t n = SLV_MIN(CHUNK, count - done), size = n * sizeof *words;
        if (stream->sink) {
            memcpy(words, numbers + done, size);
            for (size_t k = 0; k < n; k++) words[k] = htole64(words[k]);
            SLV_TRY(stream->sink(stream->context, words, size, stream->error));
        } else if (fread(words, 1, size, stream->file) != size) {
            return slv_refuse_damaged(stream);
        }
        stream->sum = crc32(stream->sum, (const Bytef *)words, (uInt)size);
        if (stream->sink) continue;
        for (size_t k = 0; k < n; k++) words[k] = le64toh(words[k]);
        memcpy(numbers + done, words, size);
    }
    return SLV_OK;
}

slv_status slv_stream_checksum(slv_stream *stream)
{
    const double expected = (double)stream->sum;
    double sum = expected;
    SLV_TRY(slv_stream_numbers(stream, &sum, 1));
    return sum == expected ? SLV_OK : slv_refuse_damaged(stream);
}
