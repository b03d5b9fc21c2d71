/* tests/cli/test_memory.py holds these figures to the peaks of runs. */
#include "output/buffers.h"

#include "case/copies.h"
#include "plot/plot.h"

static const double FILE_BYTES = 6e6; /* HDF5, and the chunks in flight */

slv_status slv_output_bytes(const slv_run *run, double *bytes, slv_error *error)
{
    const slv_description *description = run->description;
    unsigned formats = slv_rank(run->ranks) == 0 ? description->output.formats : 0;
    *bytes = formats ? FILE_BYTES : 0;
    if (!(formats & SLV_PICTURES)) return SLV_OK;
    double pictures;
    SLV_TRY(slv_picture_bytes(description, slv_stepper_geometry(run->stepper), &pictures, error));
    /* The report reads the stored case, and so holds its tables and surfaces a second time. */
    *bytes += pictures + slv_copies_bytes(description);
    return SLV_OK;
}
