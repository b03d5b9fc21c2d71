/* A field in two dimensions, continued a little into solids and past the sides, so that colours and
 * contours reach the true boundary. */
#ifndef SLV_PLOT_PLANE_H
#define SLV_PLOT_PLANE_H

#include "plot/frame.h"

typedef struct {
    slv_lattice lattice;
    double *values; /* NaN far from the fluid */
} slv_plane;

/* Continues values that are NaN in solids; a linear field stays linear. The plane's values are NULL
 * without memory. */
slv_plane slv_plane_extend(const slv_lattice *lattice, const double *values, slv_arena *arena);

/* Bilinear; not finite where a corner of the cell is not. */
double slv_plane_sample(const slv_plane *plane, double x, double y);

/* The gradient at a point of the fluid, from the fluid alone; and its length at each. */
void slv_gradient_at(const slv_lattice *lattice, const double *values, slv_index i, slv_index j,
                     double gradient[2]);
double *slv_gradient_length(const slv_lattice *lattice, const double *values, slv_arena *arena);

/* Calls `reach` along each contour of a level: with `draw` false at its first point. `seen` is
 * scratch space of one byte per point. */
void slv_trace_contours(const slv_plane *plane, double level, unsigned char *seen,
                        void (*reach)(void *data, double x, double y, bool draw), void *data);

#endif
