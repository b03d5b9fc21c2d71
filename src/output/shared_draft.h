/* A file that rank 0 has opened as a draft, and in which every rank writes its own points. The
 * bytes of the file do not depend on the partition. A rank that does not see the file sends its
 * bytes to rank 0, and waits until that closes the draft; so no collective call may
 * follow a put. */
#ifndef SLV_OUTPUT_SHARED_DRAFT_H
#define SLV_OUTPUT_SHARED_DRAFT_H

#include "output/run.h"
#include "output/scan.h"

typedef struct {
    const slv_run *run;
    slv_draft *draft; /* open on rank 0 alone */
    const char *name;
    slv_index size;
    int descriptor; /* this rank's own */
    bool apart;     /* this rank does not see the file */
    bool any_apart;
} slv_shared_draft;

/* Collective. Gives the draft this size. Close the result also after a failure. */
slv_status slv_shared_draft_open(const slv_run *run, slv_draft *draft, const char *name,
                                 slv_index size, slv_shared_draft *shared, slv_error *error);
/* Collective. Once it has returned SLV_OK, rank 0 holds all that was put, and may add the rest. */
slv_status slv_shared_draft_close(slv_shared_draft *shared, slv_status status, slv_error *error);

/* Layers of values over the whole grid, x fastest, as they lie in a file. */
typedef struct {
    slv_index offset, pitch; /* of the first layer, and from one layer to the next */
    int layers;
    uint32_t *checksum; /* gathers this rank's share, if the layers leave no gaps; or NULL */
} slv_grid_array;

/* The chunk's first values, as doubles. */
slv_status slv_shared_draft_put(slv_shared_draft *shared, slv_grid_array array,
                                const slv_chunk *chunk, slv_error *error);
/* One layer with the byte `codes[kind]` for each point of the chunk. */
slv_status slv_shared_draft_put_kinds(slv_shared_draft *shared, slv_grid_array array,
                                      const slv_chunk *chunk,
                                      const unsigned char codes[SLV_MARKED_POINT + 1],
                                      slv_error *error);

/* Collective, after closing. Reads back an array whose checksum has been joined over the ranks. */
slv_status slv_shared_draft_verify(const slv_shared_draft *shared, slv_grid_array array,
                                   slv_error *error);

#endif
