/* The tables and surfaces that a case reads from files. An output folder holds a copy of each,
 * which the resolved case names, so that it resumes without the originals. */
#ifndef SLV_CASE_COPIES_H
#define SLV_CASE_COPIES_H

#include "base/stream.h"
#include "case/reader.h"

typedef struct slv_copy {
    char name[96];               /* of its file */
    const slv_data_table *table; /* one of these two */
    const struct slv_facets *facets;
    const struct slv_copy *next;
} slv_copy;

/* Puts a copy first in the description's list. A case that must stand alone is refused unless
 * `file` names that copy. */
slv_status slv_add_copy(slv_reader *reader, const slv_item *file, const char *what,
                        const slv_copy *copy);

/* Opens the source's former copy of this name as a file in memory. Close it, then free
 * the bytes. */
slv_status slv_open_former_copy(slv_reader *reader, const char *name, slv_text *bytes, FILE **file);

slv_status slv_store_copy(const slv_copy *copy, slv_byte_sink *sink, void *context,
                          slv_error *error);
/* The memory that the copies' contents take. */
double slv_copies_bytes(const slv_description *description);

#endif
