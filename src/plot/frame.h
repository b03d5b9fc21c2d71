/* Fields at one time in a slice, on every point of the grid or on a regular selection of them. */
#ifndef SLV_PLOT_FRAME_H
#define SLV_PLOT_FRAME_H

#include "plot/land.h"
#include "plot/outline.h"
#include "plot/plot.h"

/* Point (i, j) lies at origin + (i, j) step, and has the index j * count[0] + i. */
typedef struct {
    slv_index count[2];
    double origin[2], step[2];
} slv_lattice;

static inline slv_index slv_lattice_size(const slv_lattice *lattice)
{
    return lattice->count[0] * lattice->count[1];
}

static inline double slv_lattice_position(const slv_lattice *lattice, int axis, double i)
{
    return lattice->origin[axis] + i * lattice->step[axis];
}

struct slv_frame {
    const slv_description *description;
    slv_slice slice;
    slv_frame *next; /* the same fields in another slice */
    slv_grid grid;   /* as it appears in the slice */
    slv_outlines outlines;
    slv_quantities fields;
    int shown; /* the fields after these only serve to compute others */
    double time;
    slv_index first[2], stride; /* grid point first + i stride is lattice point i */
    slv_lattice lattice;
    double *values; /* one field after another; NaN in solids */
    double *noise;  /* per field: how much of it may be round-off */
    slv_land land;  /* found anew for each picture */
    /* The slice lies in one layer of the grid's points, or a share of the way to the next. Until
     * the frame is finished, `values` are those of the first layer. */
    slv_range region;
    double share, *second_layer;
    unsigned char *hidden; /* per point: bit k is set if a solid parts it from layer k */
    bool is_finished;
    slv_arena arena;
};

/* A frame of any fields, of at most `most_values` values in all its slices, which must lie on the
 * grid. It copies the list, not the names. */
slv_status slv_frame_of_fields(const slv_description *description, slv_geometry *geometry,
                               slv_quantities fields, const slv_slices *slices, size_t most_values,
                               slv_frame **frame, slv_error *error);

/* Finds the values of each slice from those that were put. It does nothing the second time. */
void slv_frame_finish(slv_frame *frame);

/* NaN stands for a solid, so a field that is undefined in the fluid is kept as infinite there. */
static inline double slv_fluid_value(double value)
{
    return isnan(value) ? INFINITY : value;
}

static inline double *slv_frame_values(const slv_frame *frame, int field)
{
    return frame->values + field * slv_lattice_size(&frame->lattice);
}

static inline slv_position slv_frame_position(const slv_frame *frame, slv_index at)
{
    const slv_lattice *lattice = &frame->lattice;
    slv_index i = at % lattice->count[0], j = at / lattice->count[0];
    return slv_slice_position(frame->slice, slv_lattice_position(lattice, 0, (double)i),
                              slv_lattice_position(lattice, 1, (double)j));
}

/* The last field that is this formula, or this conserved variable; or -1. */
int slv_frame_field(const slv_frame *frame, slv_expr formula);
int slv_frame_variable(const slv_frame *frame, int variable);

/* Sets `noise` from the values. It stays 0 unless the frame holds every conserved variable. */
slv_status slv_frame_estimate_noise(slv_frame *frame, slv_error *error);

/* One picture of one or more runs, whose frames have the same dimension, slices and
 * shown fields. */
slv_status slv_draw_frames(slv_frame *const *frames, size_t count, const slv_view *view,
                           slv_text *bytes, slv_error *error);

#endif
