/* Fields at one time, on every point of the grid or on a regular selection of them. */
#ifndef SLV_PLOT_FRAME_H
#define SLV_PLOT_FRAME_H

#include "plot/land.h"
#include "plot/outline.h"
#include "plot/plot.h"

/* Point (i, j) lies at origin + (i, j) step, and has the index j * count[0] + i. */
typedef struct {
    slv_index count[SLV_AXES];
    double origin[SLV_AXES], step[SLV_AXES];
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
    slv_outlines outlines;
    slv_quantities fields;
    int shown; /* the fields after these only serve to compute others */
    double time;
    slv_index first[SLV_AXES], stride; /* grid point first + i stride is lattice point i */
    slv_lattice lattice;
    double *values; /* one field after another; NaN in solids */
    double *noise;  /* per field: how much of it may be round-off */
    slv_land land;  /* found anew for each picture */
    slv_arena arena;
};

/* A frame of any fields, of at most `most_values` values. It copies the list, not the names. */
slv_status slv_frame_of_fields(const slv_description *description, slv_geometry *geometry,
                               slv_quantities fields, size_t most_values, slv_frame **frame,
                               slv_error *error);

/* NaN stands for a solid, so a field that is undefined in the fluid is kept as infinite there. */
static inline double slv_fluid_value(double value)
{
    return isnan(value) ? INFINITY : value;
}

static inline double *slv_frame_values(const slv_frame *frame, int field)
{
    return frame->values + field * slv_lattice_size(&frame->lattice);
}

/* The index in the lattice of a grid point, or -1 if it is not kept. */
slv_index slv_frame_place(const slv_frame *frame, slv_index i, slv_index j);

/* The last field that is this formula, or this conserved variable; or -1. */
int slv_frame_field(const slv_frame *frame, slv_expr formula);
int slv_frame_variable(const slv_frame *frame, int variable);

/* Sets `noise` from the values. It stays 0 unless the frame holds every conserved variable. */
slv_status slv_frame_estimate_noise(slv_frame *frame, slv_error *error);

/* One picture of one or more runs, whose frames have the same dimension and shown fields. */
slv_status slv_draw_frames(slv_frame *const *frames, size_t count, const slv_view *view,
                           slv_text *bytes, slv_error *error);

#endif
