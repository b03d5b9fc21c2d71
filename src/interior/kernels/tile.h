/* A tile in progress, and its thread's lines of scratch. */
#ifndef SLV_INTERIOR_KERNELS_TILE_H
#define SLV_INTERIOR_KERNELS_TILE_H

#include "interior/kernels/face.h"
#include "interior/kernels/fetch.h"
#include "interior/kernels/implicit.h"
#include "interior/kernels/survey.h"

/* A tile is at most a strip wide, and in 3D at most a band high. A band's trails along z then stay
 * in the second cache. */
enum { STRIP = AXES == 3 ? 128 : 1024, BAND = AXES == 3 ? 8 : 0 };

/* A line has a group before the strip and room after it for loops that run ahead. Its odd number of
 * cache lines spreads the lines over the cache's sets. */
enum { LINE = (STRIP / SLV_GROUP + 5) * SLV_GROUP };

/* In 3D, faces along y and z are found for a run of rows at a time, in pieces so narrow that the
 * rows which they share stay in the first cache. */
enum { Y_RUN = AT_LEAST_1(BAND), Z_RUN = 4, PIECE = AXES == 3 ? 48 : STRIP };

enum { SLOPE_RING = 4, DIFFUSION_RING = 3 }; /* rows */

/* A slice is what a tile has at one index along the last axis: a row, or in 3D a band of rows. The
 * balanced quantities are kept for a ring of slices, with the rows that a band's stencils read. */
enum {
    BALANCED_RING = AXES > 1 ? STENCIL + 1 : 1,
    SLICE_ROWS = AXES == 3 ? BAND + 2 * SLV_MAX_REACH : 1
};

typedef double lines[VARIABLES][LINE];
typedef double diffusive_lines[WITH_HOOPS][LINE];

/* The rows take each face by face.h, and not variable by variable. */
#define WHOLE_FACES (PRODUCTS || BALANCED || (REVOLVED && !HYBRID))

/* The fluxes at a row's points. */
typedef struct {
#if WHOLE_FACES
    double terms[POINT_TERMS][LINE];
#elif HYBRID
    double whole[WITH_HOOPS][LINE];
#else
    lines plus, minus;
#endif
} flux_row;

/* What the sweep carries from row to row as it moves along y or z. */
typedef struct {
    flux_row ring[STENCIL];
    lines faces[Y_RUN + 1][VIEWS]; /* a ring of a run and the row before it, by view */
#if DIFFUSES
    diffusive_lines diffusion[DIFFUSION_RING];
    lines slopes[SLOPE_RING][ACROSS];
#endif
} trail;

typedef struct {
    flux_row along;
    lines x_faces[2]; /* by view; without products, the second serves where a thin wall cuts */
    double paid[AT_LEAST_1(ACTIVE)]
               [LINE]; /* the size of the ledger's payments, an error of its own */
    newton solves[STRIP / LANES];
#if DIFFUSES
    diffusive_lines x_diffusion, wide_diffusion; /* the second at order 3 */
    lines x_slopes[ACROSS];
    double sound[LINE];
    lines balanced[BALANCES ? BALANCED_RING * SLICE_ROWS : 1];
#endif
#if HYBRID
    double damping[LINE], rough_share[LINE];
#elif CHARACTERISTIC
    wave_basis basis[AXES];
    bool has_basis[AXES];
#endif
    trail trails[1 + BAND]; /* along y, and then along z for each row of the band */
} workspace;

/* A tile in progress. Lines are indexed by column + shift. */
typedef struct {
    const slv_mesh *mesh;
    const slv_pass *pass;
    workspace *work;
    slv_range tile;
    int shift;
    bool paid; /* the present row took payments */
    fetch_list fetches;
#if HYBRID
    gauge gauges[AXES];
#endif
    double *faces[2 * AXES]; /* of the present row, by side; all are indexed by the point */
} sweep;

/* A row's place in a ring that turns along an axis. */
INLINE int turn_of(int axis, slv_ijk row, int size)
{
    return (int)((unsigned)(row.of[axis] + 2 * size) % (unsigned)size);
}

INLINE int run_along(int axis)
{
    return axis == 2 ? Z_RUN : Y_RUN;
}

INLINE trail *trail_of(const sweep *self, int axis, slv_ijk row)
{
    return &self->work->trails[AXES == 3 && axis == 2 ? 1 + row.of[1] - self->tile.from[1] : 0];
}

/* The fluxes along y or z of the row that lies some rows further that way. */
INLINE flux_row *ring_row(const sweep *self, int axis, slv_ijk row, int rows)
{
    const int turn = turn_of(axis, slv_moved(row, axis, -MIDDLE), STENCIL) + MIDDLE + rows;
    return &trail_of(self, axis, row)->ring[turn < STENCIL ? turn : turn - STENCIL];
}

/* What variable k's loop fetches, as it finds the faces on the low side of a row. */
INLINE upcoming fetches_for(const sweep *self, int axis, slv_ijk row, int k)
{
    return upcoming_for(&self->fetches, axis * VARIABLES + k,
                        offset_of(self->mesh, 1, slv_moved(row, axis, axis ? -1 : 0)));
}

/* The faces along an axis on the low side of a vector of points. */
INLINE place face_place(const sweep *self, int axis, slv_ijk row, int i)
{
    place at = place_of(self->mesh, row, i, self->pass->flux_time);
    place below = place_of(self->mesh, slv_moved(row, axis, -1), i - !axis, 0);
    return place_between(self->mesh, axis, &below, &at);
}

INLINE double *x_faces_of(const sweep *self)
{
    return (double *)self->work->x_faces + self->shift;
}

INLINE double *faces_above(const sweep *self, int axis, slv_ijk row)
{
    return (double *)trail_of(self, axis, row)->faces[turn_of(axis, row, run_along(axis) + 1)] +
           self->shift;
}

INLINE bool row_has_marks(const sweep *self, slv_ijk row)
{
    const unsigned char *rows = self->pass->marked_rows;
    return rows && rows[slv_row_number(self->mesh->points, row)];
}

#endif
