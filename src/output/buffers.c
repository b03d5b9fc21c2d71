/* Most of this memory is HDF5's and Cairo's, so the constants are fitted to the peaks of runs.
 * tests/cli/test_memory.py holds them to that. */
#include "output/buffers.h"

#include "case/tables.h"
#include "plot/outline.h"
#include "table/data_table.h"

#include <math.h>

static const double FILE_BYTES = 6e6;    /* HDF5, and the chunks in flight */
static const double CANVAS_BYTES = 10e6; /* Cairo, its fonts, and the pixels */
/* A picture keeps a limited number of values, and makes copies of some. */
static const double MOST_DRAWN_VALUES = 3e6, BYTES_PER_VALUE = 12;
/* For each point of a solid's outline: to stroke it, and as text in each panel of an SVG file. */
static const double STROKE_BYTES = 300, PATH_BYTES = 120;

/* The report reads the stored case, and so holds its tables a second time. */
static double table_bytes(const slv_description *description)
{
    double bytes = 0;
    for (int k = 0; k < slv_count_tables(description); k++) {
        const slv_data_table *table = &description->tables->items[k];
        bytes += (double)table->axis[0].count * (double)table->axis[1].count *
                 (double)(sizeof *table->values + (table->cubic ? sizeof *table->slopes : 0));
    }
    return bytes;
}

static slv_status count_outline_points(const slv_run *run, double *count, slv_error *error)
{
    slv_outlines outlines;
    slv_status status =
        slv_outlines_trace(run->description, slv_stepper_geometry(run->stepper), &outlines, error);
    for (int k = 0; k < outlines.count; k++) *count += (double)outlines.solids[k].count;
    slv_outlines_free(&outlines);
    return status;
}

slv_status slv_output_bytes(const slv_run *run, double *bytes, slv_error *error)
{
    const slv_description *description = run->description;
    unsigned formats = slv_rank(run->ranks) == 0 ? description->output.formats : 0;
    *bytes = formats ? FILE_BYTES : 0;
    if (!(formats & SLV_PICTURES)) return SLV_OK;
    double fields = description->output.fields.count, outline = 0;
    double values = fields * (double)slv_range_size(slv_range_of_grid(&description->grid));
    SLV_TRY(count_outline_points(run, &outline, error));
    double paths = formats & SLV_SVG ? fields : 0;
    *bytes += CANVAS_BYTES + BYTES_PER_VALUE * fmin(values, MOST_DRAWN_VALUES) +
              outline * (STROKE_BYTES + paths * PATH_BYTES) + table_bytes(description);
    return SLV_OK;
}
