/* Everything that a run needs to continue, in one file. docs/output.md gives the layout. */
#ifndef SLV_OUTPUT_CHECKPOINT_H
#define SLV_OUTPUT_CHECKPOINT_H

#include "jit/private.h"
#include "output/archive.h"
#include "output/run.h"

/* Collective. Replaces the folder's checkpoint, or leaves it whole. */
slv_status slv_checkpoint_write(slv_run *run, slv_error *error);

/* A checkpoint open for reading. Starts as {0}; close it also after a failure. */
typedef struct {
    slv_archive archive;
    slv_text path;
    slv_text yaml;     /* the resolved case */
    slv_text warnings; /* of the run so far */
    slv_index format;
    double time;
    const char *folder;        /* where this rank finds it and the copies of its case */
    slv_private_folder mirror; /* that folder, on a rank that does not see the real one */
} slv_checkpoint;

/* Collective. Every rank opens it, or a copy of the one that rank 0 sees, and together they test
 * its checksums. */
slv_status slv_checkpoint_open(slv_checkpoint *checkpoint, const char *folder,
                               const slv_ranks *ranks, slv_error *error);
/* The kinds and the variables in a range of the grid. The description is that of its own case. */
slv_status slv_checkpoint_read(slv_checkpoint *checkpoint, const slv_description *description,
                               slv_range range, double *kinds, double *values, slv_error *error);
/* Collective. Moves a run that was just made from its case to the stored state. */
slv_status slv_checkpoint_restore(slv_checkpoint *checkpoint, slv_run *run, slv_error *error);
void slv_checkpoint_close(slv_checkpoint *checkpoint);

#endif
