/* Everything that a run needs to continue, in one file. docs/output.md gives the layout. */
#ifndef SLV_OUTPUT_CHECKPOINT_H
#define SLV_OUTPUT_CHECKPOINT_H

#include "output/archive.h"
#include "output/run.h"

/* Collective. Replaces the folder's checkpoint, or leaves it whole. */
slv_status slv_checkpoint_write(slv_run *run, slv_error *error);

/* A checkpoint open for reading, on rank 0. Starts as {0}; close it also after a failure. */
typedef struct {
    slv_archive archive;
    slv_text path;
    slv_text yaml;     /* the resolved case */
    slv_text warnings; /* of the run so far */
    slv_index format;
} slv_checkpoint;

slv_status slv_checkpoint_open(slv_checkpoint *checkpoint, const slv_folder *folder,
                               slv_error *error);
/* Collective. Moves a run that was just made from its case to the stored state. */
slv_status slv_checkpoint_restore(slv_checkpoint *checkpoint, slv_run *run, slv_error *error);
void slv_checkpoint_close(slv_checkpoint *checkpoint);

#endif
